"""The two studies against careful NumPy versions, which are first shown to give the same numbers."""

from collections.abc import Callable

import numpy as np
from measure import best_seconds, peak_gigabytes, report

import pyomo_poa as poa

# The vehicle-target games, in which each vehicle can reach two targets.
VEHICLES = 10
TARGETS = 11
PROFILES = 2**VEHICLES
TAKES_SECOND = ((np.arange(PROFILES)[:, None] >> np.arange(VEHICLES)) & 1).astype(bool)  # by profile, vehicle

# The caching games.
NODES = 100
ITEMS = 1000
CAPACITY = 10
GRID_SIZE = 800
RADIUS = 200
ALPHA = 0.7
TIE = 1e-12


def vehicle_target_ratios(
    values: np.ndarray, reach: np.ndarray, w: np.ndarray, fs: np.ndarray
) -> list[float]:
    """Return each mechanism's worst equilibrium over the optimum, from all profiles at once.

    The loads and the welfare are shared between the mechanisms. Flat indices are quicker than pairs.
    """
    held = np.where(TAKES_SECOND, reach[:, 1], reach[:, 0])
    other = np.where(TAKES_SECOND, reach[:, 0], reach[:, 1])
    profile_offsets = TARGETS * np.arange(PROFILES)[:, None]
    loads = np.bincount((held + profile_offsets).ravel(), minlength=TARGETS * PROFILES)
    welfare = w[loads].reshape(PROFILES, TARGETS) @ values

    # Where a vehicle's utility lies in a flat table by target and load.
    row_length = fs.shape[1]
    if_staying = row_length * held + loads[held + profile_offsets]
    if_moving = row_length * other + loads[other + profile_offsets] + 1
    ratios = []
    for f in fs:
        utilities = np.outer(values, f).ravel()
        is_equilibrium = (utilities[if_staying] >= utilities[if_moving]).all(axis=1)
        ratios.append(welfare[is_equilibrium].min() / welfare.max())
    return ratios


def caching_ratios(rng: np.random.Generator, fs: np.ndarray) -> list[float]:
    """Draw a caching game, and return the share of its value that best response caches under each f."""
    rates = np.arange(1.0, ITEMS + 1) ** -ALPHA
    node_x, node_y = rng.integers(GRID_SIZE, size=(2, NODES, 1))
    item_x, item_y = rng.integers(GRID_SIZE, size=(2, ITEMS))
    is_in_reach = (node_x - item_x) ** 2 + (node_y - item_y) ** 2 <= RADIUS**2
    pools = [np.flatnonzero(row) for row in is_in_reach]
    pool_rates = [rates[pool] for pool in pools]
    start = [rng.permutation(len(pool))[:CAPACITY] for pool in pools]

    ratios = []
    for f in fs:
        loads = loads_after_best_response(pools, pool_rates, start, f)
        ratios.append(rates[loads > 0].sum() / rates.sum())
    return ratios


def loads_after_best_response(
    pools: list[np.ndarray], pool_rates: list[np.ndarray], start: list[np.ndarray], f: np.ndarray
) -> np.ndarray:
    """Return the items' loads at the end. A node's choice is an array of positions in its pool.

    Each best response is a few array operations on the node's own items.
    """
    choices = list(start)
    cached_items = np.concatenate([pool[choice] for pool, choice in zip(pools, choices, strict=True)])
    loads = np.bincount(cached_items, minlength=ITEMS)
    has_moved = True
    while has_moved:
        has_moved = False
        for node, pool in enumerate(pools):
            held = choices[node]
            loads_with_node = loads[pool] + 1
            loads_with_node[held] -= 1
            utilities = pool_rates[node] * f[loads_with_node]
            best = utilities.argpartition(-CAPACITY)[-CAPACITY:]
            if utilities[best].sum() > utilities[held].sum() * (1 + TIE):
                loads[pool[held]] -= 1
                loads[pool[best]] += 1
                choices[node] = best
                has_moved = True
    return loads


def report_study(name: str, study: Callable[..., object], instances: int, numpy_seconds: float) -> None:
    """Report a study's speed, its gain from a second worker, and its memory. NumPy's time is for one game."""
    few_instances = instances // 10
    our_seconds = best_seconds(lambda: study(few_instances, workers=1)) / few_instances
    note = f"{1e3 * our_seconds:.3g} ms against {1e3 * numpy_seconds:.3g} ms an instance"
    report(f"{name}: NumPy over ours, on one core", numpy_seconds / our_seconds, "x", at_least=10, note=note)

    one_worker = best_seconds(lambda: study(instances, workers=1), repeats=2, warm_up=False)
    two_workers = best_seconds(lambda: study(instances, workers=2), repeats=2, warm_up=False)
    label = f"  two workers over one, {instances:,} instances"
    report(label, one_worker / two_workers, "x", at_least=1.6, note=f"{two_workers:.3g} s")

    memory_of_few = peak_gigabytes(f"poa.{study.__name__}({few_instances}, workers=1)")
    memory_of_all = peak_gigabytes(f"poa.{study.__name__}({instances}, workers=1)")
    bytes_each = 1e9 * (memory_of_all - memory_of_few) / (instances - few_instances)
    report("  memory for each further instance", bytes_each, "B", note=f"{memory_of_all:.2f} GB")


def padded(mechanisms: list[np.ndarray]) -> np.ndarray:
    """Return the mechanisms as rows over the loads 0..n + 1."""
    return np.pad(mechanisms, [(0, 0), (1, 1)])


def numpy_vehicle_target_seconds(game_count: int = 200) -> float:
    """Check the NumPy version against ours, game by game, and return its time for one game."""
    w = poa.vehicle_target(0.8, VEHICLES)
    fs = padded([poa.equal_share(w), poa.marginal_contribution(w), poa.design(w).mechanism])
    ours = poa.vehicle_target_study(game_count)
    games = []
    for i in range(game_count):
        arrays = ours.game(i).arrays
        games.append((arrays.values, arrays.members.reshape(VEHICLES, 2)))

    def search_all() -> list[list[float]]:
        return [vehicle_target_ratios(values, reach, np.r_[0, w], fs) for values, reach in games]

    assert np.allclose(np.transpose(search_all()).ravel(), ours.to_frame()["ratio"])
    return best_seconds(search_all) / game_count


def numpy_caching_seconds(game_count: int = 50) -> float:
    """Check the NumPy version against ours, in the mean, and return its time for one game."""
    equal_share = 1 / np.arange(1, NODES + 1)
    fs = padded([equal_share, poa.gairing(NODES)])

    def play_all() -> list[list[float]]:
        return [caching_ratios(np.random.default_rng(seed), fs) for seed in range(game_count)]

    our_means = [row["mean"] for row in poa.caching_study(200).summary]
    assert np.allclose(np.mean(play_all(), axis=0), our_means, atol=0.003)
    return best_seconds(play_all) / game_count


def main() -> None:
    report_study("vehicle-target", poa.vehicle_target_study, 2_000_000, numpy_vehicle_target_seconds())
    report_study("caching", poa.caching_study, 50_000, numpy_caching_seconds())


if __name__ == "__main__":
    main()
