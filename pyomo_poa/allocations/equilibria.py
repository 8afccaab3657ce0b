"""The verb `equilibria`: every pure equilibrium of a small game."""

from __future__ import annotations

from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Allocation, Game
from pyomo_poa.games.search.enumeration import enumerate_game, list_equilibria
from pyomo_poa.problems.input_types import Values
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.user_numbers import Real


@documented
def equilibria(
    game: Game,
    mechanism: Values | None = None,
    *,
    welfare: Values | None = None,
    toll: Values | None = None,
    epsilon: Real = 0,
) -> list[Allocation]:
    """List all pure equilibria of a small game, each as a mapping from the agents to their resources.

    Parameters
    ----------
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> poa.equilibria(game, "equal-share")
    [{'boat 1': ['bay'], 'boat 2': ['bay']}]
    """
    behaviour = Behaviour.of(epsilon=epsilon)
    compiled_game = CompiledGame.of(
        game, welfare=welfare, mechanism=mechanism, toll=toll, behaviour=behaviour
    )

    # The first pass only counts, so that too long a list is refused before it takes any memory.
    count = enumerate_game(compiled_game).equilibrium_count
    limits.require(count, limits.EQUILIBRIA, "the number of equilibria", "`check` finds the worst of them")
    return [game.allocation(choice) for choice in list_equilibria(compiled_game)]
