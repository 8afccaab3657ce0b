"""The forged certificates for equilibria are in test_poa_checker.py, beside the other forgeries."""

import random
from fractions import Fraction

import pytest

import pyomo_poa as poa
from helpers.reference_programs import triples
from pyomo_poa.checkers import equilibrium_checker


def test_the_row_check_is_that_of_brute_force():
    rng = random.Random(0)
    for _ in range(150):
        n = rng.randint(1, 6)
        sense = rng.choice([1, -1])
        tilt = Fraction(rng.choice([0, 0, 1, -1]), 3)
        lam = Fraction(rng.randint(1, 5), 3)
        w = [0, *(Fraction(rng.randint(1, 18), 2) for _ in range(n)), 0]
        f = [0, *(Fraction(rng.randint(-9, 30), 5) for _ in range(n)), 0]
        # The rows with j = 0 do not depend on mu, so f(1) is chosen to meet them.
        f[1] = sense * max(sense * w[l] / l for l in range(1, n + 1)) / lam
        needs = []
        for a, x, b in triples(n):
            j = a + x
            if j > 0:
                needs.append(sense * (w[b + x] + lam * ((a + tilt * j) * f[j] - b * f[j + 1])) / w[j])
        mu = sense * max(needs)
        equilibrium_checker._check_rows(w, f, sense=sense, lam=lam, mu=mu, tilt=tilt)
        with pytest.raises(poa.VerificationError, match="violates a row"):
            equilibrium_checker._check_rows(
                w, f, sense=sense, lam=lam, mu=mu - sense * Fraction(1, 10**30), tilt=tilt
            )
