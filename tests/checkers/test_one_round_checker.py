import random
from fractions import Fraction
from itertools import product

import pytest

import pyomo_poa as poa
from helpers.forging import as_saved, forge, refusal
from pyomo_poa.checkers import one_round_checker

ONE_ROUND = {"concept": "one-round", "solver": "native"}
SHARE = as_saved(poa.evaluate([1, 1, 1], "es", **ONE_ROUND))
EXACT = as_saved(poa.evaluate([1, 3, 4], [2, 3, 1], concept="one-round", exact=True))
LAMBDA = SHARE["certificate"]["lambda"]
AS_ONE_ROUND = {"concept": "one-round", "format_version": 2}


def theta(**weight_of_type):
    return {"theta": list(weight_of_type.values()), "rows": [[letters] for letters in weight_of_type]}


FORGERIES = {
    "cost": (
        forge(poa.evaluate_costs([1], [1], solver="native"), **AS_ONE_ROUND),
        "a guarantee after one round is for welfare",
    ),
    # The proof is for the first basis, and says nothing of the second, which is far worse.
    "second-basis": (
        forge(SHARE, welfare=[SHARE["welfare"], [1, 50, 99]], mechanism=[SHARE["mechanism"]] * 2),
        "a guarantee after one round is for one basis",
    ),
    "optimal": (
        forge(SHARE, proof={"claim": "optimal"}),
        "a guarantee after one round is for one mechanism",
    ),
    # The proof is for three agents, and a fourth makes things far worse.
    "fewer-lambdas": (
        forge(SHARE, n=4, welfare=[1, 1, 1, 99], mechanism=[*SHARE["mechanism"], 0.25]),
        "the number of lambdas is not the number of agents",
    ),
    "negative-lambda": (forge(SHARE, proof={"lambda": [-0.5, *LAMBDA[1:]]}), "a lambda is negative"),
    "zero-lambda": (
        forge(SHARE, proof={"lambda": [0.0, *LAMBDA[1:]]}),
        "the mechanism violates a row with the load 0",
    ),
    "mu-too-good": (forge(SHARE, proof={"mu": 2.49}), "the mechanism violates a row with the load 3"),
    "no-best-response": (
        forge(SHARE, proof=theta(ONN=2.5, ANN=1.0)),
        "theta is not a round of best responses",
    ),
    "second-agent-could-gain": (
        forge(SHARE, proof=theta(AAN=1.0, NON=0.75)),
        "theta is not a round of best responses",
    ),
    "negative-weight": (forge(SHARE, proof=theta(ONN=-0.6, BNN=-0.4)), "theta has no valid weight on 'ONN'"),
    "short-type": (forge(SHARE, proof=theta(BN=1.0)), "theta has no valid weight on 'BN'"),
    "unknown-letter": (forge(SHARE, proof=theta(BXN=1.0)), "theta has no valid weight on 'BXN'"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_for_its_fault(name):
    forged, message = FORGERIES[name]
    assert refusal(forged) == message


def test_a_weight_without_a_type_is_refused():
    assert "malformed" in refusal(forge(SHARE, proof={"theta": [*SHARE["certificate"]["theta"], 1.0]}))


def test_a_proof_for_one_round_is_none_for_equilibria():
    assert "malformed" in refusal(forge(SHARE, concept="equilibrium", format_version=1))


def test_an_exact_result_has_both_sides_at_its_poa():
    report = poa.verify(EXACT, report=True)
    assert report["lower"] <= Fraction(EXACT["poa_exact"]) <= report["upper"]


def test_the_ratio_of_a_game_is_that_worked_out_by_hand():
    # Agent 1 has 2 + 2 against 3 + 1, and agent 2 has 3 + 3 against 3.
    certificate = theta(AON=1, AAN=1, NAN=1.5, OON=0.0, ONB=1.5, ONN=0.5)
    w = [0, 1, 3, 4, 0]
    f = [0, 2, 3, 1, 0]
    reached = Fraction(1 + 3 + 1.5 + 1.5)
    optimal = Fraction(1 + 4.5 + 0.5)
    assert one_round_checker._ratio_of_game(certificate, w, f, n=3) == reached / optimal


def least_mu(w, f, lam):
    """Return the least mu that meets the rows with a taker, from all 4^n types."""
    needs = []
    for takes, holds in product(product((0, 1), repeat=len(lam)), repeat=2):
        if any(takes):
            terms = (weight * (takes[i] - holds[i]) * f[sum(takes[:i]) + 1] for i, weight in enumerate(lam))
            needs.append((w[sum(holds)] + sum(terms)) / w[sum(takes)])
    return max(needs)


def test_the_row_check_is_that_of_brute_force():
    rng = random.Random(0)
    for _ in range(25):
        n = rng.randint(1, 3)
        w = [0, *(Fraction(rng.randint(1, 12), 2) for _ in range(n)), 0]
        f = [0, Fraction(13, 2), *(Fraction(rng.randint(-30, 30), 5) for _ in range(n - 1)), 0]
        lam = [Fraction(rng.randint(3, 9), 3) for _ in range(n)]
        mu = least_mu(w, f, lam)
        one_round_checker._check_rows(w, f, lam, mu)
        with pytest.raises(poa.VerificationError, match="violates a row"):
            one_round_checker._check_rows(w, f, lam, mu - Fraction(1, 10**6))
