"""Allocations with a proof, beside a direct HiGHS model and a lazy greedy at the same time limit.

Pass the folder that holds OR-Library's scpa1.txt and rail507.txt to include them.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from measure import peak_gigabytes, report, timed
from programs import baseline_seconds
from rivals import SetGroup, direct_covering, lazy_greedy

import pyomo_poa as poa

TIME_LIMIT = 10


class CoveringFile(NamedTuple):
    name: str
    format: str
    agents: int
    target_welfare: int
    relaxation: float  # the optimum of the MIP's relaxation, below which no prices can prove a bound


FILES = (
    CoveringFile("scpa1.txt", "orlib-scp", agents=20, target_welfare=214, relaxation=232.41),
    CoveringFile("rail507.txt", "orlib-rail", agents=40, target_welfare=316, relaxation=322.05),
)


def large_game() -> poa.Game:
    """Return a game in which 10,000 agents each choose 5 from 100 of 100,000 targets."""
    rng = np.random.default_rng(0)
    agents = {}
    for i in range(10_000):
        agents[i] = {"choose": 5, "from": rng.choice(100_000, 100, replace=False).tolist()}
    values = dict(enumerate(rng.random(100_000)))
    return poa.Game(values, agents, "vehicle-target:0.5")


def report_large_game() -> None:
    B = baseline_seconds()
    game = large_game()
    poa.optimum(game, solver="native", time_limit=3)  # compiles

    optimum, seconds = timed(lambda: poa.optimum(game, solver="native"))
    report(
        "native on 10,000 agents and a million pairs", seconds / B, "B", at_most=5, note=f"{seconds:.3g} s"
    )
    report("  the gap that it proves", 100 * (1 - optimum.welfare / optimum.bound), "%", at_most=0.5)
    memory = peak_gigabytes("import bounds; poa.optimum(bounds.large_game(), solver='native')")
    report("  memory", memory, "GB", at_most=1)
    _, verify_seconds = timed(lambda: poa.verify(optimum, game))
    report("  verify", verify_seconds / B, "B")


def report_against_rivals(folder: Path, file: CoveringFile) -> None:
    game = poa.read_game(folder / file.name, format=file.format, agents=file.agents)
    optimum, seconds = timed(lambda: poa.optimum(game, time_limit=TIME_LIMIT))
    poa.verify(optimum, game)

    groups = [SetGroup(file.agents, game.options(0))]
    direct_welfare, direct_seconds = timed(lambda: direct_covering(game.arrays.values, groups, TIME_LIMIT))
    greedy_welfare = lazy_greedy(game.arrays.values, groups[0])

    report(
        f"{file.name}, {file.agents} agents, limit {TIME_LIMIT} s",
        optimum.welfare,
        unit="",
        at_least=file.target_welfare,
        note=f"direct {direct_welfare:.0f} in {direct_seconds:.1f} s, greedy {greedy_welfare:.0f}",
    )
    report("  time over the limit", seconds / TIME_LIMIT, "x", at_most=1.25)
    report(
        "  the prices' bound over the relaxation",
        optimum.price_bound / file.relaxation,
        unit="x",
        at_most=1.01,
        note=f"{optimum.price_bound:g}",
    )


def main() -> None:
    report_large_game()
    if len(sys.argv) > 1:
        for file in FILES:
            report_against_rivals(Path(sys.argv[1]), file)


if __name__ == "__main__":
    main()
