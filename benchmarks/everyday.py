"""The default path at the paper's sizes, against P: a one-row LP, built and solved in Pyomo and HiGHS."""

from measure import one_row, report, seconds

import pyomo_poa as poa

BASES = ("power:0.5", "vehicle-target:0.8", "coverage", "coverage:3", "power:1.5")


def main() -> None:
    P = seconds(one_row, 100)
    report("P", 1e3 * P, "ms")
    for n, most in ((5, 6), (10, 6), (20, 6), (40, 6), (100, 10), (101, None), (299, None), (300, None)):
        designs = {w: seconds(lambda w=w, n=n: poa.design(w, n=n), 15) for w in BASES}
        evaluations = {
            f"{w}, {f}": seconds(lambda w=w, f=f, n=n: poa.evaluate(w, f, n=n), 15)
            for w in BASES
            for f in ("es", "mc")
        }
        for what, times in (("design", designs), ("evaluation", evaluations)):
            slowest = max(times, key=times.get)
            note = f"{slowest}, on {poa.design(BASES[0], n=n).solver}"
            report(f"the slowest default {what}, n = {n}", times[slowest] / P, "P", most, note=note)


if __name__ == "__main__":
    main()
