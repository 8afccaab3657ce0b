"""Concrete games. Pass the folder that holds OR-Library's scp41.txt to include it."""

import sys
from pathlib import Path

import highspy
import numpy as np
from measure import one_row, peak_gigabytes, report, seconds

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.best_response import random_state, rounds


def large_game(agents: int) -> poa.Game:
    """Ten resources for each agent, and each agent chooses 10 from 100."""
    rng = np.random.default_rng(0)
    names = np.array([f"r{r}" for r in range(10 * agents)], object)
    pools = {
        f"a{i}": {"choose": 10, "from": names[rng.choice(len(names), 100, replace=False)]}
        for i in range(agents)
    }
    return poa.Game(dict(zip(names, rng.random(len(names)), strict=True)), pools, "coverage", "optimal")


def seconds_a_round(game: poa.Game) -> float:
    compiled_game = CompiledGame.of(game)

    def play() -> int:
        return len(list(rounds(compiled_game, random_state(game.arrays, np.random.default_rng(0)))))

    return seconds(play, 10) / play()


def direct_covering(
    values: np.ndarray, groups: list[tuple[int, list[tuple[int, ...]]]], limit: float = np.inf
) -> float:
    """Maximum coverage straight in highspy. From each group of sets, that many are picked."""
    highs, sets = highspy.Highs(), [members for _, options in groups for members in options]
    for option, value in (("output_flag", False), ("mip_rel_gap", 0.0), ("time_limit", float(limit))):
        highs.setOptionValue(option, value)
    total = len(sets) + len(values)
    highs.addVars(total, np.zeros(total), np.ones(total))
    highs.changeColsIntegrality(len(sets), np.arange(len(sets)), np.ones(len(sets), np.uint8))
    highs.changeColsCost(len(values), np.arange(len(sets), total), -values)
    users, start = [[] for _ in values], 0
    for column, members in enumerate(sets):
        for r in members:
            users[r].append(column)
    for r, columns in enumerate(users):
        highs.addRow(0, np.inf, len(columns) + 1, [*columns, len(sets) + r], [1] * len(columns) + [-1])
    for count, options in groups:
        highs.addRow(
            count, count, len(options), np.arange(start, start + len(options)), np.ones(len(options))
        )
        start += len(options)
    highs.run()
    return -highs.getObjectiveValue()


def against_direct(what: str, game: poa.Game, groups: list, most: float | None) -> None:
    direct = seconds(lambda: direct_covering(game.arrays.values, groups), 2, warm=False)
    ours, found = seconds(lambda: poa.optimum(game), 2), poa.optimum(game)
    agree = abs(found.welfare - direct_covering(game.arrays.values, groups)) < 1e-6
    note = (
        f"{ours:.2f} s, {found.status} at {found.welfare:.6g}, {'as' if agree else 'UNLIKE'} the direct model"
    )
    report(f"{what}, over a direct model", ours / direct, "x", most, note=note)


def main() -> None:
    small, large = seconds_a_round(large_game(1_000)), seconds_a_round(large_game(10_000))
    report(
        "a round on 10,000 agents, over one on 1,000", large / small, "x", 15, note=f"{1e3 * large:.2f} ms"
    )
    report("  memory", peak_gigabytes("import games; poa.equilibrium(games.large_game(10_000))"), "GB", 1)
    search = poa.read_game(Path(__file__).parent.parent / "data/search.json")
    P = seconds(one_row, 50)
    report("the optimum of a game with three agents", seconds(lambda: poa.optimum(search), 30) / P, "P")
    caching = poa.caching_study(1).game(0)
    nodes = [(caching.picks(i), caching.options(i)) for i in range(100)]
    against_direct("a caching game of the paper's size", caching, nodes, None)
    for agents in (5, 10) if len(sys.argv) > 1 else ():
        game = poa.read_game(Path(sys.argv[1], "scp41.txt"), format="orlib-scp", agents=agents)
        against_direct(f"scp41 with {agents} agents", game, [(agents, game.options(0))], 3)


if __name__ == "__main__":
    main()
