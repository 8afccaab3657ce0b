"""Concrete games. Pass the folder that holds OR-Library's scp41.txt to include it."""

import sys
from pathlib import Path

import numpy as np
from measure import best_seconds, peak_gigabytes, report, solve_one_row
from rivals import SetGroup, direct_covering

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.best_response import play_to_equilibrium, random_state


def large_game(agent_count: int) -> poa.Game:
    """Return a game with ten resources for each agent, in which each agent chooses 10 from 100."""
    rng = np.random.default_rng(0)
    names = np.array([f"r{r}" for r in range(10 * agent_count)], object)
    agents = {}
    for i in range(agent_count):
        pool = names[rng.choice(len(names), 100, replace=False)]
        agents[f"a{i}"] = {"choose": 10, "from": pool}
    values = dict(zip(names, rng.random(len(names)), strict=True))
    return poa.Game(values, agents, "coverage", "optimal")


def seconds_per_round(game: poa.Game) -> float:
    """Return the mean time of a round of best response, from a random start to the end."""
    compiled_game = CompiledGame.of(game)

    def play() -> int:
        state = random_state(game.arrays, np.random.default_rng(0))
        return len(list(play_to_equilibrium(compiled_game, state)))

    seconds = best_seconds(play, repeats=10)
    round_count = play()
    return seconds / round_count


def report_against_direct(label: str, game: poa.Game, groups: list[SetGroup], at_most: float | None) -> None:
    """Report the time of `optimum` over that of the direct model, and whether the two agree."""
    direct_seconds = best_seconds(
        lambda: direct_covering(game.arrays.values, groups), repeats=2, warm_up=False
    )
    our_seconds = best_seconds(lambda: poa.optimum(game), repeats=2)

    optimum = poa.optimum(game)
    if abs(optimum.welfare - direct_covering(game.arrays.values, groups)) < 1e-6:
        agreement = "as the direct model"
    else:
        agreement = "UNLIKE the direct model"
    note = f"{our_seconds:.2f} s, {optimum.status} at {optimum.welfare:.6g}, {agreement}"
    report(f"{label}, over a direct model", our_seconds / direct_seconds, "x", at_most=at_most, note=note)


def report_best_response() -> None:
    small = seconds_per_round(large_game(1_000))
    large = seconds_per_round(large_game(10_000))
    label = "a round on 10,000 agents, over one on 1,000"
    report(label, large / small, "x", at_most=15, note=f"{1e3 * large:.2f} ms")
    memory = peak_gigabytes("import games; poa.equilibrium(games.large_game(10_000))")
    report("  memory", memory, "GB", at_most=1)


def report_small_optimum() -> None:
    game = poa.read_game(Path(__file__).parent.parent / "data/search.json")
    P = best_seconds(solve_one_row, repeats=50)
    seconds = best_seconds(lambda: poa.optimum(game), repeats=30)
    report("the optimum of a game with three agents", seconds / P, "P")


def report_caching_optimum() -> None:
    game = poa.caching_study(1).game(0)
    groups = [SetGroup(game.picks(node), game.options(node)) for node in range(len(game.agents))]
    report_against_direct("a caching game of the paper's size", game, groups, at_most=None)


def report_or_library(folder: Path) -> None:
    for agents in (5, 10):
        game = poa.read_game(folder / "scp41.txt", format="orlib-scp", agents=agents)
        groups = [SetGroup(agents, game.options(0))]
        report_against_direct(f"scp41 with {agents} agents", game, groups, at_most=3)


def main() -> None:
    report_best_response()
    report_small_optimum()
    report_caching_optimum()
    if len(sys.argv) > 1:
        report_or_library(Path(sys.argv[1]))


if __name__ == "__main__":
    main()
