"""The guarantee after one round against that at equilibrium."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.guarantees.design import design
from pyomo_poa.guarantees.evaluate import evaluate
from pyomo_poa.guarantees.result import Result
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.parsed_input import parse_input
from pyomo_poa.solving.settings import SolverOptions
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.report import Report
from pyomo_poa.theory.concepts import ONE_ROUND
from pyomo_poa.theory.mechanisms import STANDARD
from pyomo_poa.theory.user_numbers import as_whole_number

# The last floor stays this share below the best PoA, or rounding could make its program infeasible.
_MARGIN_BELOW_BEST = 1e-7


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
    """Return the guarantee after one round against that at equilibrium, for `plot_trade_off`.

    The first rows are designs for one round of best responses, each with a higher `min_poa` than the one
    before. The last rows are the standard mechanisms.

    Parameters
    ----------
    welfare
        One basis w, in any form that `evaluate` takes. Several bases are refused.
    points
        The number of designs along the curve.

    Examples
    --------
    >>> first = poa.trade_off("coverage", n=4, points=3).rows[0]
    >>> round(first["equilibrium"], 6), round(first["one_round"], 6)
    (0.5, 0.5)
    """
    basis = parse_input(welfare, "w")
    points = as_whole_number(points, "`points`", least=2)
    design_for_one_round = partial(
        design,
        basis,
        n=n,
        concept=ONE_ROUND.name,
        solver=solver,
        solver_options=solver_options,
        time_limit=time_limit,
    )

    design_without_floor = design_for_one_round()
    best_poa = design(basis, n=n).lower
    rows = [_row_of_design(design_without_floor, min_poa=None)]
    notes = []
    for min_poa in _rising_floors(design_without_floor, best_poa, points):
        try:
            design_with_floor = design_for_one_round(min_poa=min_poa)
        except InputError:  # no mechanism meets this floor, and so none meets a higher one
            notes.append(
                "the designs stop early: the solver found no non-increasing mechanism with a PoA of at least "
                f"{min_poa:.9g}."
            )
            break
        rows.append(_row_of_design(design_with_floor, min_poa=min_poa))

    for name in STANDARD:
        rows.append(
            {
                "mechanism": name,
                "min_poa": None,
                "equilibrium": evaluate(basis, name, n=n).poa,
                "one_round": evaluate(basis, name, n=n, concept=ONE_ROUND.name).poa,
            }
        )
    notes.append("equilibrium is the PoA, and one_round is the guarantee after one round of best responses.")
    notes.append("each design keeps a PoA of at least min_poa, but other mechanisms may do better.")
    parameters = {"n": design_without_floor.n, "basis": design_without_floor.problem.label}
    return Report(rows, parameters, tuple(notes))


def _rising_floors(design_without_floor: Result, best_poa: float, points: int) -> list[float]:
    """Return distinct floors, evenly spaced above the PoA that the design has anyway, and up to the best."""
    lowest = design_without_floor.equilibrium_poa
    assert lowest is not None
    highest = best_poa * (1 - _MARGIN_BELOW_BEST)
    floors = np.linspace(lowest, highest, points)
    return np.unique(floors[floors > lowest]).tolist()


def _row_of_design(result: Result, *, min_poa: float | None) -> dict[str, Any]:
    return {
        "mechanism": ONE_ROUND.design_label,
        "min_poa": min_poa,
        "equilibrium": result.equilibrium_poa,
        "one_round": result.poa,
    }
