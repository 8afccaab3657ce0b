"""The solver-swapping experiment: one problem on every solver and in every form."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import partial
from typing import Any

from pyomo_poa.analysis.driver import solve_problem
from pyomo_poa.analysis.report import Report
from pyomo_poa.documentation import documented
from pyomo_poa.errors import PoaError
from pyomo_poa.formulations.origin import Recipe
from pyomo_poa.formulations.programs import forms_of, linear_program
from pyomo_poa.inputs.forms import Values
from pyomo_poa.inputs.problems import Statement, statement
from pyomo_poa.solving.settings import Options, Settings
from pyomo_poa.solving.table import SOLVERS, available
from pyomo_poa.theory.native.certified import solve_certified

_COLUMNS = ("solver", "form", "value", "error", "status", "rows", "build_seconds", "solve_seconds", "message")


def list_solvers() -> Report:
    """The solvers that we know, whether each is installed, and how to install it.

    Examples
    --------
    >>> [row["solver"] for row in poa.list_solvers().rows][:2]
    ['native', 'highs']
    """
    here = available()
    rows = [{"solver": "native", "available": True, "pyomo_name": "poa_native", "install": "built in"}]
    rows += [
        {
            "solver": name,
            "available": name in here,
            "pyomo_name": solver.pyomo_name,
            "install": solver.install,
        }
        for name, solver in SOLVERS.items()
    ]
    return Report(rows, notes=("any other Pyomo solver name is passed through.",))


@documented
def compare_solvers(
    welfare: Values,
    mechanism: Values | None = None,
    *,
    n: int | None = None,
    solvers: Sequence[str] | None = None,
    forms: Sequence[str] | None = None,
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Report:
    """Design, or evaluate a mechanism, on each solver and in each form that applies.

    `value` is the solver's own PoA, and `error` its distance from the proved one. A failure is a row.

    Parameters
    ----------
    mechanism
        To evaluate. With none, the program is the design.
    solvers
        By default, all that are installed.
    forms
        By default, all whose conditions hold.

    Examples
    --------
    >>> (row,) = poa.compare_solvers([1, 2, 2], solvers=["highs"], forms=["full"]).rows
    >>> round(row["value"], 6), row["rows"]
    (0.818182, 19)
    """
    stated = statement(welfare, mechanism, n, None)
    program = "design" if mechanism is None else "evaluate"
    known = {form: linear_program(Recipe(program, form)) for form in [*forms_of(program), *(forms or ())]}
    problem, native = known["full"].accept(stated()), known["full"].native
    assert native is not None
    checked = float(solve_certified(native, problem, partial(stated, exact=True)).certificate.poa)
    rows = [
        _trial(
            program, stated, form, Settings(name, None if name == "native" else solver_options, time_limit)
        )
        for name in solvers or [*available(), "native"]
        for form in forms or [form for form in known if known[form].accepts(problem)]
        if solvers or name != "native" or form == "full"
    ]
    return Report(
        rows, {"program": program, "n": problem.n, "poa": checked if checked < float("inf") else None}
    )


def _trial(program: str, stated: Statement, form: str, settings: Settings) -> dict[str, Any]:
    row: dict[str, Any] = dict.fromkeys(_COLUMNS) | {"solver": settings.solver, "form": form}
    start = time.perf_counter()
    try:
        result = solve_problem(program, stated, form, settings, exact=False)
    except PoaError as error:
        return row | {"status": "failed", "message": str(error)}
    row |= {"status": "optimal", "message": "below the full optimum" if result.falls_short else None}
    if (run := result.run) is None or not run.objective:
        return row | {"value": result.poa, "error": 0.0, "solve_seconds": time.perf_counter() - start}
    value, timing = (
        1 / run.objective,
        {"build_seconds": run.build_seconds, "solve_seconds": run.solve_seconds},
    )
    return row | {"value": value, "error": abs(value - result.poa), "rows": run.rows} | timing
