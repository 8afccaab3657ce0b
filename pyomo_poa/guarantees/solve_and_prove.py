"""From a problem to a Result: the proof first, then the solver that must agree with it."""

from dataclasses import replace
from functools import partial
from typing import Any

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.origin import ProgramKey
from pyomo_poa.formulations.programs import EVALUATE, LinearProgram, linear_program
from pyomo_poa.guarantees.result import Result, proved_result
from pyomo_poa.native.evaluation import degenerate_certificate
from pyomo_poa.native.methods import DESIGN, solve_certified
from pyomo_poa.problems.making import ProblemFactory
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.support import limits
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem


def solve_problem(
    name: str, statement: ProblemFactory, form: str, settings: SolverSettings, exact: bool, constraints: Any = None,
    behaviour: Behaviour = ORDINARY,
) -> Result:  # fmt: skip
    program = linear_program(ProgramKey(name, form, concept=behaviour.concept))
    statement = partial(statement, designs=program.designs, behaviour=behaviour)
    problem = statement(exact=exact, admit=partial(_admit, program, settings, exact))
    settled = behaviour.ordinary and not program.designs and degenerate_certificate(problem)
    problem = (EVALUATE if settled else program).accept(problem)  # whatever the form's conditions
    if program.native is None:
        return _by_solver_alone(program, problem, settings, constraints)
    solved = solve_certified(program.native, problem, partial(statement, exact=True))
    restricted = constraints is not None or not program.is_solved_by(solved)
    if restricted and (problem.exact or settings.native):
        what = "added constraints" if constraints else f"the {form} design of this basis"
        raise InputError(
            f"the recurrence behind native and `exact` does not cover {what}; use highs, in floats"
        )
    native = partial(proved_result, solved, form, asked_exact=exact)
    if not restricted and not _needs_solver(program, problem, solved, settings):
        return native("native")

    from pyomo_poa.guarantees.attempts import solve_until_checked

    try:
        found = solve_until_checked(program, problem.in_floats(), solved, settings, constraints)
    except SolverError as error:
        if restricted:
            raise
        if not settings.auto:
            raise SolverError(f'{error}. `solver="native"` answers this') from error
        return replace(
            own := native("native"), notes=(f"{error}; the native solver answered instead.", *own.notes)
        )
    return found if restricted else native(found.solver, found.run)


def _by_solver_alone(
    program: LinearProgram, problem: Problem, settings: SolverSettings, constraints: Any
) -> Result:
    from pyomo_poa.guarantees.attempts import solve_until_checked

    if floor := problem.behaviour.min_poa:
        best = solve_certified(DESIGN, problem).certificate.bounds()[1]
        if floor > best:
            raise InputError(f"`min_poa` is {floor:.9g}, above the best PoA of any mechanism, {best:.9g}")
    return solve_until_checked(program, problem, None, settings, constraints)


def _admit(program: LinearProgram, settings: SolverSettings, exact: bool, n: int, bases: int) -> None:
    """A size that cannot be reached, or a solver that is missing, is refused before any work is done."""
    program.require_agents(n)
    if exact and program.native is None:
        raise InputError(f"`exact=True` does not go with {program.name}, which a solver solves in floats")
    if exact and program.native is not None:
        limits.require(n, program.native.exact_limit, "n for `exact=True`", "leave `exact` out")
    if not program.native or (not settings.native and (not settings.auto or settings.options)):
        from pyomo_poa.solving.session import Session

        Session(settings)
        program.require_size(n, bases, lazy=True)


def _needs_solver(
    program: LinearProgram, problem: Problem, solved: Solution, settings: SolverSettings
) -> bool:
    if solved.certificate.degenerate or settings.native:
        return False
    small = problem.n * problem.bases <= program.auto_up_to and not solved.problem.exact
    return small or not settings.auto or bool(settings.options)
