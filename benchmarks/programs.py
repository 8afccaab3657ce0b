"""The linear programs against B: the whole design program for sqrt(j) at n = 400, straight in highspy."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import highspy
import numpy as np
from measure import best_seconds, peak_gigabytes, report

import pyomo_poa as poa


def solve_whole_program(n: int = 400) -> float:
    """Return the PoA from all 2 n^2 + 1 rows as a sparse matrix. Column 0 is mu, and column j is f(j).

    A row has the load j at equilibrium and l at the optimum, and x agents who use the resource in both:

        w(l) - mu w(j) + (j - x) f(j) - (l - x) f(j + 1) <= 0
    """
    w = np.sqrt(np.arange(n + 1))
    j, l = np.indices((n + 1, n + 1))
    j = j.ravel()[1:]  # without j = l = 0
    l = l.ravel()[1:]

    # A row is linear in x, so only the least and the greatest x matter.
    least_x = np.maximum(0, j + l - n)
    greatest_x = np.minimum(j, l)
    has_two_rows = least_x != greatest_x
    j = np.concatenate([j, j[has_two_rows]])
    l = np.concatenate([l, l[has_two_rows]])
    x = np.concatenate([least_x, greatest_x[has_two_rows]])

    columns = np.column_stack([np.zeros_like(j), j, j + 1])
    coefficients = np.column_stack([-w[j], j - x, x - l])
    is_nonzero = coefficients != 0
    row_ends = np.cumsum(is_nonzero.sum(axis=1))
    row_starts = np.concatenate([[0], row_ends[:-1]])
    lower = np.full(len(j), -np.inf)
    upper = -w[l]

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addVars(n + 1, np.full(n + 1, -np.inf), np.full(n + 1, np.inf))
    highs.changeColCost(0, 1)
    highs.addRows(
        len(j), lower, upper, row_ends[-1], row_starts, columns[is_nonzero], coefficients[is_nonzero]
    )
    highs.run()
    return 1 / highs.getObjectiveValue()


def baseline_seconds() -> float:
    """Return the baseline B."""
    return best_seconds(solve_whole_program, repeats=2, warm_up=False)


def native_design(w: np.ndarray) -> tuple[float, float, float]:
    """Return the optimal PoA with its proved bounds, so that their time counts too."""
    result = poa.design(w, solver="native")
    return result.poa, result.lower, result.upper


def report_time(
    label: str, work: Callable[[], object], B: float, *, at_most: float | None = None, repeats: int = 3
) -> None:
    seconds = best_seconds(work, repeats)
    report(label, seconds / B, "B", at_most=at_most, note=f"{seconds:.3g} s")


def report_native_sizes(B: float) -> dict[int, float]:
    """Report the native design of a concave basis as n grows. Return its seconds by n."""
    seconds_by_n = {}
    for n, target, repeats in ((400, 1 / 500, 5), (10**5, None, 5), (10**6, 2, 5), (10**7, None, 1)):
        design = partial(native_design, poa.power(0.5, n))
        seconds = best_seconds(design, repeats)
        optimal_poa, _, _ = design()
        note = f"{seconds:.3g} s, PoA {optimal_poa:.12f}"
        report(f"native design, n = {n:,}", seconds / B, "B", at_most=target, note=note)
        seconds_by_n[n] = seconds
    report("  n = 1,000,000 over n = 100,000", seconds_by_n[10**6] / seconds_by_n[10**5], "x", at_most=15)
    report("  memory at n = 1,000,000", peak_gigabytes("poa.design('power:0.5', n=10**6)"), "GB", at_most=1)
    return seconds_by_n


def report_native_shapes(concave_seconds: float) -> None:
    """Report how the shape of the basis changes the native solver's time at n = 100,000."""
    j = np.arange(1.0, 10**5 + 1)
    shapes = {
        "concave": np.sqrt(j),
        "convex": j**2,
        "S-shaped": 1 / (1 + np.exp(5 - 10 * j / len(j))),
        "random": np.random.default_rng(0).uniform(0.5, 2, len(j)),
    }
    for name, w in shapes.items():
        design_seconds = best_seconds(partial(native_design, w), repeats=5)
        mechanisms = (poa.equal_share(w), poa.marginal_contribution(w), poa.design(w).mechanism)
        evaluations = [partial(poa.evaluate, w, f, solver="native") for f in mechanisms]
        slowest_seconds = max(best_seconds(evaluate, repeats=5) for evaluate in evaluations)

        label = f"{name} at n = 100,000: design over the concave one"
        report(label, design_seconds / concave_seconds, "x", at_most=4)
        label = "  the slowest of three evaluations over the design"
        report(label, slowest_seconds / design_seconds, "x", at_most=1)


def report_row_generation(B: float) -> None:
    design = partial(poa.design, "power:0.5", solver="highs")
    report_time("row generation in HiGHS, n = 400", partial(design, n=400), B, at_most=1 / 5)
    report_time("row generation in HiGHS, n = 2,000", partial(design, n=2000), B, repeats=1)
    report("  memory", peak_gigabytes("poa.design('power:0.5', n=2000, solver='highs')"), "GB", at_most=1)


def report_other_programs(B: float) -> None:
    exact_design = partial(poa.design, "power:0.5", n=100, exact=True)
    report_time("exact design, n = 100", exact_design, B, at_most=1)
    polynomial_tolls = partial(poa.design_tolls, "polynomial:6", n=10**4)
    report_time("optimal tolls, degree 6, n = 10,000", polynomial_tolls, B, at_most=1)
    epsilon_design = partial(poa.design, "power:0.5", n=400, epsilon=0.1)
    report_time("design with epsilon, n = 400", epsilon_design, B, at_most=1)

    for n, target in {20: None, 21: None, 100: 1}.items():
        for mechanism in ("es", "mc", "optimal"):
            one_round = partial(poa.evaluate, "coverage", mechanism, n=n, concept="one-round")
            report_time(f"one round, covering, {mechanism}, n = {n}", one_round, B, at_most=target, repeats=1)

    for n, target in {59: None, 60: None, 100: 1 / 2, 300: 1 / 2, 301: None, 3000: None}.items():
        bpr_tolls = partial(poa.design_tolls, "bpr:50", n=n)
        report_time(f"optimal tolls, bpr:50, n = {n:,}", bpr_tolls, B, at_most=target)


def report_verification(B: float) -> None:
    for n, target in {10**5: None, 10**6: 3}.items():
        result = poa.design("power:0.5", n=n)
        report_time(f"verify, n = {n:,}", partial(poa.verify, result), B, at_most=target, repeats=1)


def process_seconds(command: list[str]) -> float:
    return best_seconds(lambda: subprocess.run(command, check=True, capture_output=True), repeats=7)


def report_start_up() -> None:
    program = str(Path(sys.executable).with_name("pyomo-poa"))
    design_seconds = process_seconds([program, "design", "--welfare", "power:0.5", "-n", "20"])
    import_seconds = process_seconds([sys.executable, "-c", "import pyomo.environ"])
    label = "a small design as a process, over importing Pyomo"
    report(label, design_seconds / import_seconds, "x", at_most=3, note=f"{design_seconds:.3g} s")


def main() -> None:
    B = baseline_seconds()
    report("B", B, "s")
    seconds_by_n = report_native_sizes(B)
    report_native_shapes(concave_seconds=seconds_by_n[10**5])
    report_row_generation(B)
    report_other_programs(B)
    report_verification(B)
    report_start_up()


if __name__ == "__main__":
    main()
