"""Checking the results of a solver that the user ran on one of our instances."""

from __future__ import annotations

from pyomo.core.base.block import BlockData

from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import origin_of
from pyomo_poa.guarantees.result import Result
from pyomo_poa.instances.judging import judge
from pyomo_poa.instances.validation import require_solvable
from pyomo_poa.solving.changes import changes_from_original
from pyomo_poa.solving.pyomo_results import read_results, solver_name
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.session import run_from_reply
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.supported_components import is_mip
from pyomo_poa.support.docstrings import documented


@documented
def answer(instance: BlockData, results: object) -> Result | Optimum | SolverRun:
    """Check and report, as `solve` does, the results of a solver that you ran yourself.

    Parameters
    ----------
    instance
        One of our instances.
    results
        From Pyomo's old or new solver interface, loaded or not.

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
    return judge(instance, run, changes_from_original(instance))
