"""The default path at the paper's sizes, against P: a one-row LP, built and solved in Pyomo and HiGHS."""

from functools import partial

from measure import best_seconds, report, solve_one_row

import pyomo_poa as poa

BASES = ("power:0.5", "vehicle-target:0.8", "coverage", "coverage:3", "power:1.5")
MECHANISMS = ("es", "mc")
TARGET_BY_N = {5: 6, 10: 6, 20: 6, 40: 6, 100: 10, 101: None, 299: None, 300: None}  # in units of P
REPEATS = 15


def design_times(n: int) -> dict[str, float]:
    """Return the seconds of a design for each basis."""
    return {basis: best_seconds(partial(poa.design, basis, n=n), REPEATS) for basis in BASES}


def evaluation_times(n: int) -> dict[str, float]:
    """Return the seconds of an evaluation for each basis and mechanism."""
    times = {}
    for basis in BASES:
        for mechanism in MECHANISMS:
            evaluate = partial(poa.evaluate, basis, mechanism, n=n)
            times[f"{basis}, {mechanism}"] = best_seconds(evaluate, REPEATS)
    return times


def main() -> None:
    P = best_seconds(solve_one_row, repeats=100)
    report("P", 1e3 * P, "ms")
    for n, target in TARGET_BY_N.items():
        times_by_task = {"design": design_times(n), "evaluation": evaluation_times(n)}
        solver = poa.design(BASES[0], n=n).solver
        for task, times in times_by_task.items():
            slowest = max(times, key=times.get)
            label = f"the slowest default {task}, n = {n}"
            report(label, times[slowest] / P, "P", at_most=target, note=f"{slowest}, on {solver}")


if __name__ == "__main__":
    main()
