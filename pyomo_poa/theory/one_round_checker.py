"""Rechecks a guarantee after one round in exact arithmetic. It shares no code with the solver.

A row is a resource's type: a letter for each agent, which takes it (A), has it at the optimum (O), does
both (B) or neither (N).
"""

from fractions import Fraction
from itertools import zip_longest

from pyomo_poa.theory.checker import Saved, Table, integers, read, require


def sides(saved: Saved, sense: int, w: Table, f: Table) -> tuple[Fraction, Fraction]:
    """The guarantee that lambda and mu prove, and the ratio of the game that theta describes."""
    proof, n = saved["certificate"], saved["n"]
    fits = sense > 0 and len(w) == 1 and proof["claim"] == "mechanism"
    require(fits, "a guarantee after one round is for one mechanism on one welfare basis")
    lam, mu = read(proof, "lambda"), read(proof, "mu")
    require(len(lam) == n and min(lam) >= 0 and mu > 0, "a lambda or mu is negative")
    basis, mechanism = (list(map(Fraction, table[0])) for table in (w, f))
    _check_rows(basis, mechanism, lam, mu)
    return 1 / mu, _attained(zip(read(proof, "theta"), proof["rows"], strict=True), basis, mechanism)


def _check_rows(w: list[Fraction], f: list[Fraction], lam: list[Fraction], mu: Fraction) -> None:
    """best[s][l] is the greatest sum over the agents so far, with s takers and l holders among them."""
    (weights, below), (utilities, under) = integers(lam, Fraction(1)), integers(f, Fraction(1))
    best = [[0]]
    for weight in weights:
        passing, taking = [], [list[int]()]
        for s, row in enumerate(best):
            gain = weight * utilities[s + 1]
            passing.append([row[0], *map(max, row[1:], (value - gain for value in row)), row[-1] - gain])
            taking.append([value + gain for value in passing[-1]])
        best = [
            list(map(max, one, other)) if one and other else one or other
            for one, other in zip_longest(passing, taking)
        ]
    for s, row in enumerate(best):
        holds = all(Fraction(value, below * under) + w[l] <= mu * w[s] for l, value in enumerate(row))
        require(holds, f"the mechanism breaks a row with {s} takers")


def _attained(theta: "zip[tuple[Fraction, list[str]]]", w: list[Fraction], f: list[Fraction]) -> Fraction:
    n = len(w) - 2
    gains, reached, best = [Fraction(0)] * n, Fraction(0), Fraction(0)
    for weight, (kind,) in theta:
        require(
            weight >= 0 and len(kind) == n and not kind.strip("AOBN"), f"theta has no valid weight on {kind}"
        )
        takers = 0
        for agent, letter in enumerate(kind):
            gains[agent] += weight * f[takers + 1] * ((letter == "A") - (letter == "O"))
            takers += letter in "AB"
        reached, best = reached + weight * w[takers], best + weight * w[kind.count("O") + kind.count("B")]
    require(min(gains) >= 0, "theta is no round of best responses")
    return reached / best
