"""A problem, a mechanism or a toll from a Pyomo .dat file.

It may have the scalars n, m (the number of bases) and sense, and the parameters w, f, t and toll.
"""

import math
from contextlib import suppress

from pyomo_poa.errors import InputError
from pyomo_poa.formats.dat import has_statement_about, parse_dat
from pyomo_poa.formats.dat_contents import DatContents
from pyomo_poa.problems.values_by_load import Entry, LoadTables, order_by_load
from pyomo_poa.support import limits
from pyomo_poa.support.messages import located
from pyomo_poa.theory.game_classes import COST_GAMES, Sense
from pyomo_poa.theory.number_types import Number
from pyomo_poa.theory.user_numbers import as_whole_number

_SCALARS = ("n", "m", "sense")
_INDEXED_PARAMETERS = ("w", "f", "t", "toll")


def from_dat(text: str) -> LoadTables:
    """Return what a .dat file states. One basis is indexed by j, and several by k and j."""
    if has_statement_about(text, "m"):
        return _read_tables(text, index_count=2)
    try:
        return _read_tables(text, index_count=1)
    except InputError:
        # Pyomo's latencies are indexed by k and j even if there is only one, and no `m`.
        with suppress(InputError):
            return _read_tables(text, index_count=2)
        raise


def dat_values(
    name: str, contents: DatContents, n: int | None, m: int, last_default_load: int
) -> list[list[Number]]:
    """Return a parameter that is indexed by j, or by k and j, as one list for each of the m bases.

    Its default, if it has one, fills the gaps among the loads 1..last_default_load.
    """
    entries_by_basis = _entries_by_basis(name, contents, m)
    default = contents.defaults.get(name)
    if default is not None:
        if last_default_load == 0:
            raise InputError(f"line {default.line}: a default for {name} needs `param n`")
        for entries in entries_by_basis.values():
            missing_loads = set(range(1, last_default_load + 1)) - {j for j, _, _ in entries}
            for j in missing_loads:
                entries.append((j, default.number(), f"line {default.line}"))

    if m == 1:
        return [order_by_load(name, entries_by_basis[1], n)]
    return [order_by_load(f"{name}{k}", entries, n) for k, entries in entries_by_basis.items()]


def _read_tables(text: str, index_count: int) -> LoadTables:
    parameters = dict.fromkeys(_SCALARS, 0) | dict.fromkeys(_INDEXED_PARAMETERS, index_count)
    contents = parse_dat(text, parameters, sets={})
    sizes = _read_sizes(contents)
    n = sizes.get("n")
    m = sizes.get("m", 1)
    sense = _read_sense(contents)

    tables = LoadTables(n=n)
    for name in _INDEXED_PARAMETERS:
        if name not in contents.parameters:
            continue
        symbol = name
        if name == "w" and sense is Sense.COST:  # the models call a cost w too
            symbol = COST_GAMES.basis_symbol
        tables.values[symbol] = dat_values(name, contents, n=n, m=m, last_default_load=n or 0)
    return tables


def _read_sizes(contents: DatContents) -> dict[str, int]:
    """Return those of n and m that the file has. Raise if a default could fill too many values."""
    sizes = {}
    for name in ("n", "m"):
        token = contents.scalar(name)
        if token is not None:
            with located(f"line {token.line}"):
                sizes[name] = as_whole_number(token.text, name)
                advice = f"use a smaller {' or '.join(sizes)}"
                limits.require(math.prod(sizes.values()), limits.VALUES, " times ".join(sizes), advice)
    return sizes


def _read_sense(contents: DatContents) -> Sense | None:
    token = contents.scalar("sense")
    if token is None:
        return None
    sign = token.number()
    if sign == Sense.COST:
        return Sense.COST
    if sign == Sense.WELFARE and "t" not in contents.parameters:
        return Sense.WELFARE
    raise InputError(f"line {token.line}: sense must be 1 for welfare, or -1 for costs and latencies")


def _entries_by_basis(name: str, contents: DatContents, m: int) -> dict[int, list[Entry]]:
    entries_by_basis: dict[int, list[Entry]] = {k: [] for k in range(1, m + 1)}
    for index, token in contents.parameters[name].items():
        place = f"line {token.line}"
        k = 1
        if len(index) > 1:
            k = as_whole_number(index[0], f"{place}: the basis k")
        if k > m:
            raise InputError(f"{place}: the basis {k} is beyond m = {m}")
        j = as_whole_number(index[-1], f"{place}: j", least=0)
        entries_by_basis[k].append((j, token.number(), place))
    return entries_by_basis
