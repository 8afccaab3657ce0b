"""What every result for a game says: its figure, its allocation by name, its guarantee, and any notes."""

import math
from typing import Any

import numpy as np

from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import PoaError
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.fingerprint import fingerprint
from pyomo_poa.games.search.anytime import AnytimeSearch
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.native.methods import EVALUATION, ONE_ROUND_EVALUATION, solve_certified
from pyomo_poa.solving.settings import Status
from pyomo_poa.support import limits
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.bases import normalise_name
from pyomo_poa.theory.concepts import ONE_ROUND
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem

VEHICLE_TARGET = (
    "vehicle-target:P is the expected value divided by P, and so is this welfare; "
    "detection:P gives the expected value itself."
)


def to_user_sign(compiled_game: CompiledGame, welfare: float) -> float:
    """A welfare of the loops as a user sees it."""
    return compiled_game.sense * float(welfare) + 0.0


def allocation_fields(compiled_game: CompiledGame, choice: Array) -> dict[str, Any]:
    """The fields that an Optimum and an Equilibrium share."""
    value, game = to_user_sign(compiled_game, total_welfare(compiled_game, choice)), compiled_game.game
    figures = {"welfare": value} if compiled_game.sense > 0 else {"welfare": None, "cost": value}
    return figures | {
        "allocation": game.allocation(choice),
        "actions": game.actions(choice),
        "basis": compiled_game.basis_override,
        "game_fingerprint": fingerprint(compiled_game),
    }


def price_fields(search: AnytimeSearch) -> dict[str, Any]:
    """The prices, and the bound that they prove."""
    compiled_game, pricing = search.compiled_game, search.pricing
    prices = dict(
        zip(compiled_game.game.resources, (compiled_game.sense * pricing.prices + 0.0).tolist(), strict=True)
    )
    return {"prices": prices, "price_bound": to_user_sign(compiled_game, pricing.bound)}


def optimum_result(
    compiled_game: CompiledGame, choice: Array, bound: float, status: Status, solver: str
) -> Optimum:
    return Optimum(
        **allocation_fields(compiled_game, choice),
        bound=to_user_sign(compiled_game, bound),
        status=status,
        solver=solver,
        notes=basis_notes(compiled_game),
    )


def basis_notes(compiled_game: CompiledGame) -> tuple[str, ...]:
    specs = (spec for spec in compiled_game.specs if normalise_name(spec).startswith("vehicle-target"))
    return (VEHICLE_TARGET,) if any(specs) else ()


def poa_for(problem: Problem) -> float:
    """The PoA of a game's bases and mechanisms. NaN if a basis has a zero, which the theory leaves out."""
    return float(solve_certified(EVALUATION, problem).certificate.poa) if problem.w.all() else math.nan


def guarantee_with_notes(
    compiled_game: CompiledGame, dynamics: str = ""
) -> tuple[float | None, tuple[str, ...]]:
    """The PoA for the game's number of agents, or None and the reason."""
    poa = poa_for(compiled_game.problem)
    if math.isnan(poa):
        row, load = np.argwhere(compiled_game.problem.w == 0)[0]
        owner = compiled_game.game.resources[
            np.argmax(compiled_game.table_offsets == row * (compiled_game.problem.n + 2))
        ]
        what = "basis" if compiled_game.sense > 0 else "latency"
        cause = f"the theory needs a positive {what}, and that of {quoted(owner)} is 0 at j = {load + 1}"
        return None, (f"no guarantee is given: {cause}.",)
    if dynamics == ONE_ROUND.name:
        return _after_one_round(compiled_game.problem)
    if math.isinf(poa):
        return None, ("no guarantee is given: agents pay nothing at some load, so the PoA is unbounded.",)
    return poa, ()


def _after_one_round(problem: Problem) -> tuple[float | None, tuple[str, ...]]:
    try:
        ONE_ROUND.check_problem(problem)
        limits.require(
            problem.n, limits.ONE_ROUND_IN_A_GAME, "the number of agents", "`evaluate` goes further"
        )
        poa = float(solve_certified(ONE_ROUND_EVALUATION, problem).certificate.poa)
    except PoaError as error:
        return None, (f"one round need not end in an equilibrium, and no guarantee is given: {error}.",)
    return poa, ("one round need not end in an equilibrium, so the guarantee is that after one round.",)
