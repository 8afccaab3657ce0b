"""The verb `optimum`: the best allocation of a game."""

from __future__ import annotations

from pyomo_poa.allocations.optimum_search import find_optimum
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.problems.input_types import Values
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.support.clock import Deadline
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.user_numbers import as_whole_number


@documented
def optimum(
    game: Game,
    *,
    welfare: Values | None = None,
    toll: Values | None = None,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Optimum:
    """Find the allocation with the greatest welfare, or the least cost, and a bound on the optimum.

    Log-linear learning searches for an allocation, and prices on the resources prove a Lagrangian bound,
    `price_bound`, which `verify` rechecks. If a gap is left, a MIP starts from that allocation. On Ctrl-C,
    the KeyboardInterrupt has the best result so far as its `result`.

    Parameters
    ----------
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    toll
        The toll is validated, but does not change the optimum, since tolls are not part of the cost.
    solver
        The solver for the MIP, such as "highs". "auto" solves a MIP only if needed, and "native" never does.
    time_limit
        The time limit in seconds, for the search and the MIP together. The best result so far is returned.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> poa.optimum(game)
    <Optimum: welfare=1.4, bound=1.4, status=optimal>
    """
    settings = SolverSettings(solver, solver_options, time_limit)
    deadline = Deadline.after(time_limit)
    compiled_game = CompiledGame.of(game, welfare=welfare, toll=toll, with_payoffs=toll is not None)
    seed = as_whole_number(seed, "`seed`", least=0)
    return find_optimum(compiled_game, settings, deadline, seed=seed, progress=progress)
