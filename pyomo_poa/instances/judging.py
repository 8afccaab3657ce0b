"""Handing a solver's answer to the judge for its kind of model."""

from pyomo_poa.allocations.judging import judge_allocation
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.formulations.origin import GameOrigin, LinearOrigin, Model, origin_of
from pyomo_poa.formulations.program_lookup import allocation_program
from pyomo_poa.formulations.program_types import AllocationProgram
from pyomo_poa.guarantees.judging import judge_linear_program
from pyomo_poa.guarantees.result import Result
from pyomo_poa.solving.changes import Changes
from pyomo_poa.solving.judging import judge_any_model
from pyomo_poa.solving.solver_run import SolverRun


def judge(instance: Model, run: SolverRun, changes: Changes) -> Result | Optimum | SolverRun:
    """Return as much as can be said of the loaded values. Raise SolverError if they fail their check."""
    if allocation_program_of(instance, changes) is not None:
        return judge_allocation(instance, run, changes)
    if isinstance(origin_of(instance), LinearOrigin):
        return judge_linear_program(instance, run, changes)
    return judge_any_model(instance, run, changes)


def allocation_program_of(instance: Model, changes: Changes) -> AllocationProgram | None:
    """Return the program if the instance is one of our MIPs for an allocation, and was at most narrowed."""
    origin = origin_of(instance)
    if not isinstance(origin, GameOrigin) or changes.edited:
        return None
    return allocation_program(origin.program_key)
