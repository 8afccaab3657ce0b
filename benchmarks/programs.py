"""The linear programs against B: the whole design program for sqrt(j) at n = 400, straight in highspy."""

import subprocess
import sys
from functools import partial
from pathlib import Path

import highspy
import numpy as np
from measure import peak_gigabytes, report, seconds

import pyomo_poa as poa


def whole_program(n: int = 400) -> float:
    """The PoA from all 2 n^2 + 1 rows as a sparse matrix. Column 0 is mu, and column j is f(j)."""
    w = np.sqrt(np.arange(n + 1))
    j, l = (grid.ravel()[1:] for grid in np.indices((n + 1, n + 1)))
    least, most = np.maximum(0, j + l - n), np.minimum(j, l)
    two = least != most
    j, l, x = np.r_[j, j[two]], np.r_[l, l[two]], np.r_[least, most[two]]
    columns, values = np.c_[0 * j, j, j + 1], np.c_[-w[j], j - x, x - l]
    kept = values != 0
    starts = np.r_[0, np.cumsum(kept.sum(1))[:-1]]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addVars(n + 1, np.full(n + 1, -np.inf), np.full(n + 1, np.inf))
    highs.changeColCost(0, 1)
    highs.addRows(len(j), np.full(len(j), -np.inf), -w[l], kept.sum(), starts, columns[kept], values[kept])
    highs.run()
    return 1 / highs.getObjectiveValue()


def native(w: np.ndarray) -> tuple[float, float, float]:
    result = poa.design(w, solver="native")
    return result.poa, result.lower, result.upper


def main() -> None:
    B = seconds(whole_program, 2, warm=False)
    report("B", B, "s")
    times = {}
    for n, most in ((400, 1 / 500), (10**5, None), (10**6, 2), (10**7, None)):
        w = poa.power(0.5, n)
        times[n] = seconds(lambda w=w: native(w), 5 if n < 10**7 else 1)
        report(
            f"native design, n = {n:,}",
            times[n] / B,
            "B",
            most,
            note=f"{times[n]:.3g} s, PoA {native(w)[0]:.12f}",
        )
    report("  n = 1,000,000 over n = 100,000", times[10**6] / times[10**5], "x", 15)
    report("  memory at n = 1,000,000", peak_gigabytes("poa.design('power:0.5', n=10**6)"), "GB", 1)

    j = np.arange(1.0, 10**5 + 1)
    shapes = {
        "concave": np.sqrt(j),
        "convex": j**2,
        "S-shaped": 1 / (1 + np.exp(5 - 10 * j / len(j))),
        "random": np.random.default_rng(0).uniform(0.5, 2, len(j)),
    }
    for name, w in shapes.items():
        design = seconds(lambda w=w: native(w), 5)
        fs = poa.equal_share(w), poa.marginal_contribution(w), poa.design(w).mechanism
        evaluation = max(seconds(lambda w=w, f=f: poa.evaluate(w, f, solver="native"), 5) for f in fs)
        report(f"{name} at n = 100,000: design over the concave one", design / times[10**5], "x", 4)
        report("  the slowest of three evaluations over the design", evaluation / design, "x", 1)

    def timed(what: str, work, most: float | None, repeats: int = 3) -> None:
        taken = seconds(work, repeats)
        report(what, taken / B, "B", most, note=f"{taken:.3g} s")

    timed("row generation in HiGHS, n = 400", lambda: poa.design("power:0.5", n=400, solver="highs"), 1 / 5)
    timed(
        "row generation in HiGHS, n = 2,000", lambda: poa.design("power:0.5", n=2000, solver="highs"), None, 1
    )
    report("  memory", peak_gigabytes("poa.design('power:0.5', n=2000, solver='highs')"), "GB", 1)
    timed("exact design, n = 100", lambda: poa.design("power:0.5", n=100, exact=True), 1)
    timed("optimal tolls, degree 6, n = 10,000", lambda: poa.design_tolls("polynomial:6", n=10**4), 1)
    timed("design with epsilon, n = 400", lambda: poa.design("power:0.5", n=400, epsilon=0.1), 1)
    for n, most in ((20, None), (21, None), (100, 1)):
        for name in ("es", "mc", "optimal"):
            one_round = partial(poa.evaluate, "coverage", name, n=n, concept="one-round")
            timed(f"one round, covering, {name}, n = {n}", one_round, most, 1)
    for n, most in ((59, None), (60, None), (100, 1 / 2), (300, 1 / 2), (301, None), (3000, None)):
        timed(f"optimal tolls, bpr:50, n = {n:,}", lambda n=n: poa.design_tolls("bpr:50", n=n), most)
    for n, most in ((10**5, None), (10**6, 3)):
        result = poa.design("power:0.5", n=n)
        timed(f"verify, n = {n:,}", lambda result=result: poa.verify(result), most, 1)

    def process(*command: str) -> float:
        return seconds(lambda: subprocess.run(command, check=True, capture_output=True), 7)

    ours = process(
        str(Path(sys.executable).with_name("pyomo-poa")), "design", "--welfare", "power:0.5", "-n", "20"
    )
    pyomo = process(sys.executable, "-c", "import pyomo.environ")
    report("a small design as a process, over importing Pyomo", ours / pyomo, "x", 3, note=f"{ours:.3g} s")


if __name__ == "__main__":
    main()
