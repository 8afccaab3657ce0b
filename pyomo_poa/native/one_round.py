"""The guarantee of a mechanism after one round, with its proof.

Row generation, straight in HiGHS, finds lambda and theta. Neither is trusted: lambda is scaled up until
it meets every row, and theta gains resources until every agent's choice is a best response. In
fractions, a simplex method generates the same rows as its columns.
"""

import math
import threading
from fractions import Fraction
from typing import Any

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.evaluation import degenerate_certificate
from pyomo_poa.support.threads import interruptibly
from pyomo_poa.theory import one_round_rows
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.numbers import Array, as_fractions
from pyomo_poa.theory.problem import Problem

_ROUNDS = 2000
_VIOLATION = 1e-11


def evaluate_one_round(problem: Problem) -> Solution:
    if (degenerate := degenerate_certificate(problem)) is not None:
        return Solution(problem, degenerate)
    if problem.exact:
        return Solution(problem, _simplex(problem.welfare, problem.mechanism))
    w, f, stopped = problem.welfare, problem.mechanism, threading.Event()
    lam, theta = interruptibly(lambda: _generate(w / w[0], f / f[0], stopped), stopped.set)
    lam, mu = _guarantee(w, f, lam * (w[0] / f[0]))
    weights, attained = _attained(w, f, {kind: weight / w[0] for kind, weight in theta.items()})
    return Solution(problem, Certificate("mechanism", tuple(lam.tolist()), mu, weights, attained))


def _generate(w: Array, f: Array, stopped: threading.Event) -> tuple[Array, dict[str, float]]:
    """Column 0 is mu, and each row is divided by its w(|A|)."""
    import highspy

    n, heights, highs = len(w), np.r_[0, w], highspy.Highs()
    options = {"output_flag": False, "presolve": "off", "threads": 1, "small_matrix_value": 1e-12}
    for key, value in (
        options | {f"{side}_feasibility_tolerance": 1e-10 for side in ("primal", "dual")}
    ).items():
        highs.setOptionValue(key, value)
    highs.addVars(n + 1, np.zeros(n + 1), np.full(n + 1, np.inf))
    highs.changeColCost(0, 1)
    units: dict[str, float] = {}
    new = [one_round_rows.single(n, agent, letter) for agent in range(n) for letter in "OA"]
    try:
        for _ in range(_ROUNDS):
            for kind in new:
                takers, holders = one_round_rows.loads(kind)
                unit = units[kind] = heights[takers or holders]
                row = np.r_[-heights[takers], one_round_rows.gains(kind, f)] / unit
                highs.addRow(
                    -np.inf, -heights[holders] / unit, np.count_nonzero(row), row.nonzero()[0], row[row != 0]
                )
            if highs.getNumRow() < len(units):  # it refused a coefficient
                break
            highs.run()
            if stopped.is_set() or highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            solution = highs.getSolution()
            mu, lam = solution.col_value[0], np.maximum(solution.col_value[1:], 0)
            new = [
                kind for kind in one_round_rows.Rows(w, f, lam).broken(w, mu, _VIOLATION) if kind not in units
            ]
            if not new:
                duals = zip(units.items(), solution.row_dual, strict=True)
                return lam, {kind: -dual / unit for (kind, unit), dual in duals if dual < 0}
    finally:
        highspy.Highs.resetGlobalScheduler(True)
    raise PrecisionError("row generation did not settle")


def _guarantee(w: Array, f: Array, lam: Array) -> tuple[Array, float]:
    """A lambda that meets the rows with no taker, and the mu that it proves, beyond any rounding."""
    rounding = (len(w) + 8) * 2.0**-52
    lam = lam * (np.max(w / (f[0] * np.cumsum(np.sort(lam)))) * (1 + rounding))
    largest = lam.sum() * np.maximum.accumulate(np.abs(np.r_[f, 0]))[1:, None] + np.r_[0, w]
    mu = float(np.max((one_round_rows.Rows(w, f, lam).values[1:] + rounding * largest) / w[:, None]))
    if not math.isfinite(mu):
        raise PrecisionError("the rows overflow in floating point")
    return lam, mu * (1 + rounding)


def _attained(w: Array, f: Array, theta: dict[str, float]) -> tuple[dict[Any, Any], Fraction]:
    """If rounding leaves an agent a gain from deviating, a resource that it alone takes makes up for it."""
    n, heights = len(w), [Fraction(0), *map(Fraction, w.tolist())]
    regrets = [Fraction(0)] * n
    for kind, weight in theta.items():
        for agent, gain in enumerate(one_round_rows.gains(kind, f).tolist()):
            regrets[agent] -= Fraction(weight) * Fraction(gain) if gain else 0
    for agent in (agent for agent in range(n) if regrets[agent] > 0):
        kind = one_round_rows.single(n, agent, "A")
        theta[kind] = math.nextafter(
            float(Fraction(theta.get(kind, 0)) + regrets[agent] / Fraction(f[0])), math.inf
        )
    reached, best = (
        sum(Fraction(v) * heights[one_round_rows.loads(k)[side]] for k, v in theta.items()) for side in (0, 1)
    )
    return {(kind,): float(weight) for kind, weight in theta.items()}, Fraction(best) / reached


def _simplex(w: Array, f: Array) -> Certificate:
    """Maximises the sum of theta w(|O|), where that of theta w(|A|) is 1 and no agent regrets its choice.

    Each line of the tableau is a basic variable's value, and its row of the inverse. The ratio test
    compares whole lines, so it cannot cycle. A basic variable of None is a slack.
    """
    n, heights = len(w), np.r_[Fraction(0), w]
    basic: list[str | None] = [one_round_rows.single(n, 0, "B"), *[None] * n]
    tableau = as_fractions(np.eye(n + 1, n + 2, 1))
    tableau[0, :2] = 1 / w[0]
    while True:
        costs = np.array([heights[one_round_rows.loads(kind or "")[1]] for kind in basic])
        mu, *lam = costs @ tableau[:, 1:]
        if min(lam) < 0:
            entering, column = None, tableau[:, 2 + lam.index(min(lam))]
        else:
            rows = one_round_rows.Rows(w, f, np.array(lam))
            excess = rows.values - mu * heights[:, None]
            if excess.max() <= 0:
                theta = {
                    (kind,): line[0] for kind, line in zip(basic, tableau, strict=True) if kind and line[0]
                }
                return Certificate("mechanism", tuple(lam), mu, theta, mu)
            takers, holders = np.unravel_index(excess.argmax(), excess.shape)
            entering = rows.type_at(int(takers), int(holders))
            column = tableau[:, 1:] @ np.r_[heights[takers], -one_round_rows.gains(entering, f)]
        leaving = min(np.flatnonzero(column > 0), key=lambda at: list(tableau[at] / column[at]))
        pivot = tableau[leaving] / column[leaving]
        tableau = tableau - np.outer(column, pivot)
        tableau[leaving], basic[leaving] = pivot, entering
