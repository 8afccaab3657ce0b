"""The game that attains the PoA: Lemma 3 of Paccagnan, Chandan and Marden, Part I."""

from typing import Any

from pyomo_poa.games.game import Game
from pyomo_poa.theory.numbers import Number
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Row


def tight_game(problem: Problem, theta: dict[Row, Number]) -> Game:
    """A ring of n resources for each row of a primal solution.

    Each agent's first action puts a + x agents on every resource of a ring, and is an equilibrium.
    Its second action puts b + x there, and is the optimum. The two share x resources.
    """
    n = problem.n
    resources: dict[str, Number] = {}
    agents: dict[str, Any] = {f"agent{i + 1}": {"actions": [[], []]} for i in range(n)}
    for (_, a, x, b), weight in theta.items():
        ring = [f"a{a}x{x}b{b}_{k + 1}" for k in range(n)]
        resources |= dict.fromkeys(ring, weight / n)
        for i, agent in enumerate(agents.values()):
            equilibrium, optimum = agent["actions"]
            equilibrium += [ring[(i + step) % n] for step in range(a + x)]
            optimum += [ring[(i + step) % n] for step in range(-b, x)]
    return Game(resources, agents, problem.welfare, problem.mechanism)
