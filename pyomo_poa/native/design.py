"""Optimal mechanisms and tolls, with their proofs."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from pyomo_poa.native.epsilon_design import optimise_tilted
from pyomo_poa.native.evaluation import Evaluation, envelopes_of
from pyomo_poa.native.recurrence import Canonical, optimise
from pyomo_poa.native.stable_mechanism import STEADY, steadied
from pyomo_poa.support import limits
from pyomo_poa.theory.bases import digits_of, require_digits
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.numbers import Array, Number
from pyomo_poa.theory.problem import Problem

_TOLL_NOISE = 1e-12  # a toll below this share of the latency is rounding, and is written as 0
_SENSITIVE = 1e6  # from here on, the rounding of mu shows in the mechanism's eighth digit


def design(problem: Problem) -> Solution:
    """The canonical mechanism of each basis. The PoA is that of the worst basis.

    One basis is scaled to f(1) = 1. Several keep their common scale, lambda = 1. Each latency's is
    scaled by its own PoA, the least at which no toll f - t is negative.
    """
    if problem.tilt:
        limits.require(problem.n, limits.EPSILON_DESIGN, "n for a design with `epsilon`")
    if problem.exact:
        limits.require(
            problem.n,
            limits.EXACT_EPSILON_DESIGN if problem.tilt else limits.EXACT_DESIGN,
            "n for a design with `exact=True`",
            "leave `exact` out",
        )
        require_digits(max(map(digits_of, problem.w)), limits.EXACT_DESIGN_DIGITS)
    envelopes = envelopes_of(problem)
    canonicals = [(optimise_tilted if problem.tilt else optimise)(basis) for basis in envelopes]
    ratios = [_ratio(w, canonical) for w, canonical in zip(problem.w, canonicals, strict=True)]
    worst = max(range(problem.bases), key=lambda k: problem.sense * ratios[k])
    theta = {(worst + 1, *triple): weight for triple, weight in canonicals[worst].theta.items()}

    def certified(canonicals: list[Canonical]) -> Solution:
        f = np.array([canonical.mechanism for canonical in canonicals])
        if problem.t is None:
            lam = f[0, 0] if problem.bases == 1 else envelopes[0].zero + 1
            designed = replace(problem, f=f / lam)
        else:
            scales = np.minimum(
                np.array(ratios) * (1 + problem.behaviour.epsilon), np.min(f / problem.t, axis=1)
            )
            lam, designed = scales.min(), with_tolls(problem, f / scales[:, None] - problem.t)
        lam, mu, _ = Evaluation(designed, envelopes).guarantee(lam)
        sensitive = any(not canonical.sensitivity < _SENSITIVE for canonical in canonicals)
        caps = tuple(canonical.caps for canonical in canonicals)
        return Solution(designed, Certificate("optimal", lam, mu, theta, ratios[worst]), sensitive, caps)

    found = certified(canonicals)
    if any(not canonical.sensitivity < STEADY for canonical in canonicals):
        steady = certified([steadied(*pair) for pair in zip(envelopes, canonicals, strict=True)])
        if steady.certificate.gap <= max(found.certificate.gap, 1e-11):
            return steady
    return found


def with_tolls(problem: Problem, tolls: Array) -> Problem:
    """The congestion game in which agents pay the latency and these designed tolls."""
    assert problem.t is not None and problem.sense is Sense.COST
    if not problem.exact:
        tolls = np.where(tolls > _TOLL_NOISE * problem.t, tolls, 0.0)
    return replace(problem, f=problem.t + tolls, tolls=tolls)


def _ratio(w: Array, canonical: Canonical) -> Number:
    """The mu that a chain proves: its welfare at the optimum over that at the equilibrium."""
    exact = isinstance(w[0], Fraction)
    add, scale = (sum, 1) if exact else (math.fsum, w.max())
    chain = canonical.theta.items()
    at_optimum = add(weight * (w[b + x - 1] / scale) for (_, x, b), weight in chain if b + x)
    return at_optimum / add(weight * (w[a + x - 1] / scale) for (a, x, _), weight in chain if a + x)
