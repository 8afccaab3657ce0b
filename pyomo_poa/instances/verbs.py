"""Our Pyomo models in a user's hands: build one, change it, solve it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import pyomo.environ as pyo
from pyomo.core.base.block import BlockData

from pyomo_poa.allocations import mips
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import InputError
from pyomo_poa.formulations import building
from pyomo_poa.formulations.origin import GameOrigin, Model, ProgramKey, origin_of
from pyomo_poa.formulations.programs import (
    GameProgram,
    allocation_program,
    find_program,
    forms_of,
    game_program,
    linear_program,
)
from pyomo_poa.formulations.scaling import rescale_when_filled
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.guarantees.result import Result
from pyomo_poa.instances.judging import judge
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import make_problem
from pyomo_poa.solving.changes import Changes, changes_from_original, require_untransformed
from pyomo_poa.solving.interfaces.base import imported_suffixes
from pyomo_poa.solving.matrix import objective_of
from pyomo_poa.solving.native_solution import solve_natively
from pyomo_poa.solving.pyomo_results import read_results, solver_name
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.row_generation import solve_rows
from pyomo_poa.solving.session import Session, clear_old_results, run_of, warn_of_unfilled
from pyomo_poa.solving.settings import SolverOptions, SolverRun, SolverSettings
from pyomo_poa.solving.supported_components import is_mip, require_supported
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.numbers import Real

_PLAIN_SPREAD = 1e4  # of a basis, beyond which a model is scaled by default


@documented
def abstract_model(program: str, *, form: str = "full", layout: str = "basis") -> pyo.AbstractModel:
    """A copy of the AbstractModel in a program's file, to be filled from data.

    Parameters
    ----------
    program
        "evaluate", "design", "primal", "constant-tolls", "optimum", or another of docs/models.md.
    form
        "full", "reduced" or "covering".
    layout
        Of the data: "basis", "bases" or "latencies".

    Examples
    --------
    >>> data = {None: {"n": {None: 3}, "w": {1: 1, 2: 2, 3: 2}}}
    >>> round(poa.solve(poa.abstract_model("design").create_instance(data)).poa, 6)
    0.818182
    """
    record = find_program(program, form)
    scaled = layout == "latencies" and not isinstance(record, GameProgram)
    model = building.model_of(
        record.key()._replace(layout=layout) if layout != "basis" else record.key()
    ).clone()
    if scaled:
        rescale_when_filled(model)
    return model


@documented
def build_model(
    program: str,
    problem: Values | Game,
    mechanism: Values | None = None,
    *,
    n: int | None = None,
    form: str = "full",
    lazy: bool = False,
    scaled: bool | None = None,
    concept: str = EQUILIBRIUM.name,
    epsilon: Real = 0,
    min_poa: float | None = None,
) -> pyo.ConcreteModel:
    """A Pyomo instance of a program, to extend, solve or export.

    Parameters
    ----------
    program
        "evaluate", "design", "primal", "constant-tolls", "optimum", or another of docs/models.md.
    problem
        A basis in any form that `evaluate` takes, a `congestion_problem`, or a Game.
    mechanism
        The mechanism or toll, for a program that evaluates one.
    form
        "full", "reduced" or "covering".
    lazy
        Start with a few rows. `solve` adds the rest as they are needed.
    scaled
        Make each variable an expression in well-chosen units. By default, for steep bases and latencies.

    Examples
    --------
    >>> import pyomo.environ as pyo
    >>> m = poa.build_model("design", [1, 1, 1])
    >>> m.generous = pyo.Constraint(expr=m.f[2] >= 0.9 * m.f[1])
    >>> round(poa.solve(m).poa, 6)
    0.454545
    """
    behaviour = Behaviour.of(concept, epsilon, min_poa)
    if isinstance(record := forms_of(program)["full"], GameProgram):
        if not behaviour.ordinary and behaviour.concept.game_program != record.name:
            raise InputError(f"{program} has no program for the concept {behaviour.concept.name}")
        payoffs = (None, mechanism) if getattr(problem, "congested", False) else (mechanism, None)
        compiled_game = CompiledGame.of(
            problem, None, *payoffs, strategic=record.equilibria, behaviour=behaviour
        )
        return building.build_game_instance(
            game_program(ProgramKey(program, form)), compiled_game, scaled=bool(scaled)
        )
    linear = linear_program(ProgramKey(program, form, concept=behaviour.concept))
    if linear.concept != behaviour.concept:  # which the name gave
        behaviour = Behaviour.of(linear.concept.name)
    admit = partial(linear.require_size, lazy=lazy)
    stated = make_problem(
        problem, mechanism, n, kind=None, designs=linear.designs, admit=admit, behaviour=behaviour
    )
    stated = linear.accept(stated).in_floats()
    if scaled is None:
        steep = stated.t is not None or bool((stated.w.max(1) > _PLAIN_SPREAD * stated.w.min(1)).any())
        scaled = steep and linear.native is not None
    return building.build_instance(linear, stated, lazy=lazy, scaled=scaled)


@documented
def solve(
    instance: BlockData,
    *,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Result | Optimum | SolverRun:
    """Solve any Pyomo instance, load its variables, and check them outside the solver.

    Our linear programs give a Result, and our MIPs an Optimum. An altered design gives the solver's
    mechanism with its proved PoA. Anything else gives a SolverRun, whose constraints were rechecked.
    A component that a solver would leave out, such as a Disjunction, is refused until it is transformed.

    Parameters
    ----------
    instance
        As from `build_model` or `create_instance`, or a model of your own with ours inside.

    Examples
    --------
    >>> poa.solve(poa.build_model("evaluate", [1, 1], "equal-share"))
    <Result: poa=0.666666666667, n=2, form='full', solver='highs'>
    """
    _require_instance(instance)
    settings, origin = SolverSettings(solver, solver_options, time_limit), origin_of(instance)
    if settings.native:
        return replace(answer(instance, solve_natively(instance)), solver="native")
    session, changes = Session(settings), Changes() if origin is None else changes_from_original(instance)
    program = allocation_program(origin.program_key) if isinstance(origin, GameOrigin) else None
    if not isinstance(origin, GameOrigin) or program is None or changes.edited:
        return judge(instance, solve_rows(session, instance), changes)
    if changes.added:
        return judge(instance, mips.solve_instance(session, instance), changes)
    found = mips.solve_game(program, origin.compiled_game, session)
    program.load(instance, origin.compiled_game.game.choice(found.allocation))
    suffixes = imported_suffixes(instance)
    clear_old_results(suffixes)
    warn_of_unfilled(suffixes, f"{found.solver} on a MIP")
    return found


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
    _require_instance(instance)
    with quiet():
        reply = read_results(instance, results, is_mip(instance), maybe_loaded=True)
    return judge(instance, run_of(solver_name(results), reply, instance), changes_from_original(instance))


def _require_instance(instance: Model) -> None:
    if not isinstance(instance, BlockData) or not instance.parent_component().is_constructed():
        raise InputError("expected a Pyomo instance, as from build_model or create_instance")
    require_untransformed(instance)
    require_supported(instance)
    objective_of(instance)
