"""The guarantee after one round against that at equilibrium."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.guarantees.design import design
from pyomo_poa.guarantees.evaluate import evaluate
from pyomo_poa.guarantees.result import Result
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.parsed_input import parse_input
from pyomo_poa.solving.settings import SolverOptions
from pyomo_poa.support import display
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.report import Report
from pyomo_poa.theory.concepts import ONE_ROUND
from pyomo_poa.theory.mechanisms import STANDARD
from pyomo_poa.theory.numbers import as_whole_number


class _TradeOffReport(Report):
    """A Report that prints its guarantees rounded down, so that each printed figure still holds."""

    def _page(self) -> display.Page:
        printed_rows = [dict(row) for row in self.rows]
        for row in printed_rows:
            for column in ("min_poa", "equilibrium", "one_round"):
                if row[column] is not None:
                    row[column] = display.rounded_down(row[column])
        return Report(printed_rows, self.parameters, self.notes)._page()

    def __repr__(self) -> str:
        return repr(Report(self.rows, self.parameters, self.notes))  # users know it by that name


@documented
def trade_off(
    welfare: Values,
    *,
    n: int | None = None,
    points: int = 12,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Report:
    """The guarantee after one round against that at equilibrium, for `plot_trade_off`.

    The rows are designs for one round under rising floors on the PoA, and then the standard mechanisms.

    Parameters
    ----------
    points
        The number of designs.

    Examples
    --------
    >>> first = poa.trade_off("coverage", n=4, points=3).rows[0]
    >>> round(first["equilibrium"], 6), round(first["one_round"], 6)
    (0.5, 0.5)
    """
    stated, points = parse_input(welfare, "w"), as_whole_number(points, "`points`", least=2)
    how: dict[str, Any] = {"solver": solver, "solver_options": solver_options, "time_limit": time_limit}
    free, best, notes = design(stated, n=n, concept=ONE_ROUND.name, **how), design(stated, n=n).lower, []
    designs: dict[float | None, Result] = {None: free}
    assert free.equilibrium_poa is not None
    floors = np.linspace(free.equilibrium_poa, best * (1 - 1e-7), points)[1:]
    for floor in floors[floors > free.equilibrium_poa].tolist():
        try:
            designs[floor] = design(stated, n=n, concept=ONE_ROUND.name, min_poa=floor, **how)
        except InputError as error:
            notes.append(f"{error}.")
            break
    rows = [
        {
            "mechanism": ONE_ROUND.design_label,
            "min_poa": floor,
            "equilibrium": found.equilibrium_poa,
            "one_round": found.poa,
        }
        for floor, found in designs.items()
    ]
    for name in STANDARD:
        both = (
            evaluate(stated, name, n=n, concept=concept).poa for concept in ("equilibrium", ONE_ROUND.name)
        )
        rows.append(
            {"mechanism": name, "min_poa": None, **dict(zip(("equilibrium", "one_round"), both, strict=True))}
        )
    notes.append("each guarantee is exact for its mechanism, but other mechanisms may do better.")
    return _TradeOffReport(rows, {"n": free.n, "basis": free.problem.label}, tuple(notes))
