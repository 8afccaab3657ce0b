"""Whether a solver's answer leaves a gap. Solvers also say "optimal" at any gap that they were allowed."""

from dataclasses import replace

from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.status import Status

_SOLVER_TOLERANCE = 1e-6  # absolute, or relative for an objective below 1
_RELATIVE_ROUNDING = 1e-13
_ABSOLUTE_ROUNDING = 1e-10


def is_closed(objective: float, bound: float) -> bool:
    """Return whether an incumbent and a dual bound differ by no more than a solver's noise."""
    size = abs(objective)
    noise = _SOLVER_TOLERANCE * min(size, 1) + _RELATIVE_ROUNDING * size + _ABSOLUTE_ROUNDING
    return abs(bound - objective) <= noise


def with_gap_stated(run: SolverRun, sense: int) -> SolverRun:
    """Return the run as `feasible` if it leaves a gap, and with no bound that its incumbent passes.

    The sense is 1 to maximise, and -1 to minimise.
    """
    if run.objective is None or run.bound is None:
        return run
    if is_closed(run.objective, run.bound):
        return replace(run, bound=run.objective)
    incumbent_passes_bound = sense * run.objective > sense * run.bound
    if incumbent_passes_bound:
        if run.status is Status.OPTIMAL:
            return replace(run, bound=run.objective)
        return replace(run, bound=None)
    if run.status is Status.OPTIMAL:
        return replace(run, status=Status.FEASIBLE)
    return run
