"""Allocations with a proof, beside a direct HiGHS model and a lazy greedy at the same time limit.

Pass the folder that holds OR-Library's scpa1.txt and rail507.txt to include them.
"""

import heapq
import sys
import time
from pathlib import Path

import numpy as np
from games import direct_covering
from measure import peak_gigabytes, report, seconds
from programs import whole_program

import pyomo_poa as poa

LIMIT = 10
FILES = (("scpa1.txt", "orlib-scp", 20, 214, 232.41), ("rail507.txt", "orlib-rail", 40, 316, 322.05))


def lazy_greedy(sets: list[tuple[int, ...]], count: int) -> int:
    covered, heap = set(), [(-len(members), at) for at, members in enumerate(sets)]
    heapq.heapify(heap)
    while count:
        _, at = heapq.heappop(heap)
        gain = len(set(sets[at]) - covered)
        if gain >= -heap[0][0]:
            covered, count = covered | set(sets[at]), count - 1
        else:
            heapq.heappush(heap, (-gain, at))
    return len(covered)


def large_game() -> poa.Game:
    """10,000 agents each choose 5 from 100 of 100,000 targets."""
    rng = np.random.default_rng(0)
    pools = {
        i: {"choose": 5, "from": rng.choice(100_000, 100, replace=False).tolist()} for i in range(10_000)
    }
    return poa.Game(dict(enumerate(rng.random(100_000))), pools, "vehicle-target:0.5")


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def against_rivals(folder: Path, name: str, kind: str, agents: int, least: int, relaxation: float) -> None:
    game = poa.read_game(folder / name, format=kind, agents=agents)
    found, taken = timed(lambda: poa.optimum(game, time_limit=LIMIT))
    poa.verify(found, game)
    direct, spent = timed(lambda: direct_covering(game.arrays.values, [(agents, game.options(0))], LIMIT))
    rivals = f"direct {direct:.0f} in {spent:.1f} s, greedy {lazy_greedy(game.options(0), agents)}"
    report(f"{name}, {agents} agents, limit {LIMIT} s", found.welfare, "", least=least, note=rivals)
    report("  time over the limit", taken / LIMIT, "x", 1.25)
    report(
        "  the prices' bound over the relaxation",
        found.price_bound / relaxation,
        "x",
        1.01,
        note=f"{found.price_bound:g}",
    )


def main() -> None:
    B, game = seconds(whole_program, 2, warm=False), large_game()
    poa.optimum(game, solver="native", time_limit=3)  # compiles
    found, taken = timed(lambda: poa.optimum(game, solver="native"))
    report("native on 10,000 agents and a million pairs", taken / B, "B", 5, note=f"{taken:.3g} s")
    report("  the gap that it proves", 100 * (1 - found.welfare / found.bound), "%", 0.5)
    report(
        "  memory",
        peak_gigabytes("import bounds; poa.optimum(bounds.large_game(), solver='native')"),
        "GB",
        1,
    )
    report("  verify", seconds(lambda: poa.verify(found, game), 1, warm=False) / B, "B")
    for row in FILES if len(sys.argv) > 1 else ():
        against_rivals(Path(sys.argv[1]), *row)


if __name__ == "__main__":
    main()
