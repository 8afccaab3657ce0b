"""What a design must say when a user's constraints depend on the scale of f.

The PoA is the same for every positive multiple of f. A design program uses that freedom to set lambda = 1,
so it tests a constraint such as a budget on only one multiple of each mechanism.
"""

from pyomo_poa.errors import SolverError
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.support.solver_names import proper_name
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.problem import Problem


class InfeasibleAtScale(SolverError):
    """No mechanism meets the user's constraints at the program's scale, though one may at another."""


def note_on_scale(problem: Problem) -> str:
    """Return the caveat for a design under constraints that may depend on the scale of f."""
    return (
        f"the program {_fixed_scale(problem)}, and applies your constraints at that scale. "
        f"At another scale, a better mechanism may meet them. {_advice(problem)}"
    )


def infeasible_at_scale_error(problem: Problem, run: SolverRun) -> InfeasibleAtScale:
    """Return the error for an infeasible design under constraints that may depend on the scale of f."""
    return InfeasibleAtScale(
        f"{proper_name(run.solver)} found no optimum: it reports {run.status} ({run.raw_status}). "
        f"The program {_fixed_scale(problem)}, and applies your constraints at that scale. "
        f"At another scale, a mechanism may meet them. {_advice(problem)}"
    )


def _advice(problem: Problem) -> str:
    if problem.game_class.has_latencies:  # a multiple of a toll has another PoA
        return "State each constraint relative to f(1)."
    return (
        "Every positive multiple of f has the same guarantee. So meet a budget by rescaling the designed f, "
        "and state any other constraint relative to f(1)."
    )


def _fixed_scale(problem: Problem) -> str:
    """Return what the row of a resource with one agent, only at the optimum, demands of f(1)."""
    if problem.game_class.has_latencies:
        return "fixes the scale of f, a multiple of latency plus toll, so that f(1) <= t(1)"
    if problem.sense is Sense.COST:
        return "fixes the scale of f so that f(1) <= c(1)"
    return "fixes the scale of f so that f(1) >= w(1)"
