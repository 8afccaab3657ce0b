"""The two studies against careful NumPy versions, which are first shown to give the same numbers."""

import numpy as np
from measure import peak_gigabytes, report, seconds

import pyomo_poa as poa

BITS = (np.arange(1024)[:, None] >> np.arange(10) & 1).astype(bool)


def vehicle_target(values: np.ndarray, reach: np.ndarray, w: np.ndarray, fs: np.ndarray) -> list[float]:
    """All 1,024 profiles at once. The loads and the welfare are shared between the mechanisms."""
    held, other = np.where(BITS, reach[:, 1], reach[:, 0]), np.where(BITS, reach[:, 0], reach[:, 1])
    rows = 11 * np.arange(1024)[:, None]
    loads = np.bincount((held + rows).ravel(), minlength=11 * 1024)
    welfare = w[loads].reshape(1024, 11) @ values
    stay, move = 12 * held + loads[held + rows], 12 * other + loads[other + rows] + 1
    tables = (np.outer(values, f).ravel() for f in fs)
    return [welfare[(table[stay] >= table[move]).all(1)].min() / welfare.max() for table in tables]


def caching(rng: np.random.Generator, fs: np.ndarray) -> list[float]:
    """Each best response is a few array operations on the node's own items."""
    rates = np.arange(1.0, 1001) ** -0.7
    (x, y), (u, v) = rng.integers(800, size=(2, 100, 1)), rng.integers(800, size=(2, 1000))
    pools = [np.flatnonzero(near) for near in (x - u) ** 2 + (y - v) ** 2 <= 200**2]
    worth, start, ratios = [rates[pool] for pool in pools], [rng.permutation(len(p))[:10] for p in pools], []
    for f in fs:
        held, moved = list(start), True
        loads = np.bincount(
            np.concatenate([pool[h] for pool, h in zip(pools, held, strict=True)]), minlength=1000
        )
        while moved:
            moved = False
            for i, pool in enumerate(pools):
                joined = loads[pool] + 1
                joined[held[i]] -= 1
                offers = worth[i] * f[joined]
                best = offers.argpartition(-10)[-10:]
                if offers[best].sum() > offers[held[i]].sum() * (1 + 1e-12):
                    loads[pool[held[i]]] -= 1
                    loads[pool[best]] += 1
                    held[i], moved = best, True
        ratios.append(rates[loads > 0].sum() / rates.sum())
    return ratios


def compare(name: str, numpy_each: float, study, instances: int) -> None:
    ours = seconds(lambda: study(instances // 10, workers=1)) / (instances // 10)
    note = f"{1e3 * ours:.3g} ms against {1e3 * numpy_each:.3g} ms an instance"
    report(f"{name}: NumPy over ours, on one core", numpy_each / ours, "x", least=10, note=note)
    one, two = (seconds(lambda k=k: study(instances, workers=k), 2, warm=False) for k in (1, 2))
    report(f"  two workers over one, {instances:,} instances", one / two, "x", least=1.6, note=f"{two:.3g} s")
    few, many = (
        peak_gigabytes(f"poa.{study.__name__}({k}, workers=1)") for k in (instances // 10, instances)
    )
    report(
        "  memory for each further instance",
        1e9 * (many - few) / (0.9 * instances),
        "B",
        note=f"{many:.2f} GB",
    )


def main() -> None:
    w = poa.vehicle_target(0.8, 10)
    fs = np.pad([poa.equal_share(w), poa.marginal_contribution(w), poa.design(w).mechanism], [(0, 0), (1, 1)])
    ours = poa.vehicle_target_study(200)
    games = [(a.values, a.members.reshape(10, 2)) for a in (ours.game(i).arrays for i in range(200))]

    def searched() -> list[list[float]]:
        return [vehicle_target(values, reach, np.r_[0, w], fs) for values, reach in games]

    assert np.allclose(np.transpose(searched()).ravel(), ours.to_frame()["ratio"])
    compare("vehicle-target", seconds(searched) / 200, poa.vehicle_target_study, 2_000_000)

    fs = np.pad([1 / np.arange(1, 101), poa.gairing(100)], [(0, 0), (1, 1)])

    def played() -> list[list[float]]:
        return [caching(np.random.default_rng(i), fs) for i in range(50)]

    means = [row["mean"] for row in poa.caching_study(200).summary]
    assert np.allclose(np.mean(played(), 0), means, atol=0.003)
    compare("caching", seconds(played) / 50, poa.caching_study, 50_000)


if __name__ == "__main__":
    main()
