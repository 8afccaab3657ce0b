"""An instance of one of our programs, for a user to extend, solve or export."""

from __future__ import annotations

from functools import partial

import pyomo.environ as pyo

from pyomo_poa.errors import InputError
from pyomo_poa.formulations import building
from pyomo_poa.formulations.origin import ProgramKey
from pyomo_poa.formulations.program_lookup import forms_of, game_program, linear_program
from pyomo_poa.formulations.program_types import GameProgram, LinearProgram
from pyomo_poa.formulations.scaling import is_steep
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import make_problem
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.user_numbers import Real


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
    """Return a Pyomo instance of a program, to extend, solve or export.

    Parameters
    ----------
    program
        The name of the program, such as "evaluate", "design", "primal", "constant-tolls" or "optimum".
    problem
        A basis in any form that `evaluate` takes, a `congestion_problem`, or a Game.
    mechanism
        The mechanism or toll, for a program that evaluates one.
    form
        The form of a linear program: "full", "reduced" (for a concave w) or "covering" (for a constant w).
    lazy
        Use row generation: start with a few rows, and let `solve` add others as they are needed.
    scaled
        Rescale the variables for numerical stability, which turns each into an expression. By default, this
        is done if a basis or latency spans many orders of magnitude.

    Examples
    --------
    >>> import pyomo.environ as pyo
    >>> m = poa.build_model("design", [1, 1, 1])
    >>> m.generous = pyo.Constraint(expr=m.f[2] >= 0.9 * m.f[1])
    >>> round(poa.solve(m).poa, 6)
    0.454545
    """
    behaviour = Behaviour.of(concept, epsilon, min_poa)
    full_form = forms_of(program)["full"]
    if not isinstance(full_form, GameProgram):
        program_key = ProgramKey(program, form, concept=behaviour.concept)
        return _build_linear_program(
            program_key, problem, mechanism, n=n, behaviour=behaviour, lazy=lazy, scaled=scaled
        )

    if not behaviour.ordinary and behaviour.concept.game_program != full_form.name:
        raise InputError(f"the program {program} does not support the concept {behaviour.concept.name}")
    compiled_game = _compile_game(
        problem, mechanism, with_payoffs=full_form.needs_mechanism, behaviour=behaviour
    )
    program_record = game_program(ProgramKey(program, form))
    return building.build_game_instance(program_record, compiled_game, scaled=bool(scaled))


def _build_linear_program(
    program_key: ProgramKey,
    basis: Values | Game,
    mechanism: Values | None,
    *,
    n: int | None,
    behaviour: Behaviour,
    lazy: bool,
    scaled: bool | None,
) -> pyo.ConcreteModel:
    """Return an instance of a program for the PoA."""
    program = linear_program(program_key)
    if program.concept != behaviour.concept:  # a name such as "one-round-design" brings its own concept
        behaviour = Behaviour.of(program.concept.name)
    require_size = partial(_require_size, program, lazy=lazy)
    problem = make_problem(
        basis,
        mechanism,
        n,
        basis_symbol=None,
        bases_only=program.designs,
        check_size=require_size,
        behaviour=behaviour,
    )
    require_size(problem.n, problem.bases)  # one SPEC may have given several bases
    problem = program.validated_problem(problem).in_floats()
    if scaled is None:  # the units of a scaled model come from the native solution
        scaled = is_steep(problem) and program.native is not None
    return building.build_instance(program, problem, lazy=lazy, scaled=scaled)


def _require_size(program: LinearProgram, n: int, bases: int, *, lazy: bool) -> None:
    """Raise for a model that is too large, with advice for a user who wants the model itself."""
    if lazy:
        program.require_size(n, bases, lazy=True)
        return
    advice = "use a smaller `n`"
    if program.form == "full" and bases == 1 and "reduced" in forms_of(program.name):
        advice += ", or another `form` if the basis allows one"
    advice += f". To solve the problem without a model, use {program.native_call}"
    program.require_all_rows(n, bases, advice)


def _compile_game(
    game: Values | Game, payoff: Values | None, *, with_payoffs: bool, behaviour: Behaviour
) -> CompiledGame:
    """Compile a game with the payoff, which is a toll in a congestion game, and a mechanism in any other."""
    if isinstance(game, Game) and game.game_class.has_latencies:
        return CompiledGame.of(game, toll=payoff, with_payoffs=with_payoffs, behaviour=behaviour)
    return CompiledGame.of(game, mechanism=payoff, with_payoffs=with_payoffs, behaviour=behaviour)
