"""Checking the results of a solver that the user ran on one of our instances."""

from __future__ import annotations

from dataclasses import replace

from pyomo.core.base.block import BlockData

from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import origin_of
from pyomo_poa.guarantees.result import Result
from pyomo_poa.instances.judging import judge
from pyomo_poa.instances.validation import require_solvable
from pyomo_poa.solving.changes import changes_from_original
from pyomo_poa.solving.pyomo_results import UNNAMED_SOLVER, read_results, solver_name
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.session import run_from_reply
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.supported_components import is_mip
from pyomo_poa.support.docstrings import documented


@documented
def answer(instance: BlockData, results: object) -> Result | Optimum | SolverRun:
    """Check and report, as `solve` does, the results of a solver that you ran yourself.

    The answer's `solver` is "unknown" if the results do not name the solver.

    Parameters
    ----------
    instance
        An instance of one of this package's models, as from `build_model` or `create_instance`.
    results
        What the solver returned, from any of Pyomo's interfaces. Its solution may be loaded already.

    Examples
    --------
    >>> import pyomo.environ as pyo
    >>> m = poa.build_model("design", [1, 2, 2])
    >>> round(poa.answer(m, pyo.SolverFactory("poa_native").solve(m)).poa, 6)
    0.818182
    """
    if not isinstance(instance, BlockData) or origin_of(instance) is None:
        raise InputError("this is not an instance of one of pyomo_poa's models")
    require_solvable(instance)
    with quiet():
        reply = read_results(instance, results, is_mip=is_mip(instance), maybe_loaded=True)
    run = run_from_reply(solver_name(results), reply, instance)
    checked_answer = judge(instance, run, changes_from_original(instance))
    if checked_answer.solver == UNNAMED_SOLVER:  # which suits a sentence, but not the line "solver"
        return replace(checked_answer, solver="unknown")
    return checked_answer
