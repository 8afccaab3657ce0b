"""How the results for games are printed."""

from dataclasses import replace

import pytest

import pyomo_poa as poa
from pyomo_poa.solving.status import Status

BOATS = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
GAME = poa.Game({"bay": 1.0, "reef": 0.4}, BOATS, welfare="coverage", mechanism="equal-share")
ROADS = poa.Game({"bay": 1, "reef": 3}, BOATS, latency=[1, 2], toll="none")


def altered_optimum(game, **changes):
    return replace(poa.optimum(game, solver="native"), **changes)


def stopped_check(game, figure):
    """Return a check that ran out of time, with this value for each of its figures."""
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
        (lambda: altered_optimum(GAME, bound=4 / 3), "bound 1.333333334"),
        (lambda: altered_optimum(GAME, price_bound=4 / 3), "proved 1.333333334"),
        (lambda: altered_optimum(ROADS, bound=2 / 3), "bound 0.6666666666"),
        (lambda: poa.check(GAME), "guarantee 0.6666666666"),
        (lambda: replace(poa.check(ROADS), guarantee=4 / 3), "guarantee 1.333333334"),
        (lambda: stopped_check(GAME, 2 / 3), "optimum at least 0.6666666666"),
        (lambda: stopped_check(GAME, 1 / 3), "worst equilibrium at most 0.3333333334"),
        (lambda: stopped_check(ROADS, 5 / 3), "ratio at least 1.666666666"),
        (lambda: stopped_check(GAME, 2 / 3), "interval [0.6666666666, 0.6666666667]"),
        (
            lambda: replace(poa.design([1, 1]), simple_guarantee=2 / 3),
            "simplified program 0.666666666 (the lower bound that the solver maximised)",
        ),
    ],
)
def test_a_printed_guarantee_or_bound_is_rounded_to_the_safe_side(build, line):
    lines = [" ".join(printed.split()) for printed in str(build()).splitlines()]
    assert line in lines


@pytest.mark.parametrize(
    ("build", "figure"),
    [
        (lambda: altered_optimum(GAME, bound=4 / 3), "bound=1.33333333334,"),
        (lambda: replace(poa.equilibrium(GAME), share=2 / 3), "share=0.666666666666>"),
        (lambda: poa.check(GAME), "guarantee=0.666666666666,"),
    ],
)
def test_a_repr_is_rounded_to_the_safe_side(build, figure):
    assert figure in repr(build())
