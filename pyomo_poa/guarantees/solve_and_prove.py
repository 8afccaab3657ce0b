"""The path of every `evaluate` and `design`: the proof first, then the solver that must agree with it.

Pyomo is slow to load, and the native solver does without it. So its modules are imported where a solver runs.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.origin import ProgramKey
from pyomo_poa.formulations.program_lookup import linear_program
from pyomo_poa.formulations.program_table import EVALUATE
from pyomo_poa.formulations.program_types import LinearProgram
from pyomo_poa.guarantees.result import Result, proved_result
from pyomo_poa.native.evaluation import degenerate_certificate
from pyomo_poa.native.methods import DESIGN, solve_certified
from pyomo_poa.problems.making import ProblemFactory
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.support import limits
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

if TYPE_CHECKING:
    from pyomo.environ import ConcreteModel

Constraints = Callable[["ConcreteModel"], object] | None


def solve_and_prove(
    program_name: str,
    factory: ProblemFactory,
    *,
    settings: SolverSettings,
    behaviour: Behaviour,
    form: str = "full",
    exact: bool = False,
    constraints: Constraints = None,
) -> Result:
    """Solve a program, such as "design", or the concept's own version of it, and return the proved answer.

    The native solver finds the answer and its certificate. If a Pyomo solver runs too, it must reach the
    same PoA. Where the native solver does not cover a design, the mechanism is the Pyomo solver's, and the
    PoA of that mechanism is proved.
    """
    program = linear_program(ProgramKey(program_name, form, concept=behaviour.concept))
    make_program_problem = partial(factory, bases_only=program.designs, behaviour=behaviour)
    require_solvable = partial(_require_solvable, program, settings, exact)
    problem = make_program_problem(exact=exact, check_size=require_solvable)
    problem = _accept(program, problem)

    if program.native is None:
        return _design_by_solver_alone(program, problem, settings, constraints)

    make_exact_problem = partial(make_program_problem, exact=True)
    proof = solve_certified(program.native, problem, make_exact_problem)
    if constraints is not None or not program.is_solved_by(proof):
        return _design_under_restriction(program, problem, proof, settings, constraints)
    if _needs_pyomo_solver(program, problem, proof, settings):
        return _confirm_with_solver(program, problem, proof, settings, asked_exact=exact)
    return proved_result(proof, program.form, "native", asked_exact=exact)


def _require_solvable(
    program: LinearProgram, settings: SolverSettings, exact: bool, n: int, bases: int
) -> None:
    """Raise for a size that cannot be reached, or a solver that is missing, before any work is done."""
    program.require_agents(n)
    if exact:
        if program.native is None:
            raise InputError(f"{program.name} is solved in floating point only; leave `exact` out")
        limits.require(n, program.native.exact_limit, "n for `exact=True`", "leave `exact` out")

    if program.native is None or _asks_for_pyomo_solver(settings):
        from pyomo_poa.solving.session import require_solver

        require_solver(settings)
        program.require_size(n, bases, lazy=True)


def _accept(program: LinearProgram, problem: Problem) -> Problem:
    """Return the problem as the program takes it, or raise if the conditions of its form do not hold."""
    evaluates_at_equilibrium = problem.behaviour.ordinary and not program.designs
    if evaluates_at_equilibrium and degenerate_certificate(problem) is not None:
        # This mechanism guarantees nothing. No program needs solving, so no form's conditions matter.
        return EVALUATE.validated_problem(problem)
    return program.validated_problem(problem)


def _asks_for_pyomo_solver(settings: SolverSettings) -> bool:
    """Return whether the user named a Pyomo solver, or gave options for one."""
    if settings.is_auto:
        return bool(settings.options)
    return not settings.is_native


def _needs_pyomo_solver(
    program: LinearProgram, problem: Problem, proof: Solution, settings: SolverSettings
) -> bool:
    """Return whether a Pyomo solver is to confirm the proof. "auto" takes one if that is quick."""
    if proof.certificate.degenerate or settings.is_native:
        return False
    if _asks_for_pyomo_solver(settings):
        return True
    is_small = problem.n * problem.bases <= program.max_size_for_highs
    return is_small and not proof.problem.exact


def _confirm_with_solver(
    program: LinearProgram, problem: Problem, proof: Solution, settings: SolverSettings, *, asked_exact: bool
) -> Result:
    """Return the proved answer, once a solver has reached it too. Under "auto", a failure is only a note."""
    from pyomo_poa.guarantees.attempts import solve_until_checked

    try:
        confirmed = solve_until_checked(program, problem.in_floats(), settings, proof=proof)
    except SolverError as error:
        if not settings.is_auto:
            raise SolverError(f'{error}. Use `solver="native"`, which solves this problem') from error
        result = proved_result(proof, program.form, "native", asked_exact=asked_exact)
        failure_note = f"{error}; the native solver answered instead."
        return replace(result, notes=(failure_note, *result.notes))
    return proved_result(proof, program.form, confirmed.solver, confirmed.run, asked_exact=asked_exact)


def _design_under_restriction(
    program: LinearProgram,
    problem: Problem,
    proof: Solution,
    settings: SolverSettings,
    constraints: Constraints,
) -> Result:
    """Return a solver's design under added constraints, or in a form that leaves out the proved optimum."""
    if problem.exact or settings.is_native:
        if constraints:
            restriction = "added constraints"
        else:
            restriction = f"the {program.form} design of this basis"
        raise InputError(
            f"the native solver and `exact=True` do not support {restriction}; "
            'use `solver="highs"`, and leave `exact` out'
        )

    from pyomo_poa.guarantees.attempts import solve_until_checked

    return solve_until_checked(program, problem.in_floats(), settings, proof=proof, constraints=constraints)


def _design_by_solver_alone(
    program: LinearProgram, problem: Problem, settings: SolverSettings, constraints: Constraints
) -> Result:
    """Return a solver's design, for a program that the native solver has no method for."""
    from pyomo_poa.guarantees.attempts import solve_until_checked

    min_poa = problem.behaviour.min_poa
    if min_poa > 0:
        _, best_poa = solve_certified(DESIGN, problem).certificate.bounds()
        if min_poa > best_poa:
            raise InputError(
                f"`min_poa` is {min_poa:.9g}, above the best PoA of any mechanism, {best_poa:.9g}"
            )
    return solve_until_checked(program, problem, settings, proof=None, constraints=constraints)
