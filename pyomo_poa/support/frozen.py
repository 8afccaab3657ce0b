"""Read-only containers for results. They compare, print, pickle and save as the plain ones do."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any, NoReturn

import numpy as np

from pyomo_poa.support.short_help import ShortHelp


def _refuse(*_: Any, **__: Any) -> NoReturn:
    raise TypeError("a result is read-only: change a copy")


class FrozenDict(dict):
    """A dict that refuses every change. A deep copy of it is a plain dict."""

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        # By default, pickle would fill it item by item, which is refused.
        return FrozenDict, (dict(self),)

    def __deepcopy__(self, memo: Any) -> Any:
        return thawed(self)


class FrozenList(list):
    """A list that refuses every change. A deep copy of it is a plain list."""

    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenList, (list(self),)

    def __deepcopy__(self, memo: Any) -> Any:
        return thawed(self)


def frozen(value: Any) -> Any:
    """Return arrays, plain dicts and plain lists as read-only ones, to any depth."""
    if isinstance(value, np.ndarray):
        view = value.view()  # the caller's own array stays writeable
        view.flags.writeable = False
        return view
    if type(value) is dict:
        if _are_all_plain(value.values()):
            return FrozenDict(value)
        return FrozenDict({key: frozen(item) for key, item in value.items()})
    if type(value) is list:
        if _are_all_plain(value):
            return FrozenList(value)
        return FrozenList(map(frozen, value))
    return value


def _are_all_plain(items: Iterable[Any]) -> bool:
    """Return whether these are all names or numbers. For a million prices, this saves as many calls."""
    return set(map(type, items)) <= {str, int, float}


def thawed(value: Any) -> Any:
    """Return a copy in plain dicts and lists."""
    if isinstance(value, dict):
        return {key: thawed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [thawed(item) for item in value]
    return value


class Frozen(metaclass=ShortHelp):
    """A base for frozen dataclasses, whose arrays, dicts and lists are then read-only too."""

    def __post_init__(self: Any) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, frozen(getattr(self, field.name)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An array comes out of a pickle writeable, so freeze the fields again.
        vars(self).update(state)
        self.__post_init__()
