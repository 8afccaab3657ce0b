"""Seeded bases of many shapes. Each shape takes a random generator and the loads j."""

import numpy as np

SHAPES = {
    "concave": lambda rng, j: np.cumsum(np.sort(rng.random(len(j)))[::-1]),
    "convex": lambda rng, j: np.cumsum(np.sort(rng.uniform(0.1, 2, len(j)))),
    "uneven": lambda rng, j: rng.uniform(0.2, 3, len(j)),
}
HARD_SHAPES = {
    **SHAPES,
    "steep": lambda rng, j: j ** float(rng.choice([12, rng.uniform(3, 12)])),
    "doubling": lambda rng, j: float(rng.choice([2, rng.uniform(1.5, 4)])) ** j,
    "halving": lambda rng, j: float(rng.choice([2, rng.uniform(1.5, 4)])) ** -j,
    "nearly flat": lambda rng, j: 1 + 10.0 ** -rng.integers(6, 16) * rng.random(len(j)),
    "nearly linear": lambda rng, j: j * (1 + 10.0 ** -rng.integers(6, 16) * rng.random(len(j))),
    "wide": lambda rng, j: 10 ** rng.uniform(-10, 10, len(j)),
    "wide and sorted": lambda rng, j: np.sort(10 ** rng.uniform(-10, 10, len(j)))[:: rng.choice([1, -1])],
    "ties": lambda rng, j: rng.integers(1, 4, len(j)).astype(float),
}


def basis(shape, seed, most=8):
    """Return a basis of this shape, for between 1 and `most` agents."""
    rng = np.random.default_rng([seed, *shape.encode()])
    n = rng.integers(1, most + 1)
    return HARD_SHAPES[shape](rng, np.arange(1.0, n + 1))
