"""A congestion game with 10,000 drivers and 1,500 distinct latencies: time, memory and the proved gap."""

import numpy as np
from instances import roads
from measure import best_seconds, peak_gigabytes, report, timed
from programs import baseline_seconds

import pyomo_poa as poa

DRIVERS = 10_000
ROADS = 1_500
TIME_LIMIT = 5


def tolled_equilibrium(seed: int) -> poa.Equilibrium:
    """Build the game, and return its equilibrium under marginal-cost tolls, with the guarantee."""
    return poa.equilibrium(roads(DRIVERS, ROADS, seed), toll="marginal-cost")


def with_ring_road(game: poa.Game) -> poa.Game:
    """Return the game with one more road, which every driver can take in place of a route."""
    document = game.to_dict()
    resources = document["resources"] | {"ring": {"value": 45, "latency": "bpr:1,3000"}}
    agents = {}
    for name, trip in document["agents"].items():
        agents[name] = trip | {"actions": [*trip["actions"], ["ring"]]}
    return poa.Game(resources, agents)


def with_own_exponents(game: poa.Game) -> poa.Game:
    """Return the game with latencies of many shapes, so that the steepest need not set the guarantee."""
    rng = np.random.default_rng(0)
    document = game.to_dict()
    resources = {}
    for name in document["resources"]:
        resources[name] = {"latency": f"bpr:1,{rng.uniform(50, 400):.1f},0.15,{rng.uniform(2, 5):.2f}"}
    return poa.Game(resources, document["agents"])


def report_equilibria(B: float) -> None:
    for seed in range(3):
        seconds = best_seconds(lambda seed=seed: tolled_equilibrium(seed), repeats=1, warm_up=seed == 0)
        label = f"the game and its tolled equilibrium, seed {seed}"
        report(label, seconds / B, "B", at_most=1, note=f"{seconds:.3g} s")
    gigabytes = peak_gigabytes(
        f"from instances import roads\npoa.equilibrium(roads({DRIVERS}, {ROADS}), toll='marginal-cost')"
    )
    report("  peak memory", gigabytes, "GB", at_most=0.6)


def report_variants(game: poa.Game, B: float) -> None:
    cases = {
        "with a road that all can use": (with_ring_road(game), "marginal-cost"),
        "with an exponent for each road": (with_own_exponents(game), "marginal-cost"),
        "with no toll": (game, "none"),
        "with optimal tolls": (game, "optimal"),
    }
    for label, (variant, toll) in cases.items():
        result, seconds = timed(lambda variant=variant, toll=toll: poa.equilibrium(variant, toll=toll))
        note = f"{seconds:.3g} s, guarantee {result.guarantee:.6g}"
        report(f"an equilibrium {label}", seconds / B, "B", note=note)


def report_optimum(game: poa.Game) -> None:
    optimum, seconds = timed(lambda: poa.optimum(game, time_limit=TIME_LIMIT))
    gap = 1 - optimum.price_bound / optimum.cost
    report(f"the optimum's proved gap after {TIME_LIMIT} s", 100 * gap, "%", note=f"cost {optimum.cost:.1f}")
    report("  time over the limit", seconds / TIME_LIMIT, "x", at_most=1.1)


def main() -> None:
    B = baseline_seconds()
    report("B", B, "s")
    report_equilibria(B)
    game = roads(DRIVERS, ROADS)
    report_variants(game, B)
    report_optimum(game)


if __name__ == "__main__":
    main()
