"""Placement on maps, where an action holds thousands of points, beside lazy greedy and a direct HiGHS model.

Both rivals get the points already merged, and that work is not counted for them.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from instances import Map, towns, uniform
from measure import best_seconds, report, timed
from rivals import SetGroup, direct_covering, lazy_greedy

import pyomo_poa as poa

TIME_LIMIT = 10
OTHER_SEEDS = (1, 2)


class Placement(NamedTuple):
    make_map: Callable[..., Map]
    points: int
    sites: int
    radius: float
    agents: int
    target_welfare: float | None = None  # at the seed 0

    @property
    def label(self) -> str:
        return f"{self.make_map.__name__}({self.points}, {self.sites}, {self.radius}), {self.agents} agents"

    def map(self, seed: int) -> Map:
        return self.make_map(self.points, self.sites, self.radius, seed)

    def game(self, seed: int) -> poa.Game:
        covers, people = self.map(seed)
        return poa.coverage_game(covers, people, self.agents)


HARD = (
    Placement(towns, points=20_000, sites=2_000, radius=0.05, agents=50, target_welfare=0.998 * 1_149_746),
    Placement(towns, points=200_000, sites=1_000, radius=0.06, agents=30, target_welfare=0.998 * 10_446_800),
    Placement(uniform, points=100_000, sites=100, radius=0.135, agents=15, target_welfare=0.998 * 3_939_366),
)
MANY_AGENTS = Placement(towns, points=50_000, sites=5_000, radius=0.03, agents=200)
SOLVABLE = (
    Placement(uniform, points=100_000, sites=100, radius=0.135, agents=15),
    Placement(uniform, points=100_000, sites=100, radius=0.135, agents=8),
    Placement(towns, points=20_000, sites=300, radius=0.06, agents=30),
    Placement(towns, points=20_000, sites=300, radius=0.06, agents=10),
    Placement(towns, points=2_000, sites=100, radius=0.08, agents=10),
    Placement(towns, points=200_000, sites=100, radius=0.1, agents=10),
)


def merged_points(points: Map, agents: int) -> tuple[np.ndarray, SetGroup]:
    """Return the values and the sites' sets, once the points that the same sites cover are one."""
    covers, people = points
    patterns = np.packbits(covers, axis=1)
    _, first_points, merged_point_of = np.unique(patterns, axis=0, return_index=True, return_inverse=True)
    values = np.bincount(merged_point_of.ravel(), weights=people)
    sets = [tuple(np.flatnonzero(column).tolist()) for column in covers[first_points].T]
    return values, SetGroup(agents, sets)


def report_gap(label: str, optimum: poa.Optimum) -> None:
    gap = 1 - optimum.welfare / optimum.price_bound
    note = f"{optimum.welfare:,.0f} of {optimum.price_bound:,.0f}, {optimum.status}"
    report(label, 100 * gap, "%", at_most=2, note=note)


def report_against_rivals(placement: Placement) -> None:
    game = placement.game(seed=0)
    optimum, seconds = timed(lambda: poa.optimum(game, time_limit=TIME_LIMIT))
    poa.verify(optimum, game)
    values, group = merged_points(placement.map(seed=0), placement.agents)
    direct_welfare, direct_seconds = timed(lambda: direct_covering(values, [group], TIME_LIMIT))
    greedy_welfare = lazy_greedy(values, group)

    report_gap(f"{placement.label}: the proved gap", optimum)
    if placement.target_welfare is not None:
        report("  welfare over the target", optimum.welfare / placement.target_welfare, "x", at_least=1)
    report("  time over the limit", seconds / TIME_LIMIT, "x", at_most=1.1)
    report(
        "  welfare over lazy greedy's", optimum.welfare / greedy_welfare, "x", note=f"{greedy_welfare:,.0f}"
    )
    direct_note = f"{direct_welfare:,.0f} in {direct_seconds:.1f} s"
    report("  the direct model's welfare over ours", direct_welfare / optimum.welfare, "x", note=direct_note)


@contextmanager
def busy_cores() -> Iterator[None]:
    """Keep every core busy with another process."""
    loop = [sys.executable, "-c", "while True: pass"]
    processes = [subprocess.Popen(loop) for _ in range(os.cpu_count() or 1)]
    try:
        yield
    finally:
        for process in processes:
            process.kill()
            process.wait()


def report_robustness(placement: Placement) -> None:
    for seed in OTHER_SEEDS:
        optimum = poa.optimum(placement.game(seed), time_limit=TIME_LIMIT)
        report_gap(f"  the proved gap at the seed {seed}", optimum)
    game = placement.game(seed=0)
    with busy_cores():
        report_gap("  the proved gap with every core busy", poa.optimum(game, time_limit=TIME_LIMIT))


def report_without_limit(placement: Placement, seed: int) -> None:
    game = placement.game(seed)
    points = placement.map(seed)
    (values, group), merging_seconds = timed(lambda: merged_points(points, placement.agents))
    direct_welfare, direct_seconds = timed(lambda: direct_covering(values, [group]))
    optimum, seconds = timed(lambda: poa.optimum(game))
    if seconds < 1:  # then one run is too noisy
        direct_seconds = best_seconds(lambda: direct_covering(values, [group]), warm_up=False)
        seconds = best_seconds(lambda: poa.optimum(game), warm_up=False)
    if optimum.status != "optimal" or optimum.welfare != round(direct_welfare):
        raise RuntimeError(f"{optimum!r} differs from the direct model's {direct_welfare}")
    label = f"{placement.label}, seed {seed}"
    note = f"{seconds:.3g} s; {seconds / (merging_seconds + direct_seconds):.2f} x if its merging counts too"
    report(label, seconds / direct_seconds, "x", at_most=1.3, note=note)


def main() -> None:
    poa.optimum(SOLVABLE[2].game(seed=0))  # which compiles the loops, and loads Pyomo
    print(f"With a limit of {TIME_LIMIT} s")
    for placement in HARD:
        report_against_rivals(placement)
        report_robustness(placement)
    report_gap(
        f"{MANY_AGENTS.label}: the proved gap", poa.optimum(MANY_AGENTS.game(0), time_limit=TIME_LIMIT)
    )

    print("With no limit: our time over that of the direct model")
    for placement in SOLVABLE:
        for seed in (0, 1):
            report_without_limit(placement, seed)


if __name__ == "__main__":
    main()
