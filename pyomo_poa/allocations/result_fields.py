"""From a compiled game's choices and welfares to the fields of a result, as a user sees them."""

from typing import Any

from pyomo_poa.allocations.results import GameResult, Optimum
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.fingerprint import fingerprint
from pyomo_poa.games.game import ByName
from pyomo_poa.games.search.anytime import PRICE_STEPS, AnytimeSearch
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.problems.input_types import Tabular
from pyomo_poa.solving.status import Status
from pyomo_poa.support.files import PathLike
from pyomo_poa.theory.mechanisms import OPTIMAL
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.specs import normalise_name

AllocationInput = ByName | GameResult | Tabular | PathLike  # the forms in which a user gives an allocation

VEHICLE_TARGET_NOTE = (
    "under vehicle-target:P, the welfare is the expected value divided by P. "
    "Use detection:P for the expected value itself."
)
OPTIMAL_MECHANISM_NOTE = (
    'the mechanism "optimal" has the best worst case over all games. '
    "It need not be the best mechanism for a particular game."
)
OPTIMAL_TOLL_NOTE = (
    'the toll "optimal" has the best worst case over all games. '
    "It need not be the best toll for a particular game, and can even do worse than no toll."
)


def to_user_sign(compiled_game: CompiledGame, welfare: float) -> float:
    """Return a compiled game's welfare as a user sees it: a cost becomes positive again."""
    return compiled_game.sense * float(welfare) + 0.0  # adding 0 turns -0.0 into 0.0


def allocation_fields(compiled_game: CompiledGame, choice: Array) -> dict[str, Any]:
    """Return the fields that an Optimum and an Equilibrium share."""
    fields: dict[str, Any] = {
        "welfare": None,
        "cost": None,
        "allocation": compiled_game.game.allocation(choice),
        "actions": compiled_game.game.actions(choice),
        "basis": compiled_game.basis_override,
        "game_fingerprint": fingerprint(compiled_game),
    }
    fields[compiled_game.sense.objective] = to_user_sign(compiled_game, total_welfare(compiled_game, choice))
    return fields


def price_fields(search: AnytimeSearch) -> dict[str, Any]:
    """Return the search's prices by resource, and the bound that they prove."""
    compiled_game = search.compiled_game
    prices = search.merging.share_out(search.lagrangian.prices)
    prices = compiled_game.sense * prices + 0.0  # as in `to_user_sign`
    return {
        "prices": dict(zip(compiled_game.game.resources, prices.tolist(), strict=True)),
        "price_bound": to_user_sign(compiled_game, search.lagrangian.bound),
    }


def proved_share_fields(compiled_game: CompiledGame, choice: Array, seed: int) -> dict[str, Any]:
    """Return prices, the bound on the optimum that they prove, and the share of it that this choice has."""
    search = AnytimeSearch(compiled_game, seed, start=choice)
    search.improve_prices(max_steps=PRICE_STEPS, should_stop=lambda: search.has_stalled)
    fields = price_fields(search)

    bound = fields["price_bound"]
    share = None
    if bound != 0:
        share = to_user_sign(compiled_game, total_welfare(compiled_game, choice)) / bound
    return {**fields, "bound": bound, "share": share}


def optimum_result(
    compiled_game: CompiledGame,
    choice: Array,
    *,
    bound: float,
    status: Status,
    solver: str,
    notes: tuple[str, ...] = (),
) -> Optimum:
    """Return the Optimum for a choice and a bound on the compiled game's welfare."""
    return Optimum(
        **allocation_fields(compiled_game, choice),
        bound=to_user_sign(compiled_game, bound),
        status=status,
        solver=solver,
        notes=(*notes, *basis_notes(compiled_game)),
    )


def optimal_payoff_notes(compiled_game: CompiledGame, label: str = OPTIMAL) -> tuple[str, ...]:
    """Return what "optimal" means, if a mechanism or a toll of this game was given by that name.

    `label` is the name under which the user sees it.
    """
    payoffs = compiled_game.problem.payoff_items or ()
    names = {payoff for payoff in payoffs if isinstance(payoff, str)}
    if OPTIMAL not in map(normalise_name, names):
        return ()
    note = OPTIMAL_MECHANISM_NOTE
    if compiled_game.game.game_class.has_latencies:
        note = OPTIMAL_TOLL_NOTE
    return (note.replace(f'"{OPTIMAL}"', f'"{label}"'),)


def basis_notes(compiled_game: CompiledGame) -> tuple[str, ...]:
    """Return what a reader of any welfare in this game should know about its bases."""
    if any(normalise_name(spec).startswith("vehicle-target") for spec in compiled_game.specs):
        return (VEHICLE_TARGET_NOTE,)
    return ()
