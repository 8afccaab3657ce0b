"""Reading the node and item tables of a caching game."""

import os
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.tables import frame_table, parse_table
from pyomo_poa.formats.text import read_text
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.numbers import Array


class Sites(NamedTuple):
    names: list[str]
    columns: dict[str, Array]


def read_sites(source: Any, kind: str, defaults: dict[str, Any], encoding: str | None = None) -> Sites:
    """A table of `kind` (or name), x, y and the keys of `defaults`. A column with no default is required."""
    numeric, is_file = ["x", "y", *defaults], isinstance(source, str | os.PathLike)
    expected = f"the columns {', '.join([kind, *numeric])}"

    def schema(heading: str) -> str | None:
        return kind if heading in (kind, "name") else heading if heading in numeric else None

    with located(source if is_file else f"the {kind}s"):
        table = (
            parse_table(read_text(source, encoding), schema, expected)
            if is_file
            else frame_table(source, schema, expected)
        )
        table.require(kind, "x", "y", *(name for name, default in defaults.items() if default is None))
        present, names = [name for name in numeric if name in table.columns], table.names(kind)
        columns = {name: np.full(len(names), default, float) for name, default in defaults.items()}
        columns |= zip(present, (np.array(values, float) for values in table.numbers(*present)), strict=True)
        seen: set[str] = set()
        for row, name in enumerate(names):
            if name in seen:
                raise InputError(f"{table.place(row)}: the {kind} {quoted(name)} is repeated")
            seen.add(name)
        sums = (np.isclose(columns[name][:-1].sum(), columns[name][-1]) for name in present)
        if len(names) > 1 and names[-1].casefold().rstrip("s:") in ("total", "sum") and any(sums):
            raise InputError(f"{table.place(len(names) - 1)}: this is a row of totals; delete it")
        for name in defaults:
            values, counts = columns[name], name == "capacity"
            if (bad := np.flatnonzero(~(values >= 0) | (counts & (values % 1 != 0)))).size:
                wanted = "a whole number, at least 0" if counts else "at least 0"
                raise InputError(
                    f"{table.place(bad[0])}: the {name} must be {wanted}, not {values[bad[0]]:g}"
                )
    return Sites(names, columns)
