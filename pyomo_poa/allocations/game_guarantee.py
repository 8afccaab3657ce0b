"""The guarantee that holds in one game: that of its bases and mechanisms, for its number of agents."""

import math
from typing import NamedTuple

import numpy as np

from pyomo_poa.allocations.dynamics import Dynamics
from pyomo_poa.errors import PoaError
from pyomo_poa.formulations.program_lookup import find_program
from pyomo_poa.formulations.program_table import EVALUATE
from pyomo_poa.formulations.program_types import LinearProgram
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.native.methods import solve_certified
from pyomo_poa.support import limits
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.concepts import EQUILIBRIUM, Concept
from pyomo_poa.theory.problem import Problem


class Guarantee(NamedTuple):
    ratio: float | None  # to the optimum
    notes: tuple[str, ...] = ()  # why there is none, or what it is for


def poa_for(problem: Problem, concept: Concept = EQUILIBRIUM) -> float:
    """Return the guarantee of a concept for a problem. It is NaN if a basis has a zero.

    The theory leaves such bases out. A concept with no program of its own has the ordinary PoA.
    """
    if not problem.w.all():
        return math.nan
    program = find_program(concept.programs.get(EVALUATE.name, EVALUATE.name))
    assert isinstance(program, LinearProgram)
    assert program.native is not None
    return float(solve_certified(program.native, problem).certificate.poa)


def guarantee_at_equilibrium(compiled_game: CompiledGame) -> Guarantee:
    """Return the PoA under the behaviour that the game was compiled for, or the reason why there is none."""
    problem = compiled_game.problem
    poa = poa_for(problem, problem.behaviour.concept)
    if math.isnan(poa):
        return _no_guarantee(_describe_zero_in_basis(compiled_game))
    if math.isinf(poa):
        return _no_guarantee("agents pay nothing at some load, so the PoA is unbounded")
    return Guarantee(poa)


def guarantee_after(dynamics: Dynamics, compiled_game: CompiledGame) -> Guarantee:
    """Return the guarantee for wherever these dynamics end, or the reason why there is none."""
    if dynamics.concept.is_equilibrium:
        return guarantee_at_equilibrium(compiled_game)
    problem = compiled_game.problem
    if not problem.w.all():
        return _no_guarantee(_describe_zero_in_basis(compiled_game))

    caveat = f"{dynamics.noun} need not end in an equilibrium"
    try:
        dynamics.concept.check_problem(problem)
        limits.require(problem.n, dynamics.guarantee_up_to, "the number of agents", "`evaluate` goes further")
        ratio = poa_for(problem, dynamics.concept)
    except PoaError as error:
        return Guarantee(None, notes=(f"{caveat}, and no guarantee is given: {error}.",))
    return Guarantee(ratio, notes=(f"{caveat}, so the guarantee is that after {dynamics.noun}.",))


def _no_guarantee(cause: str) -> Guarantee:
    return Guarantee(None, notes=(f"no guarantee is given: {cause}.",))


def _describe_zero_in_basis(compiled_game: CompiledGame) -> str:
    """Name the first zero among the bases, by its load and a resource that has that basis."""
    game = compiled_game.game
    basis, position = np.argwhere(compiled_game.problem.w == 0)[0]
    resource = game.resources[np.argmax(compiled_game.basis_of == basis)]
    noun = game.game_class.basis_noun
    return f"the theory needs a positive {noun}, and that of {quoted(resource)} is 0 at j = {position + 1}"
