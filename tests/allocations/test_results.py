import re
from dataclasses import replace
from fractions import Fraction

import pytest
from support import ROOT

import pyomo_poa as poa
from pyomo_poa.solving.settings import Status

BOATS = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}


GAME = poa.Game({"bay": 1.0, "reef": 0.4}, BOATS, welfare="coverage", mechanism="equal-share")


ROADS = poa.Game({"bay": 1, "reef": 3}, BOATS, latency=[1, 2], toll="none")


def optimum(game, **changes):
    return replace(poa.optimum(game, solver="native"), **changes)


def stopped_check(game, figure):
    figures = dict.fromkeys(["optimum", "worst_equilibrium", "ratio", "ratio_lower", "ratio_upper"], figure)
    return replace(poa.check(game), status=Status.TIME_LIMIT, **figures)


# Rounding to the nearest would put each of these on the unsafe side.
@pytest.mark.parametrize(
    ("build", "line"),
    [
        (lambda: poa.equilibrium(GAME), "guarantee at least 0.666666 of the optimum"),
        (lambda: poa.equilibrium(GAME, bound=True), "proved at least 0.714285 of the optimum"),
        (lambda: replace(poa.equilibrium(GAME), bound=4 / 3), "bound 1.333333334"),
        (
            lambda: replace(poa.equilibrium(ROADS), guarantee=4 / 3),
            "guarantee at most 1.33334 times the optimum",
        ),
        (lambda: optimum(GAME, bound=4 / 3), "bound 1.333333334"),
        (lambda: optimum(GAME, price_bound=4 / 3), "proved 1.333333334"),
        (lambda: optimum(ROADS, bound=2 / 3), "bound 0.6666666666"),
        (lambda: poa.check(GAME), "guarantee 0.6666666666"),
        (lambda: replace(poa.check(ROADS), guarantee=4 / 3), "guarantee 1.333333334"),
        (lambda: stopped_check(GAME, 2 / 3), "optimum at least 0.6666666666"),
        (lambda: stopped_check(GAME, 1 / 3), "worst equilibrium at most 0.3333333334"),
        (lambda: stopped_check(ROADS, 5 / 3), "ratio at least 1.666666666"),
        (lambda: stopped_check(GAME, 2 / 3), "interval [0.6666666666, 0.6666666667]"),
        (lambda: replace(poa.design([1, 1]), simple_guarantee=2 / 3), "simpler program 0.666666666"),
    ],
)
def test_a_printed_guarantee_or_bound_is_rounded_to_the_safe_side(build, line):
    lines = [" ".join(printed.split()) for printed in str(build()).splitlines()]
    assert line in lines


@pytest.mark.parametrize(
    ("build", "figure"),
    [
        (lambda: optimum(GAME, bound=4 / 3), "bound=1.33333333334,"),
        (lambda: replace(poa.equilibrium(GAME), share=2 / 3), "share=0.666666666666>"),
        (lambda: poa.check(GAME), "guarantee=0.666666666666,"),
    ],
)
def test_a_repr_is_rounded_to_the_safe_side(build, figure):
    assert figure in repr(build())


BRAESS = poa.read_game(ROOT / "data/braess.json")


def test_a_congestion_game_has_a_cost_and_named_actions(cli_json, cli, folder):
    for line in ("game optimum data/braess.json", "game equilibrium data/braess.json --toll optimal"):
        found = cli_json(line)
        assert (found["cost"], "welfare" in found) == (498, False)
        assert sorted(found["actions"].values()) == ["north"] * 3 + ["south"] * 3
        assert re.search("driver 6 +(north|south)", cli(line, "-o", "best.csv").out)
    assert cli_json("game equilibrium data/braess.json --start best.csv --toll optimal")["rounds"] == 1
    assert poa.equilibrium(BRAESS, start=dict.fromkeys(BRAESS.agents, "bridge")).cost == 552
    assert "the cost" in cli("export optimum data/braess.json -o b.lp").out


def test_detection_is_an_expected_value_and_vehicle_target_says_that_it_is_not():
    assert poa.detection("0.3", 2, exact=True).tolist() == [Fraction(3, 10), Fraction(51, 100)]
    game = poa.read_game(ROOT / "data/search.json")
    true, divided = poa.optimum(game, welfare="detection:0.8"), poa.optimum(game)
    assert (true.welfare, true.notes) == (pytest.approx(0.8 * divided.welfare), ())
    for result in (divided, poa.equilibrium(game, "es"), poa.check(game, "es"), poa.vehicle_target_study(1)):
        assert "divided by P" in str(result)
