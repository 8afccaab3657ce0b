"""The verb `equilibrium`: where the agents' own dynamics end."""

from __future__ import annotations

import numpy as np

from pyomo_poa.allocations.completion import complete
from pyomo_poa.allocations.dynamics import (
    BEST_RESPONSE,
    LEARNING_ROUNDS,
    ROUND_ROBIN,
    Dynamics,
    PlayOptions,
    find_dynamics,
)
from pyomo_poa.allocations.game_guarantee import guarantee_after
from pyomo_poa.allocations.result_fields import (
    AllocationInput,
    allocation_fields,
    basis_notes,
    optimal_payoff_notes,
    proved_share_fields,
    to_user_sign,
)
from pyomo_poa.allocations.results import Equilibrium
from pyomo_poa.errors import InputError
from pyomo_poa.games.builders.allocation_files import interpret_allocation
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.games.merging import merge_resources
from pyomo_poa.games.search import best_response
from pyomo_poa.games.search.log_linear import TEMPERATURE
from pyomo_poa.problems.input_types import Values
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.user_numbers import as_non_negative, as_whole_number


@documented
def equilibrium(
    game: Game,
    mechanism: Values | None = None,
    *,
    welfare: Values | None = None,
    toll: Values | None = None,
    start: AllocationInput | None = None,
    order: str = ROUND_ROBIN,
    seed: int = 0,
    dynamics: str = BEST_RESPONSE.name,
    temperature: float = TEMPERATURE,
    learning_rounds: int = LEARNING_ROUNDS,
    bound: bool = False,
) -> Equilibrium:
    """Let the agents move until they reach an equilibrium, or for one round, and return the allocation.

    Under best response (Algorithm 1 in Part II of the paper), an agent moves only for a gain that is more
    than a rounding error, and takes the first of its best actions.

    Parameters
    ----------
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    start
        The starting allocation: a mapping from agents to their resources or their actions' names, a result,
        a file or a DataFrame. Agents that it leaves out enter with their best responses. By default, the
        start is random.
    order
        The order of the turns in a round of best response: "round-robin" or "random".
    dynamics
        How the agents move: "best-response"; "log-linear", which is noisy learning and then best response;
        or "one-round", in which each agent chooses once, starting from the empty allocation.
    temperature
        The temperature at which learning starts, as a share of the typical utility. That is the larger of
        the median utility per resource and 0.15 times the median utility per action.
    learning_rounds
        The number of rounds of learning, over which the temperature falls to a fifth of its start.
    bound
        Also prove a `bound` on the optimum. `share` is then the welfare or cost divided by that bound.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> result = poa.equilibrium(game, "equal-share", bound=True)
    >>> result.actions, round(result.share, 3)
    ({'boat 1': 'north', 'boat 2': 'north'}, 0.714)
    """
    seed = as_whole_number(seed, "`seed`", least=0)
    chosen_dynamics = find_dynamics(dynamics)
    temperature, learning_rounds = _read_learning_options(chosen_dynamics, temperature, learning_rounds)
    compiled_game = CompiledGame.of(game, welfare=welfare, mechanism=mechanism, toll=toll)
    start_choice, start_notes = _read_start(compiled_game, start)
    options = PlayOptions(
        start=start_choice,
        order=order,
        rng=np.random.default_rng(seed),
        temperature=temperature,
        learning_rounds=learning_rounds,
    )

    choice, history = chosen_dynamics.play(merge_resources(compiled_game), options)

    guarantee = guarantee_after(chosen_dynamics, compiled_game)
    fields = allocation_fields(compiled_game, choice)
    if bound:
        fields |= proved_share_fields(compiled_game, choice, seed)
    round_bound = None
    if chosen_dynamics.has_round_bound:
        round_bound = best_response.round_bound(game)
    return Equilibrium(
        **fields,
        rounds=len(history),
        dynamics=chosen_dynamics.name,
        concept=chosen_dynamics.concept.name,
        guarantee=guarantee.ratio,
        history=tuple(to_user_sign(compiled_game, round_welfare) for round_welfare in history),
        round_bound=round_bound,
        notes=(
            *start_notes,
            *guarantee.notes,
            *optimal_payoff_notes(compiled_game),
            *basis_notes(compiled_game),
        ),
    )


def _read_learning_options(dynamics: Dynamics, temperature: float, learning_rounds: int) -> tuple[float, int]:
    """Return the temperature and the rounds as plain numbers. Only dynamics that learn may change them."""
    learning_rounds = as_whole_number(learning_rounds, "`learning_rounds`")
    limits.require(learning_rounds, limits.VALUES, "`learning_rounds`", "use fewer")
    temperature = as_non_negative(temperature, "`temperature`")
    if temperature == 0:
        raise InputError("`temperature` must be positive; at 0, learning is best response")
    are_defaults = temperature == TEMPERATURE and learning_rounds == LEARNING_ROUNDS
    if not dynamics.learns and not are_defaults:
        raise InputError('`temperature` and `learning_rounds` apply only with `dynamics="log-linear"`')
    return temperature, learning_rounds


def _read_start(compiled_game: CompiledGame, start: object) -> tuple[Array | None, tuple[str, ...]]:
    """Return the choice that a user's `start` names, and a note if it had to be completed."""
    if start is None:
        return None, ()
    return complete(compiled_game, interpret_allocation(start, compiled_game.game), noun="start")
