import json

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.forging import REMOVED, as_saved, forge, refusal

SAMPLES = ROOT / "tests/samples"
BOATS = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
GAME = poa.Game({"bay": 1.0, "reef": 0.4, "cove": 5.0}, BOATS, welfare="coverage")


def sample(name):
    return json.loads((SAMPLES / f"{name}.json").read_text())


REDUCED = sample("v2/design_reduced")
ONE_ROUND = as_saved(poa.design([1, 1, 1], min_poa=0.6, concept="one-round"))
GAME_OF_SAMPLE = {
    "v1/optimum": "v1/game",
    "v1/equilibrium": "v1/game",
    "v2/optimum_bases": "v2/game_bases",
    "v2/optimum_congestion": "v2/game_congestion",
    "v2/optimum_cover": "v2/game_cover",
    "v2/optimum_cover_basis": "v2/game_cover",
    "v2/optimum_cover_native": "v2/game_cover",
    "v2/equilibrium_bases": "v2/game_bases",
    "v2/equilibrium_congestion": "v2/game_congestion",
    "v2/equilibrium_cover": "v2/game_cover",
    "v2/equilibrium_learning": "v2/game_bases",
    "v2/equilibrium_one_round": "v2/game_cover",
}
SAMPLE_NAMES = sorted(f"{path.parent.name}/{path.stem}" for path in SAMPLES.glob("v*/*.json"))


@pytest.mark.parametrize("name", [name for name in SAMPLE_NAMES if "certificate" in sample(name)])
def test_a_stored_poa_verifies(name):
    report = poa.verify(SAMPLES / f"{name}.json", report=True)
    assert report["poa"] == sample(name)["poa"]
    assert report["not_checked"].keys() <= {"solver_objective", "solver_mechanism", "simple_guarantee"}


def test_a_poa_of_release_1_is_for_equilibria():
    assert poa.verify(SAMPLES / "v1/design.json", report=True)["concept"] == "equilibrium"


@pytest.mark.parametrize("name", [name for name in SAMPLE_NAMES if "allocation" in sample(name)])
def test_a_stored_allocation_verifies(name):
    game = poa.read_game(SAMPLES / f"{GAME_OF_SAMPLE[name]}.json")
    report = poa.verify(SAMPLES / f"{name}.json", game, report=True)
    for key in ("welfare", "cost", "price_bound", "share"):
        assert report.get(key) == sample(name).get(key)


def test_nothing_is_returned_unless_a_report_is_asked_for():
    assert poa.verify(REDUCED) is None


def test_the_solvers_own_figures_are_named_as_not_checked():
    own_answer = "This is the solver's own answer, which the proof does not use."
    assert poa.verify(ONE_ROUND, report=True)["not_checked"] == {
        "simple_guarantee": "The solver reported this optimum; it was not checked independently.",
        "solver_objective": own_answer,
        "solver_mechanism": own_answer,
    }


BEST = poa.optimum(GAME, solver="native")
REPORTED = forge(BEST, prices=REMOVED, price_bound=REMOVED, solver="highs")  # as `solve` gives it
MORE_ACTIONS = {"boat": {"count": 2, "actions": BOATS["boat"]["actions"] | {"east": ["cove"]}}}
OTHER_GAMES = {
    "agents, resources or actions": poa.Game(
        {"bay": 1.0, "reef": 0.4, "cove": 5.0}, MORE_ACTIONS, "coverage"
    ),
    "values": poa.Game({"bay": 1.0, "reef": 0.4, "cove": 6.0}, BOATS, "coverage"),
    "bases": poa.Game({"bay": 1.0, "reef": 0.4, "cove": 5.0}, BOATS, [1, 9]),
}
NO_PROOF = (
    "this holds no certificate and no allocation; "
    "verify the result of `evaluate`, `design`, `optimum`, `equilibrium` or `score`"
)


@pytest.mark.parametrize("difference", OTHER_GAMES, ids=["actions", "values", "bases"])
def test_a_solvers_bound_is_refused_for_another_game(difference):
    message = refusal(REPORTED, OTHER_GAMES[difference])
    assert message == f"the result is for another game, with other {difference}"


def test_a_live_result_verifies_for_its_own_game():
    assert "game_fingerprint" not in poa.verify(BEST, GAME, report=True)["not_checked"]


def test_a_malformed_fingerprint_is_refused():
    assert "malformed" in refusal(forge(BEST, game_fingerprint=True), GAME)


def test_names_that_are_numbers_verify_live_and_saved():
    game = poa.Game({1: 2.0, 2: 1.0}, {7: {"actions": {3: [1], 4: [2]}}}, "coverage")
    best = poa.optimum(game, solver="native")
    for result in (best, as_saved(best)):
        assert poa.verify(result, game, report=True)["welfare"] == 2


@pytest.mark.parametrize(
    ("result", "game", "message"),
    [
        (REPORTED, None, "this result holds an allocation: give its `game` too"),
        (
            REDUCED,
            GAME,
            "`game` goes with the result of `optimum`, `equilibrium` or `score`; this has no allocation",
        ),
        ({"poa": 1}, None, NO_PROOF),
        (5, None, NO_PROOF),
        (REDUCED | {"format_version": 3}, None, "format_version is 3, and this release reads up to 2 here"),
        (REPORTED | {"format_version": 2}, GAME, "format_version is 2, and this release reads up to 1 here"),
        (
            REPORTED | {"basis": "w.csv"},
            GAME,
            "the basis in a result must be a named family or values, not a file",
        ),
        (
            {"worst_equilibrium": 1},
            None,
            "the result of `check` holds no proof, so it cannot be verified; "
            "run the check again, or verify the result of `optimum`",
        ),
        (
            {"agents": {}, "resources": {}},
            None,
            "this is a game, not a result; run `optimum` on it, "
            "and verify that result with this as its `game`",
        ),
    ],
    ids=range(9),
)
def test_what_is_no_result_for_these_arguments_is_bad_input(result, game, message):
    with pytest.raises(poa.InputError) as caught:
        poa.verify(result, game)
    assert str(caught.value) == message


NOT_THE_OPTIMUM = "full_poa is not the unrestricted optimum"
ONLY_A_FLOOR = forge(ONE_ROUND, simple_guarantee=REMOVED)
BEST_CONSTANT_POA = poa.design_tolls([1, 2, 3], constant=True, solver="native").poa


def beside_tolls(tolls):
    """Return the PoA of some tolls, with that of the best constant ones as its `full_poa`."""
    return forge(poa.evaluate_tolls([1, 2, 3], tolls, solver="native"), full_poa=BEST_CONSTANT_POA)


FORGERIES = {
    "full-poa": (forge(REDUCED, full_poa=0.8), NOT_THE_OPTIMUM),
    "full-poa-slightly-off": (forge(REDUCED, full_poa=9 / 11 * (1 + 1e-8)), NOT_THE_OPTIMUM),
    "constant-optimum-beside-varying-tolls": (beside_tolls([1, 1, 1 + 1e-6]), NOT_THE_OPTIMUM),
    "full-poa-of-one-round": (
        forge(ONE_ROUND, full_poa=7 / 11),
        "a guarantee for one-round has no full_poa",
    ),
    "equilibrium-poa": (
        forge(ONLY_A_FLOOR, min_poa=REMOVED, equilibrium_poa=0.63),
        "equilibrium_poa is not the PoA of this mechanism",
    ),
    "floor": (forge(ONLY_A_FLOOR, min_poa=0.60001), "the PoA of the mechanism is below min_poa"),
    "simple-guarantee": (
        forge(ONE_ROUND, simple_guarantee=ONE_ROUND["poa"] + 1e-5),
        "simple_guarantee is above the proved PoA",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_false_figure_beside_the_poa_is_refused(name):
    forged, message = FORGERIES[name]
    assert refusal(forged) == message


@pytest.mark.parametrize("key", ["min_poa", "simple_guarantee"])
def test_a_figure_of_a_one_round_design_is_refused_beside_another_result(key):
    assert "malformed" in refusal(forge(REDUCED, **{key: 0.99}))


def test_a_solvers_figures_may_exceed_the_proved_ones_by_the_slack():
    floor = (1 + 2e-6) * ONE_ROUND["equilibrium_poa"]
    promise = (1 + 2e-6) * ONE_ROUND["poa"]
    report = poa.verify(forge(ONE_ROUND, min_poa=floor, simple_guarantee=promise), report=True)
    assert "min_poa" not in report["not_checked"]


RESTRICTED = {
    "constant-tolls": poa.design_tolls(
        "polynomial:1", n=5, constant=True, constraints=lambda m: m.sigma[2] <= 0.1 * m.nu
    ),
    "nearly-constant-tolls": beside_tolls([1000, 1000, 1000 + 1e-7]),
    "tolls-at-the-limit-of-constant": beside_tolls([0, 0, 1e-9 * (3 + 3.000000003e-9)]),
    "costs": poa.design_costs([1, 4, 9], constraints=lambda m: m.f[2] <= m.f[1]),
    "epsilon": poa.design([1, 2, 2], epsilon=0.25, constraints=lambda m: m.f[1, 2] <= m.f[1, 1] / 2),
    "release-1": forge(REDUCED, epsilon=REMOVED, concept=REMOVED),
    "rounded": forge(REDUCED, full_poa=9 / 11 * (1 + 1e-10)),
}


@pytest.mark.parametrize("name", RESTRICTED)
def test_the_full_optimum_beside_a_restricted_design_is_checked(name):
    saved = as_saved(RESTRICTED[name])
    assert "full_poa" in saved
    assert "full_poa" not in poa.verify(saved, report=True)["not_checked"]


def covering_game(factor=1):
    """Return six agents among 150 sites that cover 60 points, each of which has the value `factor`."""
    covers = np.random.default_rng(1).random((60, 150)) < 0.1
    return poa.coverage_game(covers, [factor] * 60, agents=6, welfare="detection:0.7")


def without_first(mapping):
    return dict(list(mapping.items())[1:])


@pytest.fixture(scope="module")
def covering():
    return covering_game()


@pytest.fixture(scope="module")
def searched(covering):
    return poa.optimum(covering, solver="native")


@pytest.fixture(scope="module")
def reached(covering):
    return poa.equilibrium(covering, "es", bound=True)


@pytest.fixture(scope="module")
def solved(covering):
    return poa.optimum(covering)


@pytest.fixture(params=["searched", "reached", "solved"])
def saved_allocation(request):
    return as_saved(request.getfixturevalue(request.param))


def test_an_equilibriums_share_is_its_welfare_over_the_bound(reached):
    assert reached.share == reached.welfare / reached.bound
    assert reached.share < 1


def test_an_equilibriums_share_is_printed_rounded_down(reached):
    assert f"at least {int(1e6 * reached.share) / 1e6:g} of the optimum" in str(reached)


def test_an_allocation_that_was_not_edited_verifies(saved_allocation, covering):
    assert poa.verify(saved_allocation, covering, report=True)["verified"]


@pytest.mark.parametrize(
    ("key", "change", "message"),
    [
        ("prices", lambda prices: prices | {"3": prices["3"] + 9}, "do not prove"),
        ("prices", without_first, "each resource"),
        ("price_bound", lambda bound: bound * (1 - 1e-9), "do not prove"),
        ("welfare", lambda welfare: welfare * (1 - 1e-9), "the stated welfare is not that of the allocation"),
        ("bound", lambda bound: bound * 0.5, "violates the bound"),
        ("allocation", lambda held: held | {"agent 1": held["agent 1"][1:]}, "no such action"),
        ("allocation", without_first, "each agent"),
    ],
)
def test_an_edit_that_makes_a_claim_false_is_refused(saved_allocation, covering, key, change, message):
    changes = {key: change(saved_allocation[key])}
    assert message in refusal(forge(saved_allocation, resign=False, **changes), covering)


def test_an_allocation_that_contradicts_its_actions_is_refused(saved_allocation, covering):
    all_at_one_site = covering.allocation(covering.choice(dict.fromkeys(covering.agents, 0)))
    forged = forge(saved_allocation, resign=False, allocation=all_at_one_site)
    assert "no such action" in refusal(forged, covering)


def test_a_bound_that_is_tightened_beyond_the_prices_is_refused(searched, covering):
    forged = forge(searched, resign=False, bound=(searched.bound + searched.welfare) / 2)
    assert "claims more" in refusal(forged, covering)


def test_a_gap_that_is_closed_by_an_edit_is_refused(searched, covering):
    forged = forge(searched, resign=False, bound=searched.welfare, status="optimal")
    assert "claims more" in refusal(forged, covering)


def test_the_status_optimal_is_refused_beside_a_gap(searched, covering):
    assert "its bound leaves a gap" in refusal(forge(searched, resign=False, status="optimal"), covering)


def test_an_edited_share_is_refused(reached, covering):
    assert "share" in refusal(forge(reached, resign=False, share=1.0), covering)


def test_an_optimum_is_refused_for_a_game_with_other_values(searched):
    other_game = covering_game(factor=2)
    assert refusal(searched, other_game) == "the result is for another game, with other values"
    without_fingerprint = forge(searched, game_fingerprint=None)
    assert "the stated welfare is not that of the allocation" in refusal(without_fingerprint, other_game)


@pytest.mark.parametrize(
    ("name", "is_table"), [("r.csv", True), ("r.TSV", True), ("r.dat", True), ("r.json", False)]
)
def test_only_a_table_that_exists_is_refused_as_one(name, is_table, tmp_path):
    path = tmp_path / name
    with pytest.raises(poa.InputError) as caught:
        poa.verify(path)
    assert "table holds no proof" not in str(caught.value)

    path.write_text("j,w\n1,1\n")
    with pytest.raises(poa.InputError) as caught:
        poa.verify(path)
    advice = f"{path}: a table holds no proof; save the result as a .json file"
    assert (str(caught.value) == advice) is is_table


def test_a_game_is_no_result():
    with pytest.raises(poa.InputError) as caught:
        poa.verify(GAME)
    assert str(caught.value) == (
        "this is a game, not a result; run `optimum` on it, and verify that result with this as its `game`"
    )
