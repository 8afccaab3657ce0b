"""Running a linear program on a Pyomo solver until its answer passes the check."""

import time
from collections.abc import Callable
from dataclasses import replace

from pyomo_poa.analysis.judging import Unfinished, judge
from pyomo_poa.analysis.result import Result
from pyomo_poa.analysis.user_constraints import add_constraints
from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.building import build
from pyomo_poa.formulations.origin import Model
from pyomo_poa.formulations.programs import LinearProgram
from pyomo_poa.solving.generation import solve_rows
from pyomo_poa.solving.inspection import Changes
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import Settings
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

Constraints = Callable[[Model], object] | None


def attempt(
    program: LinearProgram,
    problem: Problem,
    solved: Solution | None,
    settings: Settings,
    constraints: Constraints,
) -> Result:
    """Solve the plain model, and if the answer is rejected, the scaled one.

    "auto" starts from the rows that bind in the proof. A named solver gets no such hint.
    """
    session = Session(settings)
    binding = settings.auto and constraints is None and solved is not None and program.is_solved_by(solved)
    for scaled in (True,) if problem.t is not None else (False, True) if solved else (False,):
        start = time.perf_counter()
        instance = build(program, problem, scaled=scaled, solved=solved, binding=binding)
        changes = Changes() if constraints is None else add_constraints(instance, constraints)
        built = time.perf_counter() - start
        try:
            result = judge(
                instance, replace(solve_rows(session, instance), build_seconds=built), changes, solved
            )
        except Unfinished:
            raise
        except SolverError as error:
            failure = error
        else:
            if not isinstance(result, Result):
                raise InputError(
                    "the constraints leave no mechanism that has a PoA; use build_model and solve"
                )
            return result
    raise SolverError(f"{failure}" + ", even on the rescaled model" * (solved is not None)) from failure
