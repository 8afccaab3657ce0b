"""What one agent knows when it decides: the values, the others' loads, and the mechanism.

A user's loop calls this at every move, and anything may change in between. So nothing outlives a call, and
only the numbers that the decision needs are read and checked. Plain numbers take a short way round the
general checks, which are ten times slower than the arithmetic.
"""

from collections.abc import Hashable, Mapping, Sequence
from math import isfinite
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.guarantees.result import Result
from pyomo_poa.problems.from_pandas import series_values
from pyomo_poa.problems.input_types import Tabular
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.user_numbers import Real, as_non_negative, as_number, as_whole_number

ByResource = Mapping[Any, object] | Tabular
MechanismInput = Result | Sequence[Real] | Array | Tabular | Mapping[Any, object]
ByLoad = Sequence[Any] | Array  # f(1), f(2), ..., as yet unchecked

_PLAIN_INTEGERS = frozenset({int, np.int64, np.int32})
_PLAIN_NUMBERS = frozenset({float, np.float64, *_PLAIN_INTEGERS})
_PLAIN_LISTS = frozenset({list, tuple})

# The sign that turns f into a utility, as a float, which is the quickest to multiply by.
_SIGN_BY_SENSE = {sense: float(sense) for sense in Sense}
_SIGN_BY_OBJECTIVE = {sense.objective: float(sense) for sense in Sense}
_WELFARE = _SIGN_BY_SENSE[Sense.WELFARE]


class LocalInformation:
    """The arguments of one call, from which the utility of joining any resource follows."""

    def __init__(self, values: ByResource, loads: ByResource, mechanism: Any) -> None:
        self.values = as_mapping(values, "`values`")
        self.loads = as_mapping(loads, "`loads`")
        _require_same_kind_of_name(self.values, self.loads)
        self.mechanism_by_resource: Mapping[Any, Any] | None = None
        self.shared_f: ByLoad = ()
        self.sign = 0.0  # unknown until a mechanism has been read
        if isinstance(mechanism, Mapping) and not _is_saved_result(mechanism):
            self.mechanism_by_resource = mechanism
        else:
            self.shared_f, self.sign = _read_mechanism(mechanism)

    def resource_utilities(self, action: Any) -> list[float]:
        """Return what the agent would get from each resource of an action."""
        utilities = []
        for resource in _distinct_resources(action):
            try:
                utilities.append(self._resource_utility(resource))
            except (InputError, OverflowError) as error:  # an integer can be too large for a float
                raise InputError(f"resource {quoted(resource)}: {error}") from None
        return utilities

    def _resource_utility(self, resource: Hashable) -> float:
        """Return value * f(load + 1), or minus that if f is a cost."""
        value: Any = self.values.get(resource)
        if type(value) not in _PLAIN_NUMBERS or not isfinite(value) or value < 0.0:
            value = self._checked_value(resource)

        load = self.loads.get(resource, 0)
        if type(load) not in _PLAIN_INTEGERS or load < 0:
            load = as_whole_number(load, "its load", least=0)

        if self.mechanism_by_resource is None:
            f = self.shared_f
        else:
            f, sign = _read_mechanism(self.mechanism_by_resource.get(resource))
            if sign != self.sign:
                self._set_sign(sign)
        if load >= len(f):
            raise InputError(
                f"with this agent its load is {load + 1}, but the mechanism ends at {len(f)}: "
                "design for a larger n, and count only the other agents in `loads`"
            )

        payoff = f[load]
        if type(payoff) not in _PLAIN_NUMBERS or not isfinite(payoff):
            with located(f"f({load + 1})"):
                payoff = as_number(payoff)
        return self.sign * float(value) * float(payoff)

    def _checked_value(self, resource: Hashable) -> float:
        """Return a value that is no plain number, such as a fraction, or raise if it is missing or bad."""
        if resource not in self.values:
            raise InputError("it is missing from `values`")
        return as_non_negative(self.values[resource], "its value")

    def _set_sign(self, sign: float) -> None:
        """Note whether the resources' own mechanisms are utilities or costs, and refuse a mix of the two."""
        if self.sign != 0:
            raise InputError(
                "`mechanism` mixes Results for costs or tolls, which agents minimise, with utilities, which "
                "they maximise: give such a Result for every resource, or give minus each cost as its values"
            )
        self.sign = sign


def as_mapping(mapping: Any, name: str) -> Mapping[Any, Any]:
    """Return a mapping as it is, and a Series as a dict. An error calls it `name`."""
    if isinstance(mapping, (dict, Mapping)):  # dict first, since the test for a Mapping is slow
        return mapping
    if not _is_series(mapping):
        raise InputError(f"{name} must be a mapping or a Series, not {quoted(mapping)}")
    if not mapping.index.is_unique:
        repeated_labels = mapping.index[mapping.index.duplicated()]
        raise InputError(f"{name} repeats {quoted(repeated_labels[0])}")
    return dict(mapping.items())


def _require_same_kind_of_name(values: Mapping[Any, Any], loads: Mapping[Any, Any]) -> None:
    """Refuse loads that have "5" for the resource 5, or the reverse, since they would all count as missing.

    JSON does this to every key alike, so the first one tells.
    """
    name = next(iter(loads), None)
    if name is None or name in values:
        return
    look_alike: str | int = str(name)
    if isinstance(name, str) and name.isdecimal():
        look_alike = int(name)
    if look_alike in values:
        raise InputError(
            f"`loads` has {quoted(name)}, but `values` has {quoted(look_alike)}: name the resources alike"
        )


def _distinct_resources(action: Any) -> Sequence[Hashable]:
    """Return the resources of an action, and refuse a repeat."""
    if type(action) not in _PLAIN_LISTS:
        if not np.iterable(action) or isinstance(action, str | bytes | Mapping):
            raise InputError(f"expected a list of resources, not {quoted(action)}")
        action = list(action)
    try:
        distinct_count = len(set(action))
    except TypeError:
        raise InputError(f"expected a list of resources' names, not {quoted(action)}") from None
    if distinct_count < len(action):
        repeated = max(action, key=action.count)
        raise InputError(f"the resource {quoted(repeated)} is repeated")
    return action


def _read_mechanism(mechanism: Any) -> tuple[ByLoad, float]:
    """Return the values of one f, and their sign as utilities: -1 if they are costs, and else 1."""
    if type(mechanism) in _PLAIN_LISTS:
        return mechanism, _WELFARE
    if type(mechanism) is Result:
        rows: Any = mechanism.problem.f
        if len(rows) > 1:
            raise _several_bases_error(len(rows))
        return rows[0], _SIGN_BY_SENSE[mechanism.problem.sense]
    if isinstance(mechanism, np.ndarray):
        if mechanism.ndim != 1:
            raise InputError(f"`mechanism` has the shape {mechanism.shape}, but one f has one dimension")
        return mechanism, _WELFARE
    if isinstance(mechanism, Mapping) and _is_saved_result(mechanism):
        return _read_saved_result(mechanism)
    if _is_series(mechanism):
        return series_values(mechanism, "f"), _WELFARE
    if isinstance(mechanism, list | tuple):
        return mechanism, _WELFARE
    if mechanism is None:
        raise InputError("`mechanism` is missing: give one for all resources, or a mapping that has each")
    raise InputError(
        f"`mechanism` must be a Result or the values of f, not {quoted(mechanism)}: "
        "`design`, `evaluate` and `read_result` give a Result"
    )


def _read_saved_result(saved: Mapping[str, Any]) -> tuple[ByLoad, float]:
    """Return the f of a Result's dict, and its sign."""
    f = saved.get("mechanism")
    sign = _SIGN_BY_OBJECTIVE.get(str(saved.get("sense")))
    if not isinstance(f, list) or not f or sign is None:
        raise InputError("the saved result is damaged: it lacks its mechanism or its sense")
    if isinstance(f[0], list):
        raise _several_bases_error(len(f))
    return f, sign


def _several_bases_error(basis_count: int) -> InputError:
    return InputError(
        f"the result is for {basis_count} bases, and does not say which one a resource has: map each "
        "resource to its row of the result's mechanism, or for costs and tolls to minus that row"
    )


def _is_saved_result(mapping: Mapping[Any, Any]) -> bool:
    """Return whether this is a Result's dict, as against a mapping from resources."""
    return "certificate" in mapping and "format_version" in mapping


def _is_series(value: Any) -> bool:
    return hasattr(value, "to_numpy") and hasattr(value, "index") and value.ndim == 1
