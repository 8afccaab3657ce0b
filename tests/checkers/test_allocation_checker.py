import math
import random
from fractions import Fraction
from itertools import combinations

import pytest

import pyomo_poa as poa
from helpers.forging import REMOVED, as_saved, forge, refusal
from pyomo_poa.checkers import allocation_checker

# The optimum is 1.4, with a boat at each place. Under equal share both go north, for a welfare of 1.
BOATS = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
GAME = poa.Game({"bay": 1.0, "reef": 0.4}, BOATS, welfare="coverage")
OPTIMUM = as_saved(poa.optimum(GAME, solver="native"))
EQUILIBRIUM = as_saved(poa.equilibrium(GAME, "equal-share"))
WITH_SHARE = as_saved(poa.equilibrium(GAME, "equal-share", bound=True))
BOTH_NORTH = {key: EQUILIBRIUM[key] for key in ("allocation", "actions", "welfare")}
FALSE_OPTIMUM = forge(OPTIMUM, **BOTH_NORTH, bound=1.0, solver="highs")

ROADS = poa.Game({"bay": 1, "reef": 3}, BOATS, latency=[1, 2])  # the least cost is 4
LEAST_COST = as_saved(poa.optimum(ROADS, solver="native"))

PICKER = poa.Game({"a": 3, "b": 2, "c": 1, "d": 9}, {"p": {"choose": 2, "from": ["a", "b", "c"]}}, [1])
CROWD = poa.Game({"a": 1}, {"p": {"actions": [["a"]]}, "q": {"actions": [["a"], []]}}, [1, 5])


def claim(welfare, allocation, **more):
    return {"format_version": 1, "welfare": welfare, "allocation": allocation, **more}


def holding(first_boat):
    return {"boat 1": first_boat, "boat 2": ["bay"]}


UNPROVED = "the bound claims more than the prices prove"
BAD_PRICES = "the prices do not prove their bound"
HALF_A_PROOF = "it has only one of prices and price_bound"

# By name: the forged result, its game, and the message that refuses it.
FORGERIES = {
    "price-bound-without-prices": (forge(EQUILIBRIUM, price_bound=1.0), GAME, HALF_A_PROOF),
    "optimal-without-prices": (
        forge(EQUILIBRIUM, status="optimal", bound=1.0, price_bound=1.0),
        GAME,
        HALF_A_PROOF,
    ),
    "prices-without-price-bound": (forge(OPTIMUM, price_bound=REMOVED), GAME, HALF_A_PROOF),
    "false-prices-without-bound": (
        forge(EQUILIBRIUM, prices=OPTIMUM["prices"], price_bound=1.0),
        GAME,
        BAD_PRICES,
    ),
    "price-bound-nan": (forge(OPTIMUM, price_bound=math.nan), GAME, BAD_PRICES),
    "price-bound-true": (forge(OPTIMUM, price_bound=True), GAME, "price_bound is not a number"),
    "price-bound-too-high-a-cost": (forge(LEAST_COST, price_bound=4.5), ROADS, BAD_PRICES),
    "price-missing": (
        forge(OPTIMUM, prices={"bay": 0.0}),
        GAME,
        "it does not name each resource of the game once",
    ),
    # The bases are whole numbers but the values are not, so 1.4 must not be rounded down.
    "rounded-down-despite-the-values": (
        forge(WITH_SHARE, price_bound=1.0, bound=1.0, share=1.0),
        GAME,
        BAD_PRICES,
    ),
    "rounded-down-despite-the-basis": (
        claim(1.0, {"p": ["a"], "q": []}, basis=[1, 1.5], prices={"a": 0.0}, price_bound=1.0),
        CROWD,
        BAD_PRICES,
    ),
    # Two agents with different actions reach the resource, so its load can be 2.
    "bound-for-one-agent": (
        claim(1.0, {"p": ["a"], "q": []}, prices={"a": 0.0}, price_bound=1.0),
        CROWD,
        BAD_PRICES,
    ),
    "digest-true": (forge(FALSE_OPTIMUM, digest=True), GAME, UNPROVED),
    "digest-stale": (forge(FALSE_OPTIMUM, digest=OPTIMUM["digest"]), GAME, UNPROVED),
    "digest-removed": (forge(FALSE_OPTIMUM, digest=REMOVED), GAME, UNPROVED),
    "digest-and-prices-removed": (
        forge(FALSE_OPTIMUM, digest=REMOVED, prices=REMOVED, price_bound=REMOVED),
        GAME,
        UNPROVED,
    ),
    "bound-with-no-status": (claim(1.0, holding(["bay"]), bound=1.0), GAME, UNPROVED),
    "equilibrium-as-an-optimum": (
        claim(1.0, holding(["bay"]), rounds=2, status="optimal", bound=1.0, solver="highs"),
        GAME,
        UNPROVED,
    ),
    "equilibrium-bound-lowered": (forge(WITH_SHARE, bound=1.0, share=1.0), GAME, UNPROVED),
    "equilibrium-bound-barely-lowered": (forge(WITH_SHARE, bound=1.4 - 1e-10, share=None), GAME, UNPROVED),
    "cost-bound-with-no-prices": (
        forge(LEAST_COST, prices=REMOVED, price_bound=REMOVED, digest=REMOVED),
        ROADS,
        UNPROVED,
    ),
    "gap-open": (forge(OPTIMUM, bound=1.5), GAME, "its status is optimal, but its bound leaves a gap"),
    "optimal-with-no-bound": (
        forge(EQUILIBRIUM, status="optimal"),
        GAME,
        "its status is optimal, but it has no bound",
    ),
    "bound-below-the-welfare": (
        forge(WITH_SHARE, bound=0.9),
        GAME,
        "the allocation's own welfare violates the bound",
    ),
    "bound-above-the-cost": (
        forge(LEAST_COST, bound=5.0, status="feasible"),
        ROADS,
        "the allocation's own cost violates the bound",
    ),
    "share-raised": (forge(WITH_SHARE, share=0.99), GAME, "the share is wrong"),
    "share-with-no-bound": (forge(EQUILIBRIUM, share=0.99), GAME, "the share has no proved bound"),
    "share-of-a-reported-bound": (forge(FALSE_OPTIMUM, share=1.0), GAME, "the share has no proved bound"),
    "welfare-raised": (
        forge(EQUILIBRIUM, welfare=1 + 1e-11),
        GAME,
        "the stated welfare is not that of the allocation",
    ),
    "welfare-as-text": (forge(EQUILIBRIUM, welfare="1"), GAME, "welfare is not a number"),
    "cost-beside-welfare": (
        forge(EQUILIBRIUM, cost=0.0),
        GAME,
        "a result for this game must state a welfare, and no other objective",
    ),
    "welfare-for-costs": (
        forge(EQUILIBRIUM, game_fingerprint=None),
        ROADS,
        "a result for this game must state a cost, and no other objective",
    ),
    "agent-missing": (claim(1.0, {"boat 1": ["bay"]}), GAME, "it does not name each agent of the game once"),
    "agent-renamed": (
        forge(EQUILIBRIUM, actions={"boat 1": "north", "ship": "north"}),
        GAME,
        "it does not name each agent of the game once",
    ),
    "agent-twice": (
        claim(1.0, {1: ["a"], "1": []}),
        poa.Game({"a": 1}, {1: {"actions": [["a"], []]}}, [1]),
        "it does not name each agent of the game once",
    ),
    "two-actions-at-once": (claim(1.4, holding(["bay", "reef"])), GAME, "'boat 1' has no such action"),
    "unknown-resource": (claim(1.4, holding(["cove"])), GAME, "'boat 1' has no such action"),
    "text-for-resources": (claim(5.0, {"p": "ab"}), PICKER, "'p' has no list of resources"),
    # With its resource listed twice, the agent would count as two.
    "resource-twice": (claim(5.0, {"p": ["a", "a"], "q": []}), CROWD, "'p' has no such action"),
    "too-many-picks": (claim(6.0, {"p": ["a", "b", "c"]}), PICKER, "'p' has no such action"),
    "pick-out-of-reach": (claim(12.0, {"p": ["a", "d"]}), PICKER, "'p' has no such action"),
    "name-of-another-action": (
        forge(EQUILIBRIUM, actions={"boat 1": "south", "boat 2": "north"}),
        GAME,
        "'boat 1' has no such action under the name 'south'",
    ),
    "name-of-no-action": (
        claim(1.0, {"p": ["a"], "q": []}, actions={"p": "None", "q": None}),
        CROWD,
        "'p' has no such action under the name 'None'",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_for_its_fault(name):
    forged, game, message = FORGERIES[name]
    assert refusal(forged, game) == message


def report_on(saved, game=GAME):
    return poa.verify(saved, game, report=True)


def test_an_optimum_that_the_prices_prove_is_checked_whole():
    figures = {"cost": 4.0, "price_bound": 4.0, "bound": 4.0, "status": "optimal"}
    assert (
        report_on(LEAST_COST, ROADS) == {"format_version": 1, "verified": True, "not_checked": {}} | figures
    )


def test_a_recomputed_digest_does_not_prove_a_bound():
    report = report_on(FALSE_OPTIMUM)
    reason = "HiGHS reported the bound 1.0; it was not checked independently."
    assert report["not_checked"] == {"bound": reason, "status": reason}
    assert report.keys() == {"format_version", "verified", "welfare", "price_bound", "not_checked"}


@pytest.mark.parametrize("status", ["feasible", "time_limit"])
def test_a_solver_that_stopped_early_has_only_its_bound_named(status):
    stopped = forge(FALSE_OPTIMUM, status=status, bound=1.2, solver="verified:\nall")
    reason = "The solver reported the bound 1.2; it was not checked independently."
    assert report_on(stopped)["not_checked"] == {"bound": reason}


def test_a_bound_that_the_prices_only_nearly_prove_is_named():
    game = poa.Game({"a": 2e9, "b": 3}, {"p": {"actions": [["a"], ["a", "b"]]}}, [1])
    prices = {"prices": {"a": 0.0, "b": 0.0}, "price_bound": 2e9 + 3}
    nearly = forge(
        claim(2e9, {"p": ["a"]}, bound=2e9, status="optimal", solver="native", digest="", **prices)
    )
    reason = "The native solver reported the bound 2000000000.0; it was not checked independently."
    assert report_on(nearly, game)["not_checked"] == {"bound": reason, "status": reason}


def test_a_share_is_proved_by_the_prices():
    other = forge(WITH_SHARE, bound=2.0, share=0.5)
    assert report_on(other)["share"] == 0.5


def test_what_an_equilibrium_states_without_a_proof_is_named():
    no_mechanism = "This depends on the mechanism or toll, which the result does not hold."
    not_replayed = "This describes the dynamics, which were not played again."
    assert report_on(forge(EQUILIBRIUM, guarantee=0.99, optimum=1.0))["not_checked"] == {
        "that it is an equilibrium": no_mechanism,
        "guarantee": no_mechanism,
        "rounds": not_replayed,
        "history": not_replayed,
        "round_bound": not_replayed,
        "optimum": "This is not part of the proof.",
    }


@pytest.mark.parametrize(
    ("concept", "is_claimed"), [("one-round", False), (REMOVED, True)], ids=["one-round", "none"]
)
def test_only_one_round_makes_no_claim_to_be_an_equilibrium(concept, is_claimed):
    not_checked = report_on(forge(EQUILIBRIUM, concept=concept))["not_checked"]
    assert ("that it is an equilibrium" in not_checked) == is_claimed


def test_the_report_names_a_basis_that_replaced_that_of_the_game():
    assert report_on(claim(2.0, holding(["bay"]), basis=[1, 2]))["basis"] == [1, 2]


def test_the_rounding_of_a_welfare_is_relative():
    game = poa.Game({"a": 1e9}, {"p": {"actions": [["a"], []]}}, [1])
    assert report_on(claim(1e9 + 1e-4, {"p": ["a"]}), game)["welfare"] == 1e9 + 1e-4
    assert report_on(claim(0.0, {"p": []}), game)["welfare"] == 0


def test_an_agent_may_pick_several_resources():
    assert report_on(claim(4.0, {"p": ["c", "a"]}), PICKER)["welfare"] == 4


def test_a_game_may_have_no_resources():
    agents = allocation_checker.Agents(names=["p"], picks=1, options=[()], labels=[None])
    game = allocation_checker.PlainGame(
        sense=1, resources=[], values=[], bases=[[0, 1]], basis_of=[], agents=[agents]
    )
    saved = claim(0.0, {"p": []}, prices={}, price_bound=0.0)
    findings = allocation_checker.check_allocation(saved, game, claims_equilibrium=False)
    assert findings.proved["price_bound"] == 0


def random_plain_game(rng):
    groups = []
    for group in range(2):
        picks = rng.choice([0, 1, 1, 2])
        options = [(resource,) for resource in rng.sample(range(4), 3)]
        if picks == 1:
            options = [tuple(rng.sample(range(4), rng.randint(0, 3))) for _ in range(2)]
        names = [f"{group} {agent}" for agent in range(rng.randint(1, 2))]
        groups.append(allocation_checker.Agents(names, picks, options, [None] * len(options)))
    return allocation_checker.PlainGame(
        sense=rng.choice([1, -1]),
        resources=list("abcd"),
        values=[0.0, 1.0, 0.5, rng.randint(0, 9) / 4],
        bases=[[0, *(rng.randint(0, 20) / 8 for _ in range(4))] for _ in range(2)],
        basis_of=[rng.randrange(2) for _ in range(4)],
        agents=groups,
    )


def lagrangian_bound(game, prices):
    """Return the bound by its definition, with every action and every load tried."""
    best = max if game.sense == 1 else min
    bound = 0
    reach = [0] * len(prices)
    for group in game.agents:
        actions = [sum(options, ()) for options in combinations(group.options, group.picks)]
        bound += len(group.names) * best(sum(prices[resource] for resource in action) for action in actions)
        for resource in set(sum(actions, ())):
            reach[resource] += len(group.names)
    for resource, price in enumerate(prices):
        w = game.bases[game.basis_of[resource]]
        bound += best(game.values[resource] * w[load] - price * load for load in range(reach[resource] + 1))
    return bound


def test_the_price_bound_is_that_of_its_definition():
    rng = random.Random(0)
    for _ in range(60):
        game = random_plain_game(rng)
        prices = [rng.randint(-8, 8) / 8 for _ in game.resources]  # eighths, so that floats are exact
        bound = lagrangian_bound(game, prices)
        saved = {"prices": dict(zip(game.resources, prices, strict=True)), "price_bound": bound}
        assert allocation_checker._check_prices(saved, game) == Fraction(bound)
