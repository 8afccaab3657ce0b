"""The verbs `utility` and `best_response`: one agent's decision, from local information alone."""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar, overload

import numpy as np

from pyomo_poa.allocations.local_information import ByResource, LocalInformation, MechanismInput, as_mapping
from pyomo_poa.errors import InputError
from pyomo_poa.games.payoffs import TIE, with_tolerance
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import quoted

Action = Collection[Hashable]
ActionName = TypeVar("ActionName", bound=Hashable)


@documented
def utility(action: Action, values: ByResource, loads: ByResource, mechanism: MechanismInput) -> float:
    """Return what an action is worth to one agent: the sum of values[r] * f(loads[r] + 1) over its resources.

    Under a Result for costs or tolls, it is minus what the agent pays. So more is always better.

    Parameters
    ----------
    action
        A list of resources.
    mechanism
        A Result for one basis, live or saved; the values of f; or a mapping from resources to those.

    Examples
    --------
    >>> poa.utility(["bay", "reef"], {"bay": 1.0, "reef": 0.4}, {"bay": 1}, [1, 0.5])
    0.9
    """
    terms = LocalInformation(values, loads, mechanism).resource_utilities(action)
    return _total(terms, tolerance=0.0)


@overload
def best_response(
    actions: Mapping[ActionName, Action],
    values: ByResource,
    loads: ByResource,
    mechanism: MechanismInput,
    current: ActionName | None = None,
) -> ActionName: ...


@overload
def best_response(
    actions: Sequence[Action],
    values: ByResource,
    loads: ByResource,
    mechanism: MechanismInput,
    current: int | None = None,
) -> int: ...


@documented
def best_response(
    actions: Mapping[ActionName, Action] | Sequence[Action],
    values: ByResource,
    loads: ByResource,
    mechanism: MechanismInput,
    current: Hashable | None = None,
) -> Hashable:
    """Return the name or the position of the action that one agent takes next (Part II, Algorithm 1).

    As in `equilibrium`, the agent moves only for a gain that is more than a rounding error, and takes the
    first of its best actions. Under a Result for costs or tolls, those are the cheapest.

    Parameters
    ----------
    actions
        Lists of resources, in a list or in a mapping from their names.
    mechanism
        A Result for one basis, live or saved; the values of f; or a mapping from resources to those.
    current
        The name or the position of the action that the agent holds. By default it holds none, and starts
        from its first action, as in one round.

    Examples
    --------
    >>> routes = {"north": ["bay"], "south": ["reef"]}
    >>> design = poa.design("coverage", n=2)
    >>> poa.best_response(routes, {"bay": 1.0, "reef": 0.6}, {"bay": 1}, design, current="north")
    'south'
    """
    information = LocalInformation(values, loads, mechanism)
    terms_by_action = {}
    for name, action in _named_actions(actions):
        try:
            terms_by_action[name] = information.resource_utilities(action)
        except InputError as error:  # `located` would take longer than the action's arithmetic
            raise InputError(f"action {quoted(name)}: {error}") from None

    best = _starting_action(terms_by_action, current)
    to_beat = _total(terms_by_action[best], TIE)
    for name, terms in terms_by_action.items():
        if sum(terms) <= to_beat:  # which decides most actions, and is quicker than allowing for a tie
            continue
        if _total(terms, -TIE) > to_beat:
            best = name
            to_beat = _total(terms, TIE)
    return best


def _named_actions(actions: Any) -> Iterable[tuple[Hashable, Any]]:
    """Return each action beside its name. In a list, its position serves as its name."""
    if isinstance(actions, list | tuple):
        return enumerate(actions)
    if hasattr(actions, "items"):
        return as_mapping(actions, "`actions`").items()
    if isinstance(actions, np.ndarray) and actions.ndim > 0:
        return enumerate(actions.tolist())
    raise InputError(f"`actions` must be a list, or a mapping from their names, not {quoted(actions)}")


def _starting_action(names: Collection[Hashable], current: Any) -> Hashable:
    """Return the name of the action from which the agent starts its turn."""
    if not names:
        raise InputError("the agent has no action (the empty action is written [[]])")
    if current is None:
        return next(iter(names))

    if isinstance(current, Hashable):
        for name in names:
            if name == current and isinstance(name, bool) == isinstance(current, bool | np.bool_):
                return name
    raise InputError(
        f"`current` is {quoted(current)}, which is not one of the actions {quoted(list(names))}: "
        "give a name or a position, or None if the agent's action is gone"
    )


def _total(terms: list[float], tolerance: float) -> float:
    """Return the sum of the terms, each moved by the tolerance, as the dynamics' `option_utility` does."""
    total = 0.0
    for term in terms:
        total += with_tolerance(term, tolerance)
    if not math.isfinite(total):
        raise InputError("a utility is outside the range of floating point: scale the values")
    return total
