"""How the results for games are printed."""

from dataclasses import replace

import pytest

import pyomo_poa as poa
from pyomo_poa.allocations.result_fields import OPTIMAL_MECHANISM_NOTE, OPTIMAL_TOLL_NOTE
from pyomo_poa.solving.status import Status

BOATS = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
GAME = poa.Game({"bay": 1.0, "reef": 0.4}, BOATS, welfare="coverage", mechanism="equal-share")
ROADS = poa.Game({"bay": 1, "reef": 3}, BOATS, latency=[1, 2], toll="none")


def lines_of(result):
    return [" ".join(line.split()) for line in str(result).splitlines()]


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
        (lambda: poa.equilibrium(GAME, bound=True), "this allocation at least 0.714285 of the optimum"),
        (lambda: replace(poa.equilibrium(GAME), bound=4 / 3), "upper bound 1.333333334 on the optimum"),
        (
            lambda: replace(poa.equilibrium(ROADS), guarantee=4 / 3),
            "guarantee at most 1.33334 times the optimum",
        ),
        (lambda: altered_optimum(GAME, bound=7 / 3), "solver's bound 2.333333334"),
        (lambda: altered_optimum(GAME, price_bound=7 / 3), "proved bound 2.333333334"),
        (lambda: altered_optimum(ROADS, bound=2 / 3), "solver's bound 0.6666666666"),
        (lambda: poa.check(GAME), "guarantee 0.6666666666"),
        (lambda: replace(poa.check(ROADS), guarantee=4 / 3), "guarantee 1.333333334"),
        (lambda: stopped_check(GAME, 2 / 3), "optimal welfare at least 0.6666666666"),
        (lambda: stopped_check(GAME, 1 / 3), "worst equilibrium at most 0.3333333334"),
        (lambda: stopped_check(ROADS, 5 / 3), "ratio between 1.666666666 and 1.666666667"),
        (lambda: stopped_check(GAME, 2 / 3), "ratio between 0.6666666666 and 0.6666666667"),
        (
            lambda: replace(poa.design([1, 1]), simple_guarantee=2 / 3),
            "simplified program 0.666666666 (the lower bound that the solver maximised)",
        ),
    ],
)
def test_a_printed_guarantee_or_bound_is_rounded_to_the_safe_side(build, line):
    assert any(printed == line or printed.startswith(f"{line} (") for printed in lines_of(build()))


@pytest.mark.parametrize(
    ("build", "figure"),
    [
        (lambda: altered_optimum(GAME, bound=7 / 3), "bound=2.33333333334,"),
        (lambda: replace(poa.equilibrium(GAME), share=2 / 3), "share=0.666666666666>"),
        (lambda: poa.check(GAME), "guarantee=0.666666666666,"),
    ],
)
def test_a_repr_is_rounded_to_the_safe_side(build, figure):
    assert figure in repr(build())


def crossed_pairs():
    """Return a game whose optimum is 3, while prices prove no less than 4."""
    agents = {"x": {"actions": [["a", "b"], ["c", "d"]]}, "y": {"actions": [["a", "c"], ["b", "d"]]}}
    return poa.Game(dict.fromkeys("abcd", 1), agents, welfare="coverage")


@pytest.mark.parametrize(
    ("solver", "source"),
    [("highs", "reported by HiGHS, not checked independently"), ("native", "found by enumeration")],
)
def test_an_optimum_tells_a_reported_bound_from_the_weaker_proved_one(solver, source):
    assert lines_of(poa.optimum(crossed_pairs(), solver=solver))[:5] == [
        "welfare 3",
        "status optimal",
        f"solver's bound 3 ({source})",
        "proved bound 4 (a Lagrangian bound, which needs no solver)",
        "",
    ]


@pytest.mark.parametrize("solver", ["auto", "native", "highs"])
def test_a_bound_that_prices_prove_is_not_credited_to_a_solver(solver):
    lines = lines_of(poa.optimum(ROADS, solver=solver))
    assert lines[:4] == ["cost 4", "status optimal", "lower bound 4 (proved Lagrangian bound)", ""]
    lines = lines_of(poa.optimum(GAME, solver=solver))
    assert lines[2:4] == ["upper bound 1.4 (proved Lagrangian bound, up to rounding)", ""]


def test_a_difference_of_whole_numbers_is_never_put_down_to_rounding():
    result = altered_optimum(GAME, welfare=1e12, bound=1e12, price_bound=1e12 + 1)
    assert "solver's bound 1e+12 (found by enumeration)" in lines_of(result)


@pytest.mark.parametrize(
    ("status", "solver", "advice"),
    [
        (Status.TIME_LIMIT, "highs", "The time limit ran out. A longer one may narrow the gap."),
        (Status.FEASIBLE, "native", "name a MIP solver such as HiGHS"),
        (Status.FEASIBLE, "highs", "remove any gap or limit from the solver options"),
    ],
)
def test_an_open_gap_is_printed_with_what_to_do(status, solver, advice):
    result = altered_optimum(crossed_pairs(), bound=4.0, status=status, solver=solver)
    assert "upper bound 4 (proved Lagrangian bound)" in lines_of(result)
    assert "gap 33.4% of the welfare" in lines_of(result)
    assert advice in str(result)
    assert advice in result._repr_html_()


def test_the_bound_of_a_stopped_mip_for_the_worst_equilibrium_is_a_lower_bound():
    instance = poa.build_model("worst-equilibrium", GAME)
    finished = poa.solve(instance, solver="highs")
    assert "bound 1 (reported by HiGHS, not checked independently)" in lines_of(finished)
    stopped = replace(finished, bound=2 / 3, status=Status.TIME_LIMIT)
    assert "lower bound 0.6666666666 (reported by HiGHS, not checked independently)" in lines_of(stopped)


def test_a_check_by_mip_says_that_optimality_was_only_reported():
    lines = lines_of(poa.check(crossed_pairs(), "equal-share", solver="highs"))
    assert "method MIP (HiGHS reported optimality, not checked independently)" in lines


@pytest.mark.parametrize("verb", [poa.equilibrium, poa.check])
def test_a_result_says_what_optimal_means_only_where_it_was_asked_for(verb):
    assert verb(ROADS, toll="optimal").notes == (OPTIMAL_TOLL_NOTE,)
    assert verb(GAME, "optimal").notes == (OPTIMAL_MECHANISM_NOTE,)
    assert verb(ROADS).notes == verb(GAME).notes == ()


def test_a_comparison_says_what_optimal_means():
    assert poa.compare_game(ROADS).notes == (OPTIMAL_TOLL_NOTE,)
    assert poa.compare_game(ROADS, mechanisms="none").notes == ()


def test_the_optimal_toll_can_do_worse_than_none_as_its_note_says():
    """The toll turns an agent away from a shared road whose latency rises only at the third agent."""
    roads = {"shared": {"latency": [1, 1, 100]}, "detour": {"latency": [1.01, 1.01, 1.01]}}
    actions = {"free": [["shared"], ["detour"]], "captive": [["shared"]], "absent": [[]]}
    game = poa.Game(roads, {agent: {"actions": listed} for agent, listed in actions.items()})
    assert poa.equilibrium(game, toll="optimal").cost > poa.equilibrium(game, toll="none").cost


@pytest.mark.parametrize(
    ("welfare", "bound", "line"),
    [
        (2.0, 2.0, "optimal (by that bound)"),
        (2.08, 2.08 + 1e-12, "optimal, up to rounding (the relative gap is at most 1e-09)"),
        (2.08, 2.08 + 1e-8, "at least 0.999999 of the optimum (by that bound)"),
        (1e12, 1e12 + 1, "at least 0.999999 of the optimum (by that bound)"),
    ],
)
def test_an_allocation_is_called_optimal_only_if_its_bound_leaves_no_gap(welfare, bound, line):
    end = poa.equilibrium(GAME)
    for result in (end, poa.score(GAME, end)):
        altered = replace(result, welfare=welfare, bound=bound, share=welfare / bound)
        assert f"this allocation {line}" in lines_of(altered)


def test_only_best_response_says_that_its_last_round_has_no_move():
    assert "(no agent moves in the last)" in str(poa.equilibrium(GAME))
    assert "rounds 1" in lines_of(poa.equilibrium(GAME, dynamics="one-round"))
