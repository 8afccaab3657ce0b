"""Our Pyomo models in a user's hands: build one, change it, solve it."""

from dataclasses import replace
from functools import partial
from typing import Any

from pyomo.core.base.block import BlockData

from pyomo_poa.analysis import mips
from pyomo_poa.analysis.judging import judge
from pyomo_poa.errors import InputError
from pyomo_poa.formulations import building
from pyomo_poa.formulations.origin import GameOrigin, Model, Recipe, origin_of
from pyomo_poa.formulations.programs import (
    GameProgram,
    allocation_program,
    find,
    forms_of,
    game_program,
    linear_program,
)
from pyomo_poa.formulations.scaling import rescale_when_filled
from pyomo_poa.games.rules import Rules
from pyomo_poa.inputs.problems import make_problem
from pyomo_poa.solving.generation import solve_rows
from pyomo_poa.solving.inspection import Changes, alteration, require_untransformed
from pyomo_poa.solving.interfaces.base import imported_suffixes
from pyomo_poa.solving.loading import solve_natively
from pyomo_poa.solving.matrix import objective_of
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.results import read_results, solver_name
from pyomo_poa.solving.session import Session, is_mip, run_of, warn_of_unfilled
from pyomo_poa.solving.settings import Options, Settings
from pyomo_poa.theory.behaviour import EQUILIBRIUM, Behaviour

_PLAIN_SPREAD = 1e4  # of a basis, beyond which a model is scaled by default


def abstract_model(program: str, *, form: str = "full", layout: str = "basis") -> Model:
    """The AbstractModel of a program, to be filled from data. docs/models.md lists them."""
    record = find(program, form)
    scaled = layout == "latencies" and not isinstance(record, GameProgram)
    model = building.model_of(
        record.recipe()._replace(layout=layout) if layout != "basis" else record.recipe()
    ).clone()
    if scaled:
        rescale_when_filled(model)
    return model


def build_model(
    program: str,
    problem: Any,
    mechanism: Any = None,
    *,
    n: int | None = None,
    form: str = "full",
    lazy: bool = False,
    scaled: bool | None = None,
    concept: str = EQUILIBRIUM,
    epsilon: Any = 0,
    min_poa: float | None = None,
) -> Model:
    """An instance of a program, for a basis, a Problem or a Game.

    A `lazy` instance holds only its first rows, and `solve` adds the rest as they are needed. In a
    `scaled` one, the variables are expressions in well-chosen units. By default, steep bases are scaled.
    """
    behaviour = Behaviour.of(concept, epsilon, min_poa)
    if isinstance(record := forms_of(program)["full"], GameProgram):
        if behaviour.concept not in (EQUILIBRIUM, *record.concepts):
            raise InputError(f"{program} has no program for the concept {behaviour.concept}")
        payoffs = (None, mechanism) if getattr(problem, "congested", False) else (mechanism, None)
        rules = Rules.of(problem, None, *payoffs, strategic=record.equilibria, behaviour=behaviour)
        return building.build_game(game_program(Recipe(program, form)), rules, scaled=bool(scaled))
    linear = linear_program(Recipe(program, form, concept=behaviour.concept))
    if linear.concept != behaviour.concept:  # which the name gave
        behaviour = Behaviour.of(linear.concept)
    admit = partial(linear.require_size, lazy=lazy)
    stated = make_problem(
        problem, mechanism, n, kind=None, designs=linear.designs, admit=admit, behaviour=behaviour
    )
    stated = linear.accept(stated).in_floats()
    if scaled is None:
        steep = stated.t is not None or bool((stated.w.max(1) > _PLAIN_SPREAD * stated.w.min(1)).any())
        scaled = steep and linear.native is not None
    return building.build(linear, stated, lazy=lazy, scaled=scaled)


def solve(
    instance: Model, *, solver: str = "auto", solver_options: Options = None, time_limit: float | None = None
) -> Any:
    """Solve any Pyomo instance, load its variables, and check them outside the solver.

    Our linear programs give a Result, and our MIPs an Optimum. An altered design gives the solver's
    mechanism with its proved PoA. Anything else gives a SolverRun, whose constraints were rechecked.
    """
    _require_instance(instance)
    settings, origin = Settings(solver, solver_options, time_limit), origin_of(instance)
    if settings.native:
        return replace(answer(instance, solve_natively(instance)), solver="native")
    session, changes = Session(settings), Changes() if origin is None else alteration(instance)
    program = allocation_program(origin.recipe) if isinstance(origin, GameOrigin) else None
    if not isinstance(origin, GameOrigin) or program is None or changes.edited:
        return judge(instance, solve_rows(session, instance), changes)
    if changes.added:
        return judge(instance, mips.solve_instance(session, instance), changes)
    found = mips.solve_game(program, origin.rules, session)
    program.load(instance, origin.rules.game.choice(found.allocation))
    warn_of_unfilled(imported_suffixes(instance), f"{found.solver} on a MIP")
    return found


def answer(instance: Model, results: Any) -> Any:
    """Check and report, as `solve` does, the `results` of a solver that you ran on one of our instances."""
    if not isinstance(instance, BlockData) or origin_of(instance) is None:
        raise InputError("this is not an instance of one of pyomo_poa's models")
    _require_instance(instance)
    with quiet():
        reply = read_results(instance, results, is_mip(instance), maybe_loaded=True)
    return judge(instance, run_of(solver_name(results), reply, instance), alteration(instance))


def _require_instance(instance: Model) -> None:
    if not isinstance(instance, BlockData) or not instance.parent_component().is_constructed():
        raise InputError("expected a Pyomo instance, as from build_model or create_instance")
    require_untransformed(instance)
    objective_of(instance)
