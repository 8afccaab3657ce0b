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
from pyomo_poa.games.problem_blocks import GameProblem
from pyomo_poa.native.basis_generation import poa_of_many_bases
from pyomo_poa.native.methods import NativeMethod, solve_certified
from pyomo_poa.support import limits
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.concepts import EQUILIBRIUM, Concept
from pyomo_poa.theory.problem import Problem


class Guarantee(NamedTuple):
    ratio: float | None  # to the optimum
    notes: tuple[str, ...] = ()  # why there is none, or what it is for


def poa_for(problem: Problem | GameProblem, concept: Concept = EQUILIBRIUM) -> float:
    """Return the guarantee of a concept for a problem. It is NaN if a basis has a zero.

    The theory leaves such bases out. A concept with no program of its own has the ordinary PoA.
    """
    if isinstance(problem, GameProblem):
        if not all(w.all() for w in problem.basis_blocks(problem.n)):
            return math.nan
        return _poa_of_positive_bases(problem, concept, likely_worst=[0])
    if not problem.w.all():
        return math.nan
    return float(solve_certified(_evaluation_for(concept), problem).certificate.poa)


def guarantee_at_equilibrium(compiled_game: CompiledGame) -> Guarantee:
    """Return the PoA under the behaviour that the game was compiled for, or the reason why there is none."""
    if compiled_game.has_zero_in_basis:
        return _no_guarantee(_describe_zero_in_basis(compiled_game))
    problem = compiled_game.problem
    if compiled_game.tables.block_poas:  # a design splits by basis
        return Guarantee(problem.sense.worst(compiled_game.tables.block_poas))
    poa = _poa_of_positive_bases(problem, problem.behaviour.concept, _likely_worst_rows(compiled_game))
    if math.isinf(poa):
        return _no_guarantee("agents pay nothing at some load, so the PoA is unbounded")
    return Guarantee(poa)


def guarantee_after(dynamics: Dynamics, compiled_game: CompiledGame) -> Guarantee:
    """Return the guarantee for wherever these dynamics end, or the reason why there is none."""
    if dynamics.concept.is_equilibrium:
        return guarantee_at_equilibrium(compiled_game)
    problem = compiled_game.problem
    if compiled_game.has_zero_in_basis:
        return _no_guarantee(_describe_zero_in_basis(compiled_game))

    caveat = f"{dynamics.noun} need not end in an equilibrium"
    try:
        dynamics.concept.check_problem(problem.select(problem.block_rows[0]))
        limits.require(problem.n, dynamics.guarantee_up_to, "the number of agents", _advice_for(problem.n))
        ratio = _poa_of_positive_bases(problem, dynamics.concept, _likely_worst_rows(compiled_game))
    except PoaError as error:
        return Guarantee(None, notes=(f"{caveat}, and no guarantee is given: {error}.",))
    return Guarantee(ratio, notes=(f"{caveat}, so the guarantee shown is the one after {dynamics.noun}.",))


def _advice_for(n: int) -> str:
    """Return how to get a guarantee for more agents than a game's result computes one for."""
    if n <= limits.ONE_ROUND_AGENTS:
        return "`evaluate` gives it, with the concept one-round"
    return "the dynamics best-response have a guarantee for any number of agents"


def _evaluation_for(concept: Concept) -> NativeMethod:
    program = find_program(concept.programs.get(EVALUATE.name, EVALUATE.name))
    assert isinstance(program, LinearProgram)
    assert program.native is not None
    return program.native


def _poa_of_positive_bases(problem: GameProblem, concept: Concept, likely_worst: list[int]) -> float:
    """Return the guarantee for all n agents and all the rows, whatever loads the game's actions allow."""
    method = _evaluation_for(concept)
    if problem.is_one_block:
        return float(solve_certified(method, problem.select(problem.block_rows[0])).certificate.poa)
    return float(poa_of_many_bases(method, problem.select, problem.block_rows, likely_worst))


def _likely_worst_rows(compiled_game: CompiledGame) -> list[int]:
    """Return the rows whose bases grow the least and the most. Within one family, those tend to decide."""
    tables = compiled_game.tables
    growth = np.log(tables.facts.last_w) - np.log(tables.at_load_one(tables.w))
    return sorted({int(growth.argmin()), int(growth.argmax())})


def _no_guarantee(cause: str) -> Guarantee:
    return Guarantee(None, notes=(f"no guarantee is given: {cause}.",))


def _describe_zero_in_basis(compiled_game: CompiledGame) -> str:
    """Name the first zero among the bases, by its load and a resource that has that basis."""
    game = compiled_game.game
    first_zero = compiled_game.tables.facts.first_zero
    basis = np.flatnonzero(first_zero)[0]
    resource = game.resources[np.argmax(compiled_game.basis_of == basis)]
    noun = game.game_class.basis_noun
    return (
        f"the theory needs a positive {noun}, and that of {quoted(resource)} is 0 at j = {first_zero[basis]}"
    )
