"""Our Pyomo models in a user's hands: build one, change it, solve it."""

from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.analysis import crosscheck, mips
from pyomo_poa.analysis.driver import remarks
from pyomo_poa.analysis.game_results import Optimum
from pyomo_poa.analysis.result import Result
from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations import catalogue
from pyomo_poa.formulations.data import DESIGNS, Model, Recipe, layout_of
from pyomo_poa.formulations.optimum import optimum_choice
from pyomo_poa.formulations.worst_equilibrium import equilibrium_choice
from pyomo_poa.games.rules import Rules
from pyomo_poa.solving import generation
from pyomo_poa.solving.inspection import alteration, violation
from pyomo_poa.solving.loading import solve_natively
from pyomo_poa.solving.session import Session, loaded_objective, objective_of, reported
from pyomo_poa.solving.settings import Options, Settings, SolverRun, Status
from pyomo_poa.theory.conditions import allows
from pyomo_poa.theory.native.certified import solve_certified
from pyomo_poa.theory.statement import remake_problem

_PLAIN_SPREAD = 1e4  # of a basis, beyond which a model is scaled by default


def abstract_model(program: str, *, form: str = "full", layout: str = "basis") -> Model:
    """The AbstractModel of a program, to be filled from data. docs/models.md lists them."""
    return catalogue.model_of(Recipe(program, form, layout, scaled=layout == "latencies"))


def build_model(
    program: str,
    problem: Any,
    mechanism: Any = None,
    *,
    n: int | None = None,
    form: str = "full",
    lazy: bool = False,
    scaled: bool | None = None,
) -> Model:
    """An instance of a program, for a basis, a Problem or a Game.

    A `lazy` instance holds only its first rows, and `solve` adds the rest as they are needed. In a
    `scaled` one, the variables are expressions in well-chosen units. By default, steep bases are scaled.
    """
    if program in catalogue.GAME_PROGRAMS:
        rules = Rules.of(problem, None, mechanism, strategic=program != "optimum")
        return catalogue.instantiate_game(Recipe(program, form, scaled=bool(scaled)), rules)
    stated = remake_problem(problem, mechanism, n)
    if program in DESIGNS:
        stated = stated.without_mechanism()
    elif stated.f is None and program in catalogue.MODELS:
        raise InputError(f"the program {program} needs a mechanism, such as equal-share")
    if scaled is None:
        scaled = stated.t is not None or bool((stated.w.max(1) > _PLAIN_SPREAD * stated.w.min(1)).any())
    return generation.build(Recipe(program, form, layout_of(stated), scaled), stated, lazy)


def solve(
    instance: Model, *, solver: str = "auto", solver_options: Options = None, time_limit: float | None = None
) -> Any:
    """Solve any Pyomo instance, load its variables, and check them outside the solver.

    Our linear programs give a Result, and the optimum MIP an Optimum. An altered design gives the solver's
    mechanism with its proved PoA. Anything else gives a SolverRun, whose constraints were rechecked.
    """
    if not isinstance(instance, pyo.Block) or not instance.is_constructed():
        raise InputError("expected a Pyomo instance, as from build_model or create_instance")
    objective_of(instance)
    settings, recipe = Settings(solver, solver_options, time_limit), getattr(instance, "recipe", None)
    if settings.native:
        return replace(answer(instance, solve_natively(instance)), solver="native")
    session = Session(settings)
    if recipe is not None and recipe.program not in catalogue.GAME_PROGRAMS:
        return _checked(instance, generation.solve_rows(session, instance))
    if recipe is not None and recipe.program == "optimum" and alteration(instance) is None:
        found = mips.solve_optimum(session, instance)
        return Optimum(found.welfare, instance.rules.game.allocation(found.choice), *found[2:])
    discrete = any(not variable.is_continuous() for variable in instance.component_data_objects(pyo.Var))
    return _checked(instance, session.solve(instance, mip=discrete))


def answer(instance: Model, results: Any) -> Any:
    """Check and report, as `solve` does, the `results` of a solver that you ran on one of our instances."""
    if not hasattr(instance, "recipe"):
        raise InputError("this is not an instance of one of pyomo_poa's models")
    name = results.solver.name if isinstance(results.solver.name, str) else "the solver"
    mip = instance.recipe.program in catalogue.GAME_PROGRAMS
    return _checked(instance, reported(name, results, instance, loaded_objective(instance), mip))


def _checked(instance: Model, run: SolverRun) -> Any:
    recipe = getattr(instance, "recipe", None)
    if recipe is None or recipe.program in catalogue.GAME_PROGRAMS:
        return _allocation(instance, run) if recipe else _feasible(instance, run)
    proved, altered = solve_certified(recipe.program, instance.problem), alteration(instance) is not None
    if altered and recipe.program not in DESIGNS:
        return _feasible(instance, run)
    if proved.certificate.degenerate:
        result = Result(proved.problem, proved.certificate, recipe.form, "none")
    elif altered or (recipe.form == "reduced" and not allows("reduced", proved.problem)):
        return crosscheck.restricted(
            proved, instance, crosscheck.read_run(instance, run), constrained=altered
        )
    else:
        result = crosscheck.confirmed(proved, instance, crosscheck.read_run(instance, run))
    return replace(result, notes=tuple(remarks(proved, asked_exact=False)))


def _feasible(instance: Model, run: SolverRun) -> SolverRun:
    if run.status not in (Status.TIME_LIMIT, Status.FEASIBLE) or run.objective is None:
        crosscheck.require_optimal(run)
    if (broken := violation(instance)) is not None:
        raise SolverError(f"{run.solver} failed the check: its answer breaks {broken}")
    return run if hasattr(instance, "rules") else replace(run, bound=None)


def _allocation(instance: Model, run: SolverRun) -> Any:
    """The allocation in a game's MIP that a user altered or solved."""
    run, optimum = _feasible(instance, run), instance.recipe.program == "optimum"
    choice = (optimum_choice if optimum else equilibrium_choice)(instance)
    if choice is None:
        raise SolverError(f"{run.solver} failed the check: its answer is no allocation")
    if not optimum:
        mips.require_equilibrium(instance.rules, choice, run)
    welfare, allocation = mips.total(instance.rules, choice), instance.rules.game.allocation(choice)
    proved = run.status is Status.OPTIMAL and mips.closed(run)
    status = Status.FEASIBLE if run.status is Status.OPTIMAL and not proved else run.status
    bound = welfare if proved else mips.ceiling(instance) if optimum else 0.0
    return Optimum(welfare, allocation, bound, status, run.solver)
