"""Values by load j, from a JSON, .dat or table file: what problems, mechanisms and tolls are made of."""

import math
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats import dat
from pyomo_poa.formats.json_documents import line_of, parse_json, require_keys
from pyomo_poa.formats.tables import Table, parse_table
from pyomo_poa.support import limits
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.messages import located, place_prefix, quoted
from pyomo_poa.theory.numbers import as_number, as_whole_number, is_number

KEYS = {"w": "welfare", "f": "mechanism", "c": "cost", "t": "latency", "toll": "tolls"}
_SYMBOLS = {**{key: symbol for symbol, key in KEYS.items()}, **{symbol: symbol for symbol in KEYS}}
_POSITIVE = ("w", "c", "t")
_HEADING = re.compile(rf"({'|'.join(_SYMBOLS)})([1-9][0-9]{{0,6}})?(exact)?")
_STATEMENT = re.compile(r":=|^[ \t]*(param|set|include|load|import|table)\b", re.MULTILINE)
_OF_A_RESULT = (
    "sense", "poa", "poa_exact", "lower", "upper", "unbounded", "form", "solver", "notes", "full_poa",
    "solver_objective", "solver_mechanism", "certificate", "digest", "concept", "epsilon", "epsilon_exact",
    "min_poa", "equilibrium_poa", "simple_guarantee",
)  # fmt: skip

OF_THE_POA = ("poa", "poaexact", "concept", "epsilon")  # columns of a result, beside its problem
EXPECTED = "the columns j, and w and f, or t and toll; number them, as w1 and w2, for several bases"

Entry = tuple[Any, Any, str]  # j, the value, and its place


@dataclass
class LoadTables:
    """By symbol: a list with one list of numbers for each basis, or whatever else states them."""

    values: dict[str, Any] = field(default_factory=dict)
    n: int | None = None
    rounded: bool = False  # the fractions stand for floats that were rounded before we saw them
    source: str = ""  # the file
    lines: dict[str, str] = field(default_factory=dict)  # by symbol, where its JSON key stands

    def place(self, symbol: str) -> str:
        return f"{place_prefix(self.source)}{self.lines.get(symbol, '')}".removesuffix(": ")


def detect_format(path: PathLike, text: str) -> str:
    """json, dat or table: by the content where that is plain, and else by the extension."""
    start = re.sub(r"(?m)^[ \t]*#.*", "", text[:10_000]).lstrip()
    extension = Path(path).suffix.lower()
    if extension == ".json" or start.startswith("{"):
        return "json"
    if re.match(r"(param|set)\b[^\n,;]*(:=|:|\n)|data\s*;", start):
        return "dat"
    # MATLAB users call any table .dat
    return "dat" if extension == ".dat" and _STATEMENT.search(text) else "table"


def parse_series(text: str, kind: str, bare: str) -> LoadTables:
    """A bare list of numbers is the symbol `bare`."""
    if kind == "json":
        document = parse_json(text)
        return from_document({KEYS[bare]: document} if isinstance(document, list) else document, text)
    if kind == "dat":
        return _from_dat(text)
    return from_table(parse_table(text, column_name, EXPECTED, bare))


def by_load(symbol: str, entries: Sequence[Entry], n: int | None = None) -> list[Any]:
    """The values for j = 1..n in order. A row j = 0 may say that the value there is 0."""
    found: dict[int, Any] = {}
    positive = symbol.rstrip("0123456789") in _POSITIVE
    for load, value, place in entries:
        try:
            j = load if type(load) is int and load >= 0 else as_whole_number(load, "j", least=0)
            if j in found:
                raise InputError(f"j = {j} is repeated")
            if n is not None and j > n:
                raise InputError(f"j = {j} is beyond n = {n}")
            if j and value is None:
                raise InputError(f"the cell in column {symbol} is empty")
            if j and positive and value < 0:
                raise InputError(f"{symbol}({j}) = {value} must be positive")
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        found[j] = value, place
    if (zero := found.pop(0, None)) and zero[0]:
        raise InputError(f"{zero[1]}: {symbol}(0) must be 0, not {zero[0]}: loads count from j = 1")
    gap = next(j for j in range(1, len(found) + 2) if j not in found)
    if gap <= max(len(found), n or 1):
        after = min((j for j in found if j > gap), default=max(found, default=None))
        raise InputError(
            f"{'' if after is None else found[after][1] + ': '}{symbol} has no value for j = {gap}"
        )
    return [found[j][0] for j in range(1, gap)]


def column_name(heading: str) -> str | None:
    if heading in ("j", *OF_THE_POA):
        return heading
    parts = _HEADING.fullmatch(heading)
    return parts and f"{_SYMBOLS[parts[1]]}{parts[2] or ''}{'_exact' if parts[3] else ''}"


def from_table(table: Table) -> LoadTables:
    if "poa" not in table.columns and (stray := table.columns.keys() & {"concept", "epsilon"}):
        raise InputError(f"the column {min(stray)} is not part of a problem: give `{min(stray)}`")
    names = [name for name in table.columns if name not in OF_THE_POA]
    columns = dict(zip(names, table.numbers(*names, optional=True), strict=True))
    places = [table.place(row) for row in range(len(table.lines))]
    loads = columns.pop("j", None) or _implied_loads(table)
    if None in loads:
        raise InputError(f"{places[loads.index(None)]}: the cell in column j is empty")
    ordered = {
        name: by_load(name, list(zip(loads, cells, places, strict=True))) for name, cells in columns.items()
    }
    series, saved = LoadTables(), "poa" in table.columns
    for name in [name for name in ordered if name.endswith("_exact")]:
        ordered.setdefault(name.removesuffix("_exact"), ordered[name])
    for symbol in KEYS:
        numbered = [name for name in ordered if re.fullmatch(rf"{symbol}[0-9]*", name)]
        wanted = [symbol] if numbered == [symbol] else [f"{symbol}{k + 1}" for k in range(len(numbered))]
        if set(numbered) != set(wanted):
            raise InputError(f"the columns {', '.join(numbered)} must be numbered 1, 2, ... with no gap")
        if numbered:
            stated = [_twin(name, ordered[name], ordered.get(f"{name}_exact")) for name in wanted]
            series.values[symbol] = _as_floats(stated) if saved else stated
    return series


def _implied_loads(table: Table) -> list[Any]:
    """With no column j, the rows are the loads in order, unless pandas' index shows a shuffle."""
    index = [int(cell) for cell in table.index if re.fullmatch(r"[0-9]{1,9}", cell)]
    if len(index) == len(table.lines) and index != list(range(index[0], index[0] + len(index))):
        raise InputError("the index column is out of order or has a gap, and there is no column j to go by")
    if len(index) == len(table.lines) and index[0] > 1:
        message = f"the index column starts at {index[0]}, but the rows were read as the loads 1..n"
        warnings.warn(message, InputWarning, stacklevel=2)
    from_zero = index[:1] == [0] and all(
        is_number(c[0]) and not as_number(c[0]) for c in table.columns.values()
    )
    return list(range(0 if from_zero else 1, len(table.lines) + (not from_zero)))


def _twin(name: str, rounded: Any, fractions: Any) -> Any:
    """The fractions, if they were saved beside the floats. The two must agree."""
    if fractions is None:
        return rounded
    if isinstance(rounded, list) and isinstance(fractions, list) and len(rounded) == len(fractions):
        return [_twin(name, *pair) for pair in zip(rounded, fractions, strict=True)]
    if not math.isclose(as_number(rounded), as_number(fractions), rel_tol=1e-13):
        raise InputError(
            f"{name} has {quoted(rounded)}, but {name}_exact has {quoted(fractions)}: delete the stale one"
        )
    return Fraction(as_number(fractions))


def from_document(document: Any, text: str = "") -> LoadTables:
    """A problem or a saved result, as its JSON file holds it."""
    saved = isinstance(document, dict) and "certificate" in document
    known = [*KEYS.values(), "n"]
    require_keys(
        document,
        text,
        known + [*_OF_A_RESULT, *(f"{key}_exact" for key in KEYS.values())] * saved,
        newest=1 + saved,
    )
    series = LoadTables()
    if document.get("n") is not None:
        series.n = as_whole_number(document["n"], f"{line_of(text, 'n')}n")
    for symbol, key in KEYS.items():
        if document.get(key) is not None:
            stated = _twin(key, document[key], document.get(f"{key}_exact"))
            series.values[symbol] = _as_floats(stated) if saved else stated
            series.lines[symbol] = line_of(text, key)
    return series


def _as_floats(values: Any) -> Any:
    """Decimals that we wrote stand for floats, unlike those that somebody typed."""
    if isinstance(values, list):
        return [_as_floats(value) for value in values]
    return float(values) if isinstance(values, Decimal) else values


def _from_dat(text: str) -> LoadTables:
    """Several bases are indexed by k and j. So are Pyomo's latencies, even if there is one, and no `m`."""
    if not dat.states(text, "m"):
        try:
            return _dat_series(text, indices=1)
        except InputError:
            with suppress(InputError):
                return _dat_series(text, indices=2)
            raise
    return _dat_series(text, indices=2)


def _dat_series(text: str, indices: int) -> LoadTables:
    known = {"n": 0, "m": 0, "sense": 0} | dict.fromkeys(("w", "f", "t", "toll"), indices)
    found, sizes = dat.parse_dat(text, known, {}), {}
    for name in ("n", "m"):
        if token := found.scalar(name):
            with located(f"line {token.line}"):
                sizes[name] = as_whole_number(token.text, name)
                limits.require(math.prod(sizes.values()), limits.VALUES, " times ".join(sizes))
    sense = found.scalar("sense")
    if sense and (sense.number() not in (1, -1) or ("t" in found.parameters and sense.number() == 1)):
        raise InputError(f"line {sense.line}: sense must be 1 for welfare, or -1 for costs and latencies")
    series = LoadTables(n=sizes.get("n"))
    for name in (name for name in KEYS if name in found.parameters):
        symbol = "c" if name == "w" and sense and sense.number() == -1 else name
        series.values[symbol] = dat_values(name, found, series.n, sizes.get("m", 1), series.n or 0)
    return series


def dat_values(name: str, found: dat.Statements, n: int | None, m: int, filled: int) -> list[list[Any]]:
    """A parameter indexed by j, or by k and j, as one list for each basis. A default fills 1..filled."""
    entries: dict[int, list[Entry]] = {k: [] for k in range(1, m + 1)}
    for (*basis, j), token in found.parameters[name].items():
        k = as_whole_number(basis[0], f"line {token.line}: the basis k") if basis else 1
        if k > m:
            raise InputError(f"line {token.line}: the basis {k} is beyond m = {m}")
        entries[k].append(
            (as_whole_number(j, f"line {token.line}: j", least=0), token.number(), f"line {token.line}")
        )
    if default := found.defaults.get(name):
        if not filled:
            raise InputError(f"line {default.line}: a default for {name} needs `param n`")
        for listed in entries.values():
            missing = set(range(1, filled + 1)) - {j for j, _, _ in listed}
            listed += [(j, default.number(), f"line {default.line}") for j in missing]
    return [by_load(name if m == 1 else f"{name}{k}", listed, n) for k, listed in entries.items()]
