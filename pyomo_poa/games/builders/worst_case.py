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
    n, several = problem.n, problem.bases > 1
    resources: dict[str, Any] = {}
    agents: dict[str, Any] = {f"agent{i + 1}": {"actions": [[], []]} for i in range(n)}
    for (k, a, x, b), weight in theta.items():
        ring = [f"{f'k{k}' * several}a{a}x{x}b{b}_{place + 1}" for place in range(n)]
        resources |= dict.fromkeys(
            ring, {"value": weight / n, **_rules_of(problem, k)} if several else weight / n
        )
        for i, agent in enumerate(agents.values()):
            equilibrium, optimum = agent["actions"]
            equilibrium += [ring[(i + step) % n] for step in range(a + x)]
            optimum += [ring[(i + step) % n] for step in range(-b, x)]
    return Game(resources, agents, **({} if several else _rules_of(problem, 1)))


def one_round_game(problem: Problem, theta: dict[tuple[str], Number]) -> Game:
    """One resource for each type. Each agent's first action is a best response in its turn."""
    resources = {kind: weight for (kind,), weight in theta.items()}
    agents = {
        f"agent{i + 1}": {
            "actions": [[kind for kind in resources if kind[i] in held] for held in ("AB", "OB")]
        }
        for i in range(problem.n)
    }
    return Game(resources, agents, **_rules_of(problem, 1))


def _rules_of(problem: Problem, k: int) -> dict[str, Any]:
    """Basis k and its mechanism or toll, as a game or a resource states them."""
    tables = {"welfare": problem.w, "mechanism": problem.f}
    if problem.t is not None:
        tables = {"latency": problem.t, "toll": problem.tolls}
    return {key: table[k - 1] for key, table in tables.items() if table is not None}
