"""What the checkers share: reading a saved result's numbers exactly, refusing it, and reporting on it."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from pyomo_poa.errors import VerificationError

Saved = Mapping[str, Any]
PaddedRows = list[list[Any]]  # floats or fractions: a list for each basis, with 0 at the loads 0 and n + 1

_FRACTION = re.compile(r"-?[0-9]+(/[0-9]+)?")
_LABELS = ("format_version", "solver", "notes", "digest")  # these state no figure
_ROUNDING = Fraction(1, 10**12)  # of a stated figure, relative to the exact one
_UNKNOWN_KEY = "This is not part of the proof."


class Findings(NamedTuple):
    """What a checker found, in a result that it did not refuse."""

    proved: dict[str, Any]  # the figures to report, by their keys
    not_checked: dict[str, str]  # for each statement that was not checked, the reason


class Sides(NamedTuple):
    """The two ratios between which a certificate proves the PoA to lie."""

    guaranteed: Fraction  # no game is worse
    attained: Fraction  # some game is this bad


ProveSides = Callable[[Saved, int, PaddedRows, PaddedRows], Sides]  # given the result, its sense, w and f


def require(holds: bool, otherwise: str) -> None:
    """Raise VerificationError with the message `otherwise`, unless the condition holds."""
    if not holds:
        raise VerificationError(otherwise)


@contextmanager
def well_formed() -> Iterator[None]:
    """Turn the error that a missing key or a wrong type causes into a VerificationError."""
    try:
        yield
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"the result is malformed ({type(error).__name__}: {error})") from None


def list_not_checked(saved: Saved, checked: Collection[str], reasons: Mapping[str, str]) -> dict[str, str]:
    """Return a reason for each key that has a value and was not checked, so that none passes in silence."""
    not_checked = {}
    for key, value in saved.items():
        if value is not None and key not in checked and key not in _LABELS:
            not_checked[key] = reasons.get(key, _UNKNOWN_KEY)
    return not_checked


def with_exact_keys(saved: Saved, keys: Collection[str]) -> set[str]:
    """Return those of `keys` that the result has, each with the key of its exact form."""
    present = saved.keys() & keys
    return present | {f"{key}_exact" for key in present}


def read_number(saved: Saved, key: str) -> float:
    """Return a figure as it is stated. Text, null and true are no figures."""
    value = saved[key]
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    require(is_number, f"{key} is not a number")
    return value


def is_within_rounding(stated: float, exact: Fraction) -> bool:
    """Return whether a stated figure differs from its exact, non-negative value only by rounding."""
    return abs(Fraction(stated) - exact) <= _ROUNDING * exact


def read_exact(saved: Saved, key: str) -> Any:
    """Return a number or a list as fractions: from `key_exact` if there is one, and otherwise from `key`."""
    if f"{key}_exact" in saved:
        return _parse_fractions(saved[f"{key}_exact"], rounded=saved[key], key=key)
    return _to_fractions(saved[key])


def _to_fractions(value: Any) -> Any:
    """Return the exact value of a float, or of each in a list."""
    if isinstance(value, list):
        return [_to_fractions(item) for item in value]
    return Fraction(*value.as_integer_ratio())


def _parse_fractions(text: Any, rounded: Any, key: str) -> Any:
    """Return the fraction that a text spells, or each in a list. It must round to the float beside it."""
    if isinstance(rounded, list):
        return [_parse_fractions(*pair, key=key) for pair in zip(text, rounded, strict=True)]
    require(_FRACTION.fullmatch(text) is not None, f"{key}_exact is not a fraction")
    # `int` refuses a text with thousands of digits, and Decimal does not.
    parts = [int(Decimal(part)) for part in text.split("/")]
    fraction = Fraction(*parts)
    require(float(fraction) == rounded, f"{key} and {key}_exact differ")
    return fraction


def read_table(saved: Saved, key: str) -> PaddedRows:
    """Return a list for each basis, over the loads 0..n + 1. Floats stay floats, which is quicker."""
    rows = saved[key]
    if f"{key}_exact" in saved:
        rows = read_exact(saved, key)
    if not isinstance(rows[0], list):
        rows = [rows]
    for row in rows:
        require(all(map(math.isfinite, row)), f"the {key} is not finite")
    return [[0, *row, 0] for row in rows]


def over_one_denominator(values: Sequence[Any], factor: Fraction | int) -> tuple[list[int], int]:
    """Return the values times a factor, as numerators and one denominator. Fractions would be far slower."""
    denominators = {value.as_integer_ratio()[1] for value in values}
    common = math.lcm(*denominators)
    multiplier_of = {denominator: factor.numerator * (common // denominator) for denominator in denominators}
    ratios = (value.as_integer_ratio() for value in values)
    numerators = [numerator * multiplier_of[denominator] for numerator, denominator in ratios]
    return numerators, common * factor.denominator
