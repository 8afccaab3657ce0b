"""A result that is a table."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pyomo_poa.support import display
from pyomo_poa.support.files import FORMAT_VERSION
from pyomo_poa.support.frozen import Frozen, thawed
from pyomo_poa.support.safe_rounding import rounded_guarantee

if TYPE_CHECKING:
    import pandas as pd

Rows = list[dict[str, Any]]

_GUARANTEE_COLUMNS = ("guarantee", "min_poa", "equilibrium", "one_round")


def rows_table(rows: Rows) -> display.TextTable:
    """Lay the rows out as a table. A column of guarantees is rounded to the safe side."""
    lines = []
    for row in rows:
        cells = dict(row)
        for column in _GUARANTEE_COLUMNS:
            if cells.get(column) is not None:
                cells[column] = rounded_guarantee(cells[column])
        lines.append(list(cells.values()))
    return display.table(list(rows[0]), lines)


def json_rows(rows: Rows) -> Rows:
    """Return copies of the rows with None for each NaN and infinity, which JSON does not have."""
    copies = [dict(row) for row in rows]
    for row in copies:
        for key, value in row.items():
            if isinstance(value, float) and not math.isfinite(value):
                row[key] = None
    return copies


@dataclass(frozen=True, eq=False, repr=False)
class Report(Frozen, display.Displayable):
    """A table of results: `rows` are dicts with the same keys, and `parameters` apply to all of them."""

    rows: Rows
    parameters: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the report as its JSON file holds it."""
        return {
            "format_version": FORMAT_VERSION,
            **thawed(self.parameters),
            "rows": json_rows(self.rows),
            "notes": list(self.notes),
        }

    def to_frame(self) -> "pd.DataFrame":
        """Return the rows as a DataFrame."""
        import pandas as pd

        return pd.DataFrame(self.rows)

    def _brief(self) -> dict[str, Any]:
        return {"rows": len(self.rows), "n": self.parameters.get("n")}

    def _page(self) -> display.Page:
        return display.page(rows_table(self.rows), notes=self.notes)
