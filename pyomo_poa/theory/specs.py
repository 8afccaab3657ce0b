"""SPEC strings."""

from __future__ import annotations

from collections.abc import Callable

from pyomo_poa.errors import InputError
from pyomo_poa.support.messages import quoted, unknown_name_error
from pyomo_poa.theory.basis_families import (
    bpr,
    coefficients,
    coverage,
    detection,
    polynomial,
    power,
    vehicle_target,
)
from pyomo_poa.theory.number_types import (
    Array,
)

Families = dict[str, Callable[..., Array]]
WELFARE: Families = {
    "power:D": power,
    "vehicle-target:P": vehicle_target,
    "detection:P": detection,
    "coverage": coverage,
    "coverage:K": lambda k, n, exact: coverage(n, k, exact=exact),
}
LATENCY: Families = {
    "polynomial:DEGREE": polynomial,
    "bpr:CAPACITIES": bpr,
    "power:D": power,
    "coefficients:A,B,...": coefficients,
}


def is_values(spec: str) -> bool:
    """Whether a SPEC lists values, rather than naming a family."""
    return ":" not in spec and ("," in spec or not spec.strip()[:1].isalpha())


def normalise_name(name: str) -> str:
    return name.strip().lower().replace("_", "-").replace(" ", "-")


def from_spec(spec: str, n: int | None, families: Families, exact: bool) -> Array:
    """The values of `family:parameter` for n agents."""
    name, *parameter = spec.split(":", 1)
    spellings = [key for key in families if key.partition(":")[0] == normalise_name(name)]
    if not spellings and any(key.partition(":")[0] == normalise_name(name) for key in LATENCY):
        raise InputError(f"{quoted(spec)} is a latency, not a welfare or cost basis")
    if not spellings:
        raise unknown_name_error("basis", name, [*families, "or values such as 1,1.5,1.75"])
    for key in spellings:
        if (":" in key) == bool(parameter):
            if n is None:
                raise InputError(f"{quoted(spec)} needs `n`, the number of agents")
            return families[key](*parameter, n, exact=exact)
    raise InputError(f"{quoted(spec)} needs a parameter: {spellings[0]}")
