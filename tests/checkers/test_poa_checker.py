import math
from fractions import Fraction

import pytest

import pyomo_poa as poa
from helpers.forging import REMOVED, as_saved, forge, refusal, stating
from pyomo_poa.verification.verify import check_certificate

NATIVE = {"solver": "native"}
DESIGN = as_saved(poa.design("vehicle-target:0.5", n=6, **NATIVE))
EXACT = as_saved(poa.design("1,2,2,2", exact=True))
EVALUATION = as_saved(poa.evaluate([1, 3, 2, 5], "es", **NATIVE))
BASES = as_saved(poa.design(["coverage", "power:0.5"], n=5, **NATIVE))
TOLLS = as_saved(poa.design_tolls("polynomial:2", n=6, **NATIVE))
CONSTANT = as_saved(poa.design_tolls("polynomial:2", n=6, constant=True, **NATIVE))
EPSILON = as_saved(poa.design([1, 1, 1], epsilon=0.25, **NATIVE))
EPSILON_EXACT = as_saved(poa.design_costs([1, 4, 9], epsilon=0.25, exact=True))
EPSILON_SHARE = as_saved(poa.evaluate([1, 1], "es", epsilon=0.25, **NATIVE))
EPSILON_CONSTANT = as_saved(poa.design_tolls("polynomial:1", n=3, constant=True, epsilon=0.25, **NATIVE))
ZERO = as_saved(poa.evaluate([1, 2], [0, 1]))
UNBOUNDED = as_saved(poa.evaluate_costs([1, 2], [1, 0]))
ONE = as_saved(poa.evaluate([1], [1], **NATIVE))  # its PoA is 1
ONE_COST = as_saved(poa.evaluate_costs([1], [1], **NATIVE))  # 1
COVER = as_saved(poa.evaluate([1, 1], [1, 0], **NATIVE))  # 1/2, where the best is 2/3
ROAD = as_saved(poa.evaluate_tolls([1, 2], "none", **NATIVE))  # 2
FLAT = as_saved(poa.evaluate_tolls([1, 1], "none", **NATIVE))  # 1

WITH_BOUNDS = {
    "design": DESIGN,
    "exact": EXACT,
    "evaluation": EVALUATION,
    "bases": BASES,
    "tolls": TOLLS,
    "constant": CONSTANT,
    "epsilon": EPSILON,
    "epsilon-exact": EPSILON_EXACT,
    "epsilon-constant": EPSILON_CONSTANT,
}
HONEST = WITH_BOUNDS | {"zero": ZERO, "unbounded": UNBOUNDED}


def theta(*weighted_rows):
    """Return the part of a certificate for these (weight, a, x, b), all on the first basis."""
    return {
        "theta": [weight for weight, *_ in weighted_rows],
        "rows": [[1, *row] for _, *row in weighted_rows],
    }


def with_one_number_moved(value):
    """Yield a copy of a document for each number in it, with that number a little greater."""
    if isinstance(value, dict):
        for key, item in value.items():
            for moved in with_one_number_moved(item):
                yield value | {key: moved}
    elif isinstance(value, list):
        for at, item in enumerate(value):
            for moved in with_one_number_moved(item):
                yield [*value[:at], moved, *value[at + 1 :]]
    elif type(value) in (int, float):
        yield value + 1e-3


@pytest.mark.parametrize("name", HONEST)
def test_an_honest_result_is_checked_whole(name):
    saved = HONEST[name]
    findings = check_certificate(saved)
    figures = {key: saved[key] for key in ("poa", "lower", "upper", "concept", "epsilon")}
    assert findings.proved == figures | {"claim": saved["certificate"]["claim"]}
    assert findings.not_checked == {}


@pytest.mark.parametrize(
    "name", ["design", "exact", "evaluation", "bases", "tolls", "constant", "zero", "unbounded"]
)
def test_any_altered_number_is_caught(name):
    for altered in with_one_number_moved(HONEST[name]):
        with pytest.raises(poa.PoaError):
            poa.verify(altered)


@pytest.mark.parametrize("factor", [1 - 1e-9, 1 + 1e-9])
def test_a_poa_that_is_slightly_off_fails_the_mathematics(factor):
    for saved in WITH_BOUNDS.values():
        forged = forge(saved, **{key: saved[key] * factor for key in ("poa", "lower", "upper")})
        assert refusal(forged) == "the bounds claim more than is proved"
        refusal(forge(forged, proof={"mu": saved["certificate"]["mu"] / factor}))


SLACK = {"lambda": 1.0, "mu": 2.0}  # a true guarantee of 1/2 for one agent
HALF = theta((1, 1, 0, 0), (2, 0, 0, 1))  # a game with the ratio 1/2 that is no equilibrium
SHARED = theta((1, 0, 1, 0))  # a game with the ratio 1
OPTIMAL = {"claim": "optimal"}
OPTIMAL_CONSTANT = {"claim": "optimal-constant"}
NOT_A_ROW = "theta has no valid weight on the row "
WRONG_FORM = "the form does not fit the result"
WRONG_WITNESS = "theta does not show where f fails"
OPEN_CHAIN = "the chain of theta is open at an end"
NO_CONSTANT_TOLL = "theta is not an equilibrium of every constant toll"
NO_NONNEGATIVE_F = "theta is not an equilibrium of every f >= 0"

# By name: the forged result, and the message that refuses it.
FORGERIES = {
    # With epsilon = -1/4, lambda and mu would prove a PoA above 1/2 for a mechanism that has 1/2.
    "negative-epsilon": (
        forge(
            COVER,
            epsilon=-0.25,
            poa=4 / 7,
            lower=0.571428,
            upper=0.571429,
            proof={"lambda": 1.0, "mu": 1.75} | theta((1, 1, 0, 1), (0.75, 0, 0, 1)),
        ),
        "epsilon is negative",
    ),
    "epsilon-hidden": (forge(EPSILON, concept="equilibrium"), "the concept does not fit epsilon"),
    "epsilon-missing": (forge(EPSILON, epsilon=REMOVED), "the concept does not fit epsilon"),
    "format-version": (forge(ONE, format_version=2), "the concept does not fit the format version"),
    "epsilon-raised": (forge(EPSILON, epsilon=0.3), "the mechanism violates a row at j = 2"),
    "epsilon-added": (
        forge(ONE, concept="epsilon-equilibrium", epsilon=0.25, format_version=2),
        "the mechanism violates a row at j = 1",
    ),
    "epsilon-lowered": (forge(EPSILON, epsilon=0.2), NO_NONNEGATIVE_F),
    "epsilon-theta": (
        forge(EPSILON, proof={"theta": [*EPSILON["certificate"]["theta"][:-1], 1e-3]}),
        NO_NONNEGATIVE_F,
    ),
    "epsilon-lowered-for-f": (
        forge(EPSILON_SHARE, epsilon=0.2),
        "theta is not an equilibrium of this mechanism",
    ),
    "epsilon-negative-f": (
        forge(EPSILON, mechanism=[1, 0.4, -0.1]),
        "f is negative, which epsilon does not allow",
    ),
    "more-agents": (forge(ONE, n=2), "the lengths do not match n"),
    "short-basis": (forge(COVER, welfare=[1.0]), "the lengths do not match n"),
    "more-mechanisms": (forge(ONE, mechanism=[[1.0], [1.0]]), "the numbers of mechanisms and bases differ"),
    "first-value-zero": (forge(ZERO, welfare=[0.0, 2.0]), "a basis is not positive"),
    "last-value-negative": (forge(ZERO, welfare=[1.0, -2.0]), "a basis is not positive"),
    "infinite-basis": (forge(ZERO, welfare=[1.0, math.inf]), "the welfare is not finite"),
    "tolls-beside-welfare": (forge(ONE, tolls=[5.0]), "a welfare result cannot hold tolls, welfare"),
    "exact-tolls-beside-cost": (forge(ONE_COST, tolls_exact=["5"]), "a cost result cannot hold cost, tolls"),
    "covering-form-for-costs": (forge(ROAD, form="covering"), WRONG_FORM),
    "reduced-form-for-two-bases": (forge(BASES, form="reduced"), WRONG_FORM),
    "primal-form-for-a-design": (forge(DESIGN, form="primal"), WRONG_FORM),
    "unknown-form": (forge(DESIGN, form="short"), WRONG_FORM),
    "falsely-unbounded": (forge(ROAD, unbounded=True), "`unbounded` does not match the mechanism"),
    "falsely-bounded": (forge(UNBOUNDED, unbounded=False), "`unbounded` does not match the mechanism"),
    "more-latencies": (
        forge(ROAD, latency=[[1.0, 2.0]] * 2),
        "the numbers of latencies, tolls and costs differ",
    ),
    "long-toll": (forge(ROAD, tolls=[0.0] * 3), "the lengths of a latency and its toll do not match n"),
    "negative-toll": (
        forge(FLAT, tolls=[-0.5, -0.5], mechanism=[0.5, 0.5], proof=OPTIMAL),
        "a designed toll is negative",
    ),
    "varying-toll": (
        forge(FLAT, tolls=[0.0, 1.0], mechanism=[1.0, 2.0], proof=OPTIMAL_CONSTANT),
        "a toll is not constant",
    ),
    "other-toll": (
        forge(ROAD, tolls=[0.0, 7.0]),
        "the costs do not follow from the latency and the toll at j = 2",
    ),
    "other-cost": (
        forge(ROAD, cost=[2.0, 4.0]),
        "the costs do not follow from the latency and the toll at j = 1",
    ),
    "zero-stated-as-half": (
        forge(ZERO, **stating(0.5)),
        "f guarantees nothing, but the result states a guarantee",
    ),
    "zero-exactly-half": (
        forge(ZERO, poa_exact="1/2"),
        "f guarantees nothing, but the result states a guarantee",
    ),
    "unbounded-with-a-bound": (
        forge(UNBOUNDED, upper=2.0),
        "f guarantees nothing, but the result states a guarantee",
    ),
    "unbounded-exactly-two": (
        forge(UNBOUNDED, poa_exact="2"),
        "f guarantees nothing, but the result states a guarantee",
    ),
    "zero-as-optimal": (forge(ZERO, proof=OPTIMAL), "f guarantees nothing, so it is not optimal"),
    "zero-by-another-row": (forge(ZERO, proof=theta((1, 1, 0, 0))), WRONG_WITNESS),
    "zero-by-no-weight": (forge(ZERO, proof=theta((0, 0, 0, 1))), WRONG_WITNESS),
    "zero-by-another-basis": (
        forge(ZERO, welfare=[[1, 2], [1, 2]], mechanism=[[0.5, 0], [0, 1]], proof=theta((1, 0, 0, 1))),
        WRONG_WITNESS,
    ),
    "unbounded-by-another-load": (forge(UNBOUNDED, proof=theta((1, 1, 0, 0))), WRONG_WITNESS),
    "unbounded-by-another-row": (forge(UNBOUNDED, proof=theta((1, 0, 0, 1))), WRONG_WITNESS),
    "bounds-too-good": (forge(COVER, **stating(0.6)), "the bounds claim more than is proved"),
    "cost-bounds-too-bad": (
        forge(ONE_COST, **stating(2.0), proof={"lambda": 1.0, "mu": 0.5} | SHARED),
        "the bounds claim more than is proved",
    ),
    "poa-outside": (forge(COVER, poa=0.6), "poa is outside the bounds"),
    "bounds-wide": (forge(COVER, lower=0.49999), "the bounds are too wide to determine poa"),
    "true-as-a-bound": (forge(ONE, upper=True), "upper is not a number"),
    "rounded-poa-as-exact": (
        forge(DESIGN, poa_exact=str(Fraction(DESIGN["poa"]))),
        "poa_exact is not the proved value",
    ),
    "other-exact-poa": (forge(EXACT, poa_exact="1/2"), "poa and poa_exact differ"),
    "other-exact-basis": (forge(ONE, welfare=[7.0], welfare_exact=["1"]), "welfare and welfare_exact differ"),
    "exponent-in-a-fraction": (forge(ONE, welfare_exact=["1e0"]), "welfare_exact is not a fraction"),
    "negative-lambda": (forge(ONE_COST, proof={"lambda": -1.0}), "lambda or mu is negative"),
    "zero-mu": (forge(ONE_COST, proof={"mu": 0.0}), "lambda or mu is negative"),
    "zero-lambda": (forge(ONE, proof={"lambda": 0.0}), "the mechanism violates a row at j = 0"),
    "mu-too-good": (
        forge(COVER, **stating(1.0), proof={"lambda": 1.0, "mu": 1.0} | SHARED),
        "the mechanism violates a row at j = 1",
    ),
    "negative-weight": (forge(ONE, proof=theta((-0.5, 0, 1, 0))), NOT_A_ROW + "[1, 0, 1, 0]"),
    "too-many-agents": (forge(COVER, proof=theta((1, 1, 1, 1))), NOT_A_ROW + "[1, 1, 1, 1]"),
    "no-agent": (forge(ONE, proof=theta((1, 0, 0, 0))), NOT_A_ROW + "[1, 0, 0, 0]"),
    "negative-a": (forge(ONE, proof=theta((1, -1, 1, 1))), NOT_A_ROW + "[1, -1, 1, 1]"),
    "negative-x": (forge(ONE, proof=theta((1, 1, -1, 1))), NOT_A_ROW + "[1, 1, -1, 1]"),
    "negative-b": (forge(ONE, proof=theta((1, 1, 1, -1))), NOT_A_ROW + "[1, 1, 1, -1]"),
    "basis-zero": (forge(ONE, proof={"theta": [1], "rows": [[0, 0, 1, 0]]}), NOT_A_ROW + "[0, 0, 1, 0]"),
    "no-equilibrium": (
        forge(ONE, **stating(0.5), proof=SLACK | HALF),
        "theta is not an equilibrium of this mechanism",
    ),
    "unknown-claim": (forge(DESIGN, proof={"claim": "best"}), "the claim is unknown"),
    "left-under-no-toll": (
        forge(ROAD, proof=OPTIMAL_CONSTANT | theta((1, 2, 0, 0), (2, 0, 0, 1))),
        NO_CONSTANT_TOLL,
    ),
    "left-under-a-high-toll": (
        forge(ROAD, proof=OPTIMAL_CONSTANT | theta((1, 1, 0, 0), (0.5, 0, 1, 1))),
        NO_CONSTANT_TOLL,
    ),
    "chain-open-at-its-end": (forge(COVER, proof=OPTIMAL | theta((1, 0, 1, 1))), OPEN_CHAIN),
    "chain-open-at-its-start": (forge(COVER, proof=OPTIMAL | theta((1, 1, 0, 0))), OPEN_CHAIN),
    "chain-skips": (
        forge(COVER, proof=OPTIMAL | theta((1, 0, 1, 1), (1, 1, 0, 0))),
        "the chain of theta skips a load",
    ),
    "chain-changes-basis": (
        forge(BASES, proof={"theta": [1, 1], "rows": [[1, 0, 0, 1], [2, 1, 0, 0]]}),
        "the chain of theta skips a load",
    ),
    "chain-unbalanced": (
        forge(ONE, proof=OPTIMAL | theta((1, 0, 0, 1), (1 - 1e-7, 1, 0, 0))),
        "theta does not balance",
    ),
    "chain-unbalanced-at-the-limit": (
        forge(
            ONE,
            proof=OPTIMAL
            | theta((1 + 1e-8, 0, 0, 1), (1, 1, 0, 0))
            | {"theta_exact": ["100000001/100000000", "1"]},
        ),
        "theta does not balance",
    ),
    "chain-unbalanced-in-sum": (
        forge(COVER, proof=OPTIMAL | theta((1, 0, 0, 1), (1 - 7e-9, 1, 0, 1), (0.5, 2, 0, 0))),
        "theta does not balance",
    ),
    # The imbalance alone makes the ratio 1 - 1e-9, where the PoA is 1.
    "chain-gains-from-imbalance": (
        forge(
            ONE,
            poa=1 - 1e-9,
            lower=1 - 1e-8,
            upper=1 - 5e-10,
            proof=OPTIMAL | theta((1, 0, 0, 1), (1 - 1e-9, 1, 0, 0)),
        ),
        "the bounds claim more than is proved",
    ),
    "edited-note": (
        forge(ONE, notes=["trust me"], resign=False),
        "the result was altered: its digest does not match",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_for_its_fault(name):
    forged, message = FORGERIES[name]
    assert refusal(forged) == message


MALFORMED = {
    "text-for-a-table": forge(DESIGN, mechanism="none"),
    "unknown-concept": forge(DESIGN, concept="best"),
    "row-without-a-weight": forge(ONE, proof={"theta": [1.0], "rows": [[1, 0, 1, 0], [1, 0, 0, 1]]}),
    "fraction-without-a-float": forge(ONE, welfare_exact=["1", "1"]),
}


@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_result_is_refused(name):
    assert refusal(MALFORMED[name]).startswith("the result is malformed (")


# Each is true, and lies at the edge of what a condition allows.
UNUSUAL = {
    "small-numbers": as_saved(poa.evaluate([0.25, 0.5], [0.25, 0.125], **NATIVE)),
    "small-payments": as_saved(poa.evaluate_costs([1, 4], [0.25, 0.5], **NATIVE)),
    "negative-f": as_saved(poa.evaluate([1, 1], [1, -1], **NATIVE)),
    "subsidy": as_saved(poa.evaluate_tolls([1, 2], [-0.5, 0], **NATIVE)),
    "free-at-the-first-load": as_saved(poa.evaluate_costs([1, 2], [0, 1])),
    "exactly-zero": as_saved(poa.evaluate([1, 2], [0, 1], exact=True)),
    "light-witness": forge(ZERO, proof=theta((0.5, 0, 0, 1))),
    "weightless-row": forge(ONE, proof=theta((1, 0, 1, 0), (0, 1, 0, 0))),
    "primal-form": forge(COVER, form="primal"),
    "covering-form": forge(COVER, form="covering"),
    "reduced-form": forge(COVER, form="reduced"),
    "widest-bounds": forge(ONE, poa=1.0, lower=1.0, upper=1 + 1e-5, proof={"lambda": 1.0, "mu": 1.0}),
    "ratio-above-one": forge(ONE, proof=theta((3, 1, 0, 0), (1, 0, 0, 1))),
    "cost-ratio-below-one": forge(ONE_COST, proof=theta((1, 1, 0, 0), (3, 0, 0, 1))),
    "slack-under-every-constant-toll": forge(FLAT, proof=OPTIMAL_CONSTANT | theta((1, 0, 1, 1))),
}


@pytest.mark.parametrize("name", UNUSUAL)
def test_a_true_result_at_the_edge_of_a_condition_is_accepted(name):
    assert check_certificate(UNUSUAL[name]).not_checked == {}


@pytest.mark.parametrize(
    ("forged", "keys"),
    [
        (forge(DESIGN, best_poa=0.99, comment=None), ["best_poa"]),
        (forge(DESIGN, lower_exact="99/100"), ["lower_exact"]),
        (forge(DESIGN, proof={"gap": 0.0}), ["certificate.gap"]),
        (forge(ZERO, proof={"mu": 1.0}), ["certificate.mu"]),
    ],
)
def test_a_key_that_the_proof_does_not_use_is_named(forged, keys):
    assert check_certificate(forged).not_checked == dict.fromkeys(keys, "This is not part of the proof.")
