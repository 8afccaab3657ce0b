"""The linear programs, written out whole in highspy. They share nothing with the package."""

from collections import Counter
from fractions import Fraction
from itertools import product

import highspy
import numpy as np


def triples(n):
    """Return every kind of resource (a, x, b), and not only those of I_R."""
    return [triple for triple in product(range(n + 1), repeat=3) if 1 <= sum(triple) <= n]


def reference_poa(ws, fs=None, sense=1, epsilon=0):
    """Return the PoA from one dense program over all triples. With no `fs`, it is the best for one basis."""
    n = np.shape(ws)[-1]
    highs = highspy.Highs()
    highs.silent()
    mu = highs.addVariable(0)
    lam = highs.addVariable(0)
    least_f = -highs.inf
    if epsilon:
        least_f = 0
    designed_f = [highs.addVariable(least_f) for _ in range(n)]

    for k, basis in enumerate(np.atleast_2d(ws).tolist()):
        w = [0, *basis, 0]
        if fs is None:
            f = [0, *designed_f, 0]
        else:
            f = [0, *(value * lam for value in np.atleast_2d(fs)[k].tolist()), 0]
        for a, x, b in triples(n):
            if sense > 0:
                stay = a + epsilon * (a + x)
            else:
                stay = (a + x) / (1 + epsilon) - x
            highs.addConstr(sense * (w[b + x] - w[a + x] * mu + stay * f[a + x] - b * f[a + x + 1]) <= 0)
    highs.minimize(sense * mu)
    return 1 / highs.val(mu)


def reference_one_round(w, f):
    """Return the guarantee after one round, from the program over all 4^n pairs of sets."""
    n = len(w)
    w = [0, *map(float, w)]
    highs = highspy.Highs()
    highs.silent()
    mu = highs.addVariable(0)
    lam = [highs.addVariable(0) for _ in range(n)]
    for takes, has in product(product((0, 1), repeat=n), repeat=2):
        deviation = sum(lam[i] * ((takes[i] - has[i]) * float(f[sum(takes[:i])])) for i in range(n))
        highs.addConstr(w[sum(has)] - w[sum(takes)] * mu + deviation <= 0)
    highs.minimize(mu)
    return 1 / highs.val(mu)


def is_exactly_optimal(result):
    """Return whether weak duality holds: the mechanism meets every row, and theta cancels every f(j)."""
    w = [0, *result.problem.w[0], 0]
    f = [0, *result.problem.f[0], 0]
    mu = 1 / result.poa_exact
    lam = result.certificate.lam
    theta = result.certificate.theta

    for a, x, b in triples(result.n):
        row = w[b + x] - mu * w[a + x] + lam * (a * f[a + x] - b * f[a + x + 1])
        if int(result.problem.sense) * row > 0:
            return False

    factor_of_f = Counter()
    duality_gap = 0
    for (_, a, x, b), weight in theta.items():
        factor_of_f[a + x] += a * weight
        factor_of_f[a + x + 1] -= b * weight
        duality_gap += weight * (w[b + x] - mu * w[a + x])
    return not any(factor_of_f.values()) and duality_gap == 0 and min(theta.values()) > 0


def contains(result, exact):
    """Return whether a result's proved bounds contain an exact PoA."""
    return Fraction(result.lower) <= exact <= Fraction(result.upper)
