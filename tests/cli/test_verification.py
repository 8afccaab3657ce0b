"""What the command verify prints."""

import json
from pathlib import Path

import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.forging import forge
from pyomo_poa.cli.verification import describe

BOATS = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
POA = {"poa": 0.5, "lower": 0.25, "upper": 0.75, "concept": "equilibrium", "epsilon": 0.0}
POA["claim"] = "mechanism"


@pytest.mark.parametrize(
    ("proved", "sentence"),
    [
        (POA, "0.25 <= PoA <= 0.75"),
        (POA | {"poa": None}, "the PoA is unbounded"),
        (POA | {"concept": "one-round"}, "0.25 <= guarantee <= 0.75, for one-round"),
        (POA | {"claim": "optimal"}, "0.25 <= PoA <= 0.75, and no mechanism does better"),
        (
            POA | {"claim": "optimal-constant"},
            "0.25 <= PoA <= 0.75, and no non-negative constant tolls do better",
        ),
        (
            {"cost": 2.0, "price_bound": 2.0},
            "the allocation has the cost 2.0, and none has less than 2.0, so it is optimal",
        ),
        (
            {"cost": 2.5, "price_bound": 2.4999999999},
            "the allocation has the cost 2.5, and none has less than 2.4999999999, "
            "so it is optimal up to rounding",
        ),
        (POA | {"epsilon": 0.12345678}, "0.25 <= PoA <= 0.75, for epsilon-equilibria, epsilon = 0.12345678"),
        ({"welfare": 1.0}, "the allocation has the welfare 1.0"),
        (
            {"welfare": 1.0, "price_bound": 4 / 3},
            "the allocation has the welfare 1.0, and none has more than 1.3333333333333333, "
            "which leaves a gap of 33.4%",
        ),
        (
            {"cost": 2.0, "basis": "power:2", "price_bound": 1.5},
            "the allocation has the cost 2.0 under the basis given in the result, "
            "and none has less than 1.5, which leaves a gap of 25%",
        ),
    ],
    ids=range(11),
)
def test_the_first_line_says_what_was_proved(proved, sentence):
    assert describe(proved | {"not_checked": {}}) == f"verified: {sentence}"


def test_what_was_not_checked_has_one_line_for_each_reason():
    not_checked = {"bound": "One.", "a\nverified": "Two.", "status": "One."}
    assert describe({"welfare": 1.0, "not_checked": not_checked}).splitlines()[1:] == [
        "not checked: the solver's bound, that the allocation is optimal. One.",
        "not checked: a\\nverified. Two.",
    ]


def verify_equilibrium(cli, flags="", **changes):
    game = poa.Game({"bay": 1.0, "reef": 0.4}, BOATS, welfare="coverage")
    poa.save(game, "game.json")
    Path("end.json").write_text(json.dumps(forge(poa.equilibrium(game, "equal-share"), **changes)))
    return cli(f"verify end.json --game game.json {flags}")


def test_the_command_refuses_a_bound_that_has_no_prices(cli):
    done = verify_equilibrium(cli, price_bound=1.0)
    assert done.status == 1
    assert done.out == ""


def test_the_command_names_a_guarantee_as_not_checked(cli):
    done = verify_equilibrium(cli, guarantee=0.99)
    assert "not checked: that it is an equilibrium, the guarantee." in done.out


def test_the_json_holds_no_figure_that_was_not_checked(cli):
    report = json.loads(verify_equilibrium(cli, "--json", guarantee=0.99).out)
    assert report.keys() == {"format_version", "verified", "welfare", "not_checked"}


def test_an_optimum_verifies_only_against_its_own_game(cli):
    orlib = "data/cover_scp.txt --format orlib-scp --agents 2"
    assert cli(f"game optimum {orlib} -w detection:0.5 -o best.json").status == 0
    printed = cli(f"verify best.json --game {orlib}").out
    assert "under the basis given in the result, and none has more than" in printed
    assert cli("verify best.json").status == 2
    assert cli("verify best.json --game data/game.json").status == 1


def test_the_json_states_the_bound_that_an_equilibriums_prices_prove(cli, cli_json):
    assert cli("game equilibrium data/braess.json --bound -o end.json").status == 0
    assert cli_json("verify end.json --game data/braess.json")["price_bound"] == 498


@pytest.mark.parametrize("name", ["optimum", "equilibrium"])
def test_an_allocation_of_the_first_release_verifies(name, cli):
    samples = ROOT / "tests/samples/v1"
    assert cli(f"verify {samples}/{name}.json --game {samples}/game.json").status == 0


def test_only_a_design_is_said_to_be_the_best(cli):
    cli("design -w coverage -n 4 --solver highs -o best.json")
    proved, not_checked = cli("verify best.json").out.splitlines()
    assert proved.endswith(", and no mechanism does better")
    assert not_checked.startswith("not checked: the solver's objective value, the solver's mechanism.")
    cli("evaluate -w coverage -m es -n 4 -o shares.json")
    assert "better" not in cli("verify shares.json").out


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("best.csv", 2, "best.csv: a table holds no proof; save the result as a .json file"),
        ("data/game.json", 2, "this is a game, not a result; run `game optimum` on it"),
        ("best.json --game data/search.json", 1, "the result is for another game"),
    ],
)
def test_the_wrong_file_is_named_for_what_it_is(arguments, status, message, cli):
    cli("game optimum data/game.json -o best.csv")
    cli("game optimum data/game.json -o best.json")
    done = cli(f"verify {arguments}")
    assert done.status == status
    assert message in done.err


def test_a_figure_of_zero_has_no_relative_gap():
    report = {"welfare": 0.0, "price_bound": 1.0, "not_checked": {}}
    assert describe(report).endswith("and none has more than 1.0")


def test_an_optimum_up_to_rounding_lacks_only_the_proof_of_exactness():
    report = {"welfare": 2.5, "price_bound": 2.5 + 1e-12, "not_checked": {"status": "One."}}
    assert describe(report).endswith("not checked: that the allocation is exactly optimal. One.")
