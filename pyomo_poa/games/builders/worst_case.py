"""The game that attains the PoA: Lemma 3 of Paccagnan, Chandan and Marden, Part I."""

from typing import Any

from pyomo_poa.games.game import Game
from pyomo_poa.theory.number_types import Number
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Row


def tight_game(problem: Problem, theta: dict[Row, Number]) -> Game:
    """Build a game with a ring of n resources for each row of a primal solution.

    Each agent's first action puts a + x agents on every resource of a ring, and is an equilibrium.
    Its second action puts b + x there, and is the optimum. The two share x resources.
    """
    n = problem.n
    resources: dict[str, Any] = {}
    equilibrium_actions: list[list[str]] = [[] for _ in range(n)]
    optimum_actions: list[list[str]] = [[] for _ in range(n)]
    for (k, a, x, b), weight in theta.items():
        ring_name = f"a{a}x{x}b{b}"
        resource: Any = weight / n
        if problem.bases > 1:
            ring_name = f"k{k}{ring_name}"
            resource = {"value": weight / n, **_basis_and_payoff(problem, k)}
        ring = [f"{ring_name}_{place}" for place in range(1, n + 1)]
        resources |= dict.fromkeys(ring, resource)
        for i in range(n):
            equilibrium_actions[i] += [ring[(i + step) % n] for step in range(a + x)]
            optimum_actions[i] += [ring[(i + step) % n] for step in range(-b, x)]

    agents = {f"agent{i + 1}": {"actions": [equilibrium_actions[i], optimum_actions[i]]} for i in range(n)}
    if problem.bases > 1:
        return Game(resources, agents)
    return Game(resources, agents, **_basis_and_payoff(problem, 1))


def one_round_game(problem: Problem, theta: dict[tuple[str], Number]) -> Game:
    """Build a game with one resource for each type. Each agent's first action is a best response in its turn.

    A type has a letter for each agent: A if the agent takes the resource in the round alone, O if in the
    optimum alone, and B if in both.
    """
    resources = {letters: weight for (letters,), weight in theta.items()}
    agents = {}
    for i in range(problem.n):
        round_action = [letters for letters in resources if letters[i] in "AB"]
        optimum_action = [letters for letters in resources if letters[i] in "OB"]
        agents[f"agent{i + 1}"] = {"actions": [round_action, optimum_action]}
    return Game(resources, agents, **_basis_and_payoff(problem, 1))


def _basis_and_payoff(problem: Problem, k: int) -> dict[str, Any]:
    """Return basis k and its mechanism or toll, under the keys by which a game or a resource takes them."""
    game_class = problem.game_class
    inputs = {game_class.basis_key: problem.stated_bases[k - 1]}
    if problem.stated_payoffs is not None:
        inputs[game_class.payoff_noun] = problem.stated_payoffs[k - 1]
    return inputs
