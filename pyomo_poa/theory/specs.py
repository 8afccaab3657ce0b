"""SPEC strings, such as `vehicle-target:0.8`: the tables of the families, and how a SPEC is read."""

from collections.abc import Callable
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.support.messages import quoted, unknown_name_error
from pyomo_poa.theory.basis_families import (
    bpr,
    bpr_road,
    coefficients,
    coverage,
    detection,
    polynomial,
    power,
    vehicle_target,
)
from pyomo_poa.theory.number_types import Array

# From a spelling, as help shows it, to a function of the parameter (if it has one), of n and of `exact`.
Families = dict[str, Callable[..., Array]]


def _coverage_up_to(k: Any, n: int, *, exact: bool) -> Array:
    """Return `coverage`, with the parameter first as in every other family."""
    return coverage(n, k, exact=exact)


def _bpr_in_either_form(parameters: str, n: int, *, exact: bool) -> Array:
    """Return one road for several numbers, and for one number a road of each capacity up to it."""
    if "," in parameters:
        return bpr_road(parameters, n, exact=exact)
    return bpr(parameters, n, exact=exact)


WELFARE_FAMILIES: Families = {
    "power:D": power,
    "vehicle-target:P": vehicle_target,
    "detection:P": detection,
    "coverage": coverage,
    "coverage:K": _coverage_up_to,
}
LATENCY_FAMILIES: Families = {
    "polynomial:DEGREE": polynomial,
    "bpr:TIME,CAPACITY": _bpr_in_either_form,
    "bpr:K": _bpr_in_either_form,
    "power:D": power,
    "coefficients:A,B,...": coefficients,
}


def is_values(spec: str) -> bool:
    """Return whether a SPEC lists values, rather than naming a family."""
    if ":" in spec:
        return False
    starts_with_letter = spec.strip()[:1].isalpha()
    return "," in spec or not starts_with_letter


def normalise_name(name: str) -> str:
    """Return a name as the tables spell it: in lower case, with hyphens between its words."""
    return name.strip().lower().replace("_", "-").replace(" ", "-")


def from_spec(spec: str, n: int | None, families: Families, exact: bool) -> Array:
    """Return the values of `family` or `family:parameter` for n agents."""
    name, colon, parameter = spec.partition(":")
    spellings = _spellings_of(name, families)
    if not spellings:
        if _spellings_of(name, LATENCY_FAMILIES):
            raise InputError(f"{quoted(spec)} is a latency, not a welfare or cost basis")
        raise unknown_name_error("basis", name, [*families, "or values such as 1,1.5,1.75"])

    has_parameter = bool(colon)
    matching_spellings = [spelling for spelling in spellings if (":" in spelling) == has_parameter]
    if not matching_spellings:
        raise InputError(f"{quoted(spec)} needs a parameter: {spellings[0]}")
    if n is None:
        raise InputError(f"{quoted(spec)} needs `n`, the number of agents")

    family = families[matching_spellings[0]]
    if has_parameter:
        return family(parameter, n, exact=exact)
    return family(n, exact=exact)


def _spellings_of(name: str, families: Families) -> list[str]:
    """Return the keys of the family with this name. It may have one with a parameter, and one without."""
    family_name = normalise_name(name)
    return [spelling for spelling in families if spelling.partition(":")[0] == family_name]
