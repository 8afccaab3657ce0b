"""Values by load j, under their symbols: what every form of a problem, mechanism or toll is read into."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.support.messages import place_prefix
from pyomo_poa.theory.game_classes import GAME_CLASS_BY_SYMBOL
from pyomo_poa.theory.number_types import Number
from pyomo_poa.theory.user_numbers import as_whole_number

# A symbol heads a column. Its key stands in a JSON file, and in a message.
KEY_BY_SYMBOL = {"w": "welfare", "f": "mechanism", "c": "cost", "t": "latency", "toll": "tolls"}

Entry = tuple[Any, Number | None, str]  # the load j as it was written, the value, and its place


@dataclass
class LoadTables:
    """What one input states. Each symbol has a list with one item for each basis.

    An item is the values for j = 1..n, or whatever gives them: a SPEC, a name or a function of j.
    """

    values: dict[str, Any] = field(default_factory=dict)
    n: int | None = None
    rounded: bool = False  # the fractions stand for floats that were rounded before we saw them
    source: str = ""  # the file
    line_prefixes: dict[str, str] = field(default_factory=dict)  # by symbol, "line N: " for its JSON key

    def place(self, symbol: str) -> str:
        """Return where a symbol stands, such as "problem.json: line 3", as far as that is known."""
        prefix = place_prefix(self.source) + self.line_prefixes.get(symbol, "")
        return prefix.removesuffix(": ")


def symbol_of(label: str) -> str:
    """Return a label such as w2 without its number."""
    return label.rstrip("0123456789")


def order_by_load(label: str, entries: Iterable[Entry], n: int | None = None) -> list[Number]:
    """Return the values for j = 1..n in order. An entry for j = 0 may say that the value there is 0."""
    is_basis = symbol_of(label) in GAME_CLASS_BY_SYMBOL
    values: dict[int, Any] = {}
    places: dict[int, str] = {}
    for load, value, place in entries:
        try:
            j = _read_load(load)
            if j in values:
                raise InputError(f"j = {j} is repeated")
            if n is not None and j > n:
                raise InputError(f"j = {j} is beyond n = {n}")
            if j > 0:
                if value is None:
                    raise InputError(f"the cell in column {label} is empty")
                if is_basis and value < 0:
                    raise InputError(f"{label}({j}) = {value} must be positive")
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        values[j] = value
        places[j] = place

    value_at_zero = values.pop(0, None)
    place_of_zero = places.pop(0, None)
    if value_at_zero:
        raise InputError(
            f"{place_of_zero}: {label}(0) must be 0, not {value_at_zero}: loads count from j = 1"
        )
    _require_no_gap(label, places, n)
    return [values[j] for j in range(1, len(values) + 1)]


def _read_load(load: Any) -> int:
    if type(load) is int and load >= 0:  # the common case, for which `as_whole_number` is slow
        return load
    return as_whole_number(load, "j", least=0)


def _require_no_gap(label: str, places: dict[int, str], n: int | None) -> None:
    """Raise unless the loads count from 1 with no gap, and reach n if that is known."""
    first_missing = 1
    while first_missing in places:
        first_missing += 1
    least_count = max(len(places), n or 1)
    if first_missing > least_count:
        return

    message = f"{label} has no value for j = {first_missing}"
    if not places:
        raise InputError(message)
    later_loads = [j for j in places if j > first_missing]
    nearest_load = min(later_loads, default=max(places))
    raise InputError(f"{places[nearest_load]}: {message}")
