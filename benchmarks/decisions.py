"""One agent's `best_response` among ten actions of three resources, against the plain Python expression."""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from timeit import timeit

import numpy as np
from measure import report

import pyomo_poa as poa

AGENTS = 30
ACTIONS = 10
RESOURCES_PER_ACTION = 3
TARGET = 5  # times the plain expression
CALLS = 10  # in one timing: enough for the clock, and too few for another process to interrupt them
REPEATS = 3000


def plain_best_response(actions, values, loads, f) -> str:
    """Return the best action as a user would write it: with no checks, and no rule for ties."""
    return max(actions, key=lambda name: sum(values[r] * f[loads.get(r, 0)] for r in actions[name]))


def seconds_per_call(ours: Callable[[], str], plain: Callable[[], str]) -> tuple[float, float]:
    """Return the best time of each. They take turns, so that a busy machine slows both alike."""
    our_seconds = math.inf
    plain_seconds = math.inf
    for _ in range(REPEATS):
        our_seconds = min(our_seconds, timeit(ours, number=CALLS))
        plain_seconds = min(plain_seconds, timeit(plain, number=CALLS))
    return our_seconds / CALLS, plain_seconds / CALLS


def main() -> None:
    rng = np.random.default_rng(0)
    resources = [f"target {r}" for r in range(ACTIONS * RESOURCES_PER_ACTION)]
    values = dict(zip(resources, rng.random(len(resources)).tolist(), strict=True))
    loads = dict(Counter(rng.choice(resources, AGENTS - 1).tolist()))
    routes = rng.permutation(resources).reshape(ACTIONS, RESOURCES_PER_ACTION).tolist()
    actions = {f"route {number}": route for number, route in enumerate(routes)}

    design = poa.design("vehicle-target:0.8", n=AGENTS)
    f = design.mechanism.tolist()
    mechanisms = {
        "a Result": design,
        "a saved Result": design.to_dict(),
        "a list": f,
        "an array": design.mechanism,
        "a mapping to lists": {r: list(f) for r in resources},
        "a mapping to arrays": {r: np.array(f) for r in resources},
        "a mapping to Results": {r: poa.design("vehicle-target:0.8", n=AGENTS) for r in resources},
    }

    plain = partial(plain_best_response, actions, values, loads, f)
    for form, mechanism in mechanisms.items():
        ours = partial(poa.best_response, actions, values, loads, mechanism, current="route 5")
        assert ours() == plain()
        our_seconds, plain_seconds = seconds_per_call(ours, plain)
        note = f"{1e6 * our_seconds:.1f} against {1e6 * plain_seconds:.1f} microseconds"
        report(f"best_response with {form}", our_seconds / plain_seconds, "x", at_most=TARGET, note=note)


if __name__ == "__main__":
    main()
