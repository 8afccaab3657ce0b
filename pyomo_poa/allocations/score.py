"""The verb `score`: the account of any allocation, by resource and by agent."""

from __future__ import annotations

import math
import warnings
from typing import Any

from pyomo_poa.allocations.agent_accounts import AgentAccounts, agent_accounts
from pyomo_poa.allocations.completion import Completion, complete, describe_left_out
from pyomo_poa.allocations.result_fields import (
    AllocationInput,
    allocation_fields,
    basis_notes,
    proved_share_fields,
)
from pyomo_poa.allocations.result_text import action_column
from pyomo_poa.allocations.score_result import ColumnsByName, Score
from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.games.builders.allocation_files import interpret_allocation
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.problems.input_types import Values
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.number_types import Array


@documented
def score(
    game: Game,
    allocation: AllocationInput,
    mechanism: Values | None = None,
    *,
    welfare: Values | None = None,
    toll: Values | None = None,
    bound: bool = False,
) -> Score:
    """Return the welfare or cost of an allocation, with a row for each resource and for each agent.

    An agent's `gain` is the most that it could gain by moving alone, or 0 if that is a rounding error.
    With no mechanism, `utility`, `gain` and `is_equilibrium` are missing. `help(Score)` gives the columns.

    Parameters
    ----------
    allocation
        A mapping or a Series from agents to their resources or their actions' names, a result, or a file
        or a DataFrame. Agents left out take their best responses, with a warning and a note.
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    bound
        Also prove a `bound` on the optimum. `share` is then the welfare or cost divided by that bound.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 10, "reef": 4}, boats, welfare="coverage")
    >>> result = poa.score(game, {"boat 1": "north", "boat 2": "south"}, "equal-share")
    >>> result.welfare, result.is_equilibrium
    (14.0, False)
    >>> result.agents
        agent action  utility  gain
    0  boat 1  north     10.0   0.0
    1  boat 2  south      4.0   1.0
    """
    has_payoffs = mechanism is not None or not _lacks_mechanism(game, welfare)
    compiled_game = CompiledGame.of(
        game, welfare=welfare, mechanism=mechanism, toll=toll, with_payoffs=has_payoffs
    )
    choice, notes = _read_whole_choice(compiled_game, allocation, has_payoffs=has_payoffs)

    fields = allocation_fields(compiled_game, choice)
    if bound:
        fields |= proved_share_fields(compiled_game, choice, seed=0)

    accounts = None
    is_equilibrium = None
    if has_payoffs:
        _require_finite_payoffs(compiled_game)
        accounts = agent_accounts(compiled_game, choice)
        is_equilibrium = not accounts.would_move.any()

    resource_columns = _resource_columns(compiled_game, choice)
    actions = action_column(fields["allocation"], fields["actions"])
    return Score(
        **fields,
        revenue=_revenue(resource_columns),
        is_equilibrium=is_equilibrium,
        notes=(*notes, *basis_notes(compiled_game)),
        _resource_columns=resource_columns,
        _agent_columns=_agent_columns(compiled_game, list(actions.values()), accounts),
    )


def _lacks_mechanism(game: object, welfare: Values | None) -> bool:
    """Return whether a welfare game has no mechanism: not its own, a resource's, or one with its basis."""
    if not isinstance(game, Game) or game.game_class.has_latencies:
        return False
    if game.defaults.mechanism is not None or any(kind.mechanism is not None for kind in game.kinds):
        return False
    if all(kind.welfare is not None for kind in game.kinds):
        return True
    shared_basis = game._with_welfare(welfare).defaults.welfare
    return shared_basis is None or shared_basis.payoff is None


def _read_whole_choice(compiled_game: CompiledGame, allocation: object, *, has_payoffs: bool) -> Completion:
    """Return the choice that the allocation names. Complete one that leaves agents out, and warn of that."""
    game = compiled_game.game
    partial = interpret_allocation(allocation, game)
    if partial.left_out and not has_payoffs:
        raise InputError(
            f"the allocation leaves out {describe_left_out(game, partial)}: "
            "give each agent an action, or give a `mechanism` to complete it by best responses"
        )
    completion = complete(compiled_game, partial, noun="allocation")
    for note in completion.notes:  # a program that reads only the welfare would miss a note
        warnings.warn(note.removesuffix("."), InputWarning, stacklevel=3)
    return completion


def _require_finite_payoffs(compiled_game: CompiledGame) -> None:
    """Refuse a game whose utilities could overflow in the user's units, though not once normalised."""
    greatest_payoff = float(compiled_game.tables.facts.greatest_f.max())
    greatest_utility = float(compiled_game.arrays.values.sum()) * greatest_payoff
    # The revenue adds up what all agents pay, and a gain is the difference of two utilities.
    if not math.isfinite(greatest_utility * (compiled_game.problem.n + 1)):
        noun = compiled_game.game.game_class.payoff_noun
        raise InputError(f"the utilities are outside the range of floating point: scale the {noun}")


def _resource_columns(compiled_game: CompiledGame, choice: Array) -> ColumnsByName:
    """Return each resource's load, and its welfare, or its latency, toll and cost, at that load."""
    game = compiled_game.game
    tables = compiled_game.tables
    values = game.arrays.values
    table_positions = compiled_game.state(choice).loads
    loads = table_positions - compiled_game.table_offsets

    def at_loads(table: Any) -> Array:
        return values * table[table_positions] + 0.0  # adding 0 turns -0.0 into 0.0

    columns: ColumnsByName = {
        "resource": list(game.resources),
        "value": values.tolist(),
        "load": loads.tolist(),
    }
    if game.game_class.has_latencies:
        columns["latency"] = _where_used(at_loads(tables.t), loads)
        columns["toll"] = _where_used(at_loads(tables.tolls), loads)
    columns[compiled_game.sense.objective] = at_loads(tables.w).tolist()
    return columns


def _where_used(figures: Array, loads: Array) -> list[float | None]:
    """Return the figures with None at the load 0, for which a game states no latency or toll."""
    column = figures.astype(object)
    column[loads == 0] = None
    return column.tolist()


def _revenue(resource_columns: ColumnsByName) -> float | None:
    """Return the sum of the tolls that the agents pay, or None in a welfare game."""
    if "toll" not in resource_columns:
        return None
    loads_and_tolls = zip(resource_columns["load"], resource_columns["toll"], strict=True)
    return math.fsum(load * toll for load, toll in loads_and_tolls if load > 0)


def _agent_columns(
    compiled_game: CompiledGame, actions: list[Any], accounts: AgentAccounts | None
) -> ColumnsByName:
    """Return each agent's action, its utility or cost, and its gain."""
    game = compiled_game.game
    columns: ColumnsByName = {"agent": list(game.agents), "action": actions}
    if accounts is None:
        columns["utility"] = [None] * len(actions)
        columns["gain"] = [None] * len(actions)
        return columns

    if game.game_class.has_latencies:
        columns["cost"] = (0.0 - accounts.utilities).tolist()  # a bare minus would give -0.0
    else:
        columns["utility"] = accounts.utilities.tolist()
    columns["gain"] = accounts.gains.tolist()
    return columns
