"""Welfare bases and latencies, by function and by SPEC string."""

from collections.abc import Callable
from numbers import Number
from typing import Any

import numpy as np

from pyomo_poa import limits
from pyomo_poa.errors import InputError, located, quoted, unknown
from pyomo_poa.theory.numbers import (
    Array,
    floats,
    fractions,
    is_exact,
    loads,
    scalar,
    to_fraction,
    vector,
    whole,
)


def power(d: Any, n: int, *, exact: bool = False) -> Array:
    """w(j) = j^d. With `exact`, fractions if d is a whole number."""
    with located("power"):
        d = scalar(d)
    j = _loads(n, exact=False)
    with np.errstate(over="ignore", under="ignore"):
        w = j ** float(d)
    if not 0 < w[-1] < np.inf:
        raise InputError(f"power: {n}^{d} is outside the range of floating point")
    return _loads(n, exact) ** int(d) if exact and d == int(d) else w


def vehicle_target(p: Any, n: int, *, exact: bool = False) -> Array:
    """w(j) = (1 - (1 - p)^j) / p: j vehicles, each of which succeeds with probability p."""
    with located("vehicle-target"):
        p = scalar(p)
    if not 0 < p <= 1:
        raise InputError(f"vehicle-target: p must be in (0, 1], not {p}")
    j = _loads(n, exact)
    if exact:
        p = to_fraction(p)
        return np.array([(1 - (1 - p) ** load) / p for load in j])  # a Fraction ** an array gives floats
    if float(p) == 1:
        return np.ones_like(j)
    w = np.expm1(j * np.log1p(-float(p)))  # the printed form cancels for small p
    return w / w[0]


def coverage(n: int, k: Any = 1, *, exact: bool = False) -> Array:
    """w(j) = min(j, k). The default, k = 1, is set covering."""
    j = _loads(n, exact)
    return np.minimum(j, j[min(whole(k, "coverage: k"), len(j)) - 1])


def polynomial(degree: Any, n: int, *, exact: bool = False) -> Array:
    """The latencies 1, j, ..., j^degree, one a row."""
    degree = whole(degree, "polynomial: the degree", least=0)
    _require_size(degree + 1, n)
    return np.array([power(d, n, exact=exact) for d in range(degree + 1)])


def bpr(capacities: Any, n: int, *, exact: bool = False) -> Array:
    """The road latencies 1 + 0.15 (j / K)^4 for the capacities K = 1..capacities, one a row."""
    capacities = whole(capacities, "bpr: the largest capacity")
    _require_size(capacities, n)
    j = _loads(n, exact)
    return np.array([1 + 3 * (j / capacity) ** 4 / 20 for capacity in range(1, capacities + 1)])


def _loads(n: Any, exact: bool) -> Array:
    _require_size(1, n)
    if exact:
        limits.require(whole(n, "n"), limits.EXACT_EVALUATION, "n for --exact", "leave --exact out")
    return loads(whole(n, "n"), exact)


def _require_size(bases: int, n: Any) -> None:
    what = "n" if bases == 1 else "n times the number of bases"
    limits.require(bases * whole(n, "n"), limits.VALUES, what, "the closed forms give limits for large n")


Families = dict[str, Callable[..., Array]]

WELFARE: Families = {
    "power:D": power,
    "vehicle-target:P": vehicle_target,
    "coverage": coverage,
    "coverage:K": lambda k, n, exact: coverage(n, k, exact=exact),
}
LATENCY: Families = {"polynomial:DEGREE": polynomial, "bpr:CAPACITIES": bpr, "power:D": power}


def is_values(spec: str) -> bool:
    """Whether a SPEC lists values, rather than naming a family."""
    return ":" not in spec and ("," in spec or not spec.strip()[:1].isalpha())


def canonical(name: str) -> str:
    return name.strip().lower().replace("_", "-").replace(" ", "-")


def from_spec(spec: str, n: int | None, families: Families, exact: bool) -> Array:
    """The values of `family:parameter` for n agents."""
    name, *parameter = spec.split(":", 1)
    spellings = [key for key in families if key.partition(":")[0] == canonical(name)]
    if not spellings:
        raise unknown("basis", name, [*families, "or values such as 1,1.5,1.75"])
    for key in spellings:
        if (":" in key) == bool(parameter):
            if n is None:
                raise InputError(f"{quoted(spec)} needs n, the number of agents")
            return families[key](*parameter, n, exact=exact)
    raise InputError(f"{quoted(spec)} needs a parameter: {spellings[0]}")


def split(given: Any) -> list[Any]:
    """One item a basis: a 2-D array by rows, a DataFrame by columns, a list of lists or SPECs by items."""
    if hasattr(given, "columns"):
        frame = given.set_index("j") if "j" in given.columns else given
        return [column for _, column in frame.items()]
    if isinstance(given, np.ndarray) and given.ndim == 2:
        if given.shape[0] > 1 and given.shape[1] == 1:
            raise InputError(f"an array of shape {given.shape} would be one basis a row: flatten it")
        return list(given) or [[]]
    if isinstance(given, list | tuple) and given and _is_basis(given[0]):
        return [given] if any(isinstance(item, Number) for item in given) else list(given)
    return [given]


def _is_basis(item: Any) -> bool:
    return "," in item or not is_values(item) if isinstance(item, str) else np.iterable(item)


def resolve(given: Any, n: int | None, symbol: str, families: Families, exact: bool) -> tuple[Array, bool]:
    """Positive bases of one length, one a row, and whether fractions stand for rounded floats."""
    items = split(given)
    names = [symbol if len(items) == 1 else f"{symbol}{k}" for k in range(1, len(items) + 1)]
    listed = {
        name: vector(item.split(",") if isinstance(item, str) else item, name, exact)
        for name, item in zip(names, items, strict=True)
        if not isinstance(item, str) or is_values(item)
    }
    if n is None and listed:
        n = len(next(iter(listed.values()))[0])
    if n is not None:
        _require_size(len(items), n)
    rows, rounded = [], False
    for name, item in zip(names, items, strict=True):
        values, stored = listed.get(name) or (from_spec(item, n, families, exact), False)
        if values.shape[-1] != whole(n, "n"):
            raise InputError(f"the lengths differ: {name} has {values.shape[-1]} values, but n is {n}")
        if exact and not is_exact(values):
            values, stored = fractions(values), True
        for row in np.atleast_2d(values):
            if (bad := np.flatnonzero(row <= 0)).size:
                raise InputError(f"{name}({bad[0] + 1}) = {floats(row)[bad[0]]:g} must be positive")
            rows.append(row)
        rounded |= stored
    return np.array(rows), rounded
