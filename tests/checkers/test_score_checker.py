"""What `verify` checks of a score, and what it names as not checked."""

import pytest

import pyomo_poa as poa
from helpers.forging import REMOVED, as_saved, forge, refusal

NO_PAYOFFS = "This depends on the mechanism or toll, which the result does not hold."
AGENTS = {
    "x": {"actions": {"north": ["bay"], "south": [7]}},
    5: {"choose": 2, "from": ["bay", 7, "cove"]},
}
VALUES = {"bay": 8, 7: 4, "cove": 2}
ALLOCATION = {"x": "north", 5: ["bay", 7]}
SEARCH = poa.Game(VALUES, AGENTS, welfare=[2, 3])
ROADS = poa.Game(VALUES, AGENTS, latency=[2, 3], toll=[0, 1])
SEARCH_SCORE = poa.score(SEARCH, ALLOCATION, "es")
ROADS_SCORE = poa.score(ROADS, ALLOCATION)


def with_cell(result, table, row, column, value):
    saved = as_saved(result)
    saved[table][row][column] = value
    return saved


@pytest.mark.parametrize("form", [as_saved, poa.Score.to_dict])
def test_the_report_on_a_welfare_game(form):
    assert poa.verify(form(SEARCH_SCORE), SEARCH, report=True) == {
        "format_version": 1,
        "verified": True,
        "welfare": 32,
        "not_checked": dict.fromkeys(
            ["is_equilibrium", "each agent's utility", "each agent's gain"], NO_PAYOFFS
        ),
    }


def test_the_report_on_a_congestion_game():
    report = poa.verify(ROADS_SCORE, ROADS, report=True)
    statements = [
        "revenue",
        "is_equilibrium",
        "each resource's toll",
        "each agent's cost",
        "each agent's gain",
    ]
    assert report["cost"] == 56
    assert report["not_checked"] == dict.fromkeys(statements, NO_PAYOFFS)


def test_all_of_a_score_with_no_mechanism_is_checked():
    result = poa.score(SEARCH, ALLOCATION, bound=True)
    report = poa.verify(result, SEARCH, report=True)
    assert report["share"] == 32 / result.bound
    assert report["not_checked"] == {}


def test_a_bound_that_the_prices_do_not_prove_is_refused():
    poor_score = poa.score(SEARCH, ALLOCATION | {"x": "south"}, bound=True)
    forged = forge(poor_score, bound=poor_score.welfare, share=1.0)
    assert refusal(forged, SEARCH) == "the bound claims more than the prices prove"


def test_a_score_for_another_game_is_refused():
    other_game = poa.Game(VALUES, AGENTS | {"x": {"actions": {"north": ["bay"]}}}, welfare=[2, 3])
    assert refusal(SEARCH_SCORE, other_game).startswith("the result is for another game")


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "message"),
    [
        ("resources", 0, "load", 1, "the stated load of 'bay' does not match the allocation"),
        ("resources", 1, "value", 5, "the stated value of '7' does not match the game"),
        ("resources", 0, "welfare", 16, "the stated welfare of 'bay' does not match the game"),
        ("resources", 2, "welfare", 1e-300, "the stated welfare of 'cove' does not match the game"),
        ("resources", 1, "load", True, "load is not a number"),
        ("resources", 1, "resource", "bay", "its table does not have one row for each resource"),
        ("resources", 1, "toll", 0, "the table of resources has the wrong columns"),
        ("agents", 0, "action", "south", "the stated action of 'x' does not match the allocation"),
        ("agents", 1, "action", ["bay", "cove"], "the stated action of '5' does not match the allocation"),
        ("agents", 1, "agent", "y", "its table does not have one row for each agent"),
        ("agents", 1, "cost", 0, "the table of agents has the wrong columns"),
    ],
)
def test_a_wrong_cell_in_a_welfare_game_is_refused(table, row, column, value, message):
    assert refusal(with_cell(SEARCH_SCORE, table, row, column, value), SEARCH) == message


@pytest.mark.parametrize(
    ("row", "column", "value", "message"),
    [
        (0, "latency", 48, "the stated latency of 'bay' does not match the game"),
        (1, "latency", 2, "the stated latency of '7' does not match the game"),
        (1, "cost", 9, "the stated cost of '7' does not match the game"),
        (2, "latency", 0, "a latency is stated for 'cove', which no agent uses"),
    ],
)
def test_a_wrong_cell_in_a_congestion_game_is_refused(row, column, value, message):
    assert refusal(with_cell(ROADS_SCORE, "resources", row, column, value), ROADS) == message


def test_a_figure_may_be_off_by_its_rounding_and_no_more():
    poa.verify(with_cell(SEARCH_SCORE, "resources", 0, "welfare", 24 * (1 + 0.9e-12)), SEARCH)
    too_far = with_cell(SEARCH_SCORE, "resources", 0, "welfare", 24 * (1 + 1.1e-12))
    assert refusal(too_far, SEARCH) == "the stated welfare of 'bay' does not match the game"


def test_a_repeated_row_is_refused():
    rows = as_saved(SEARCH_SCORE)["resources"]
    forged = forge(SEARCH_SCORE, resources=[rows[0] | {"load": 9}, *rows])
    assert refusal(forged, SEARCH) == "its table does not have one row for each resource"


def test_a_score_with_no_table_is_malformed():
    assert refusal(forge(SEARCH_SCORE, agents=REMOVED), SEARCH).startswith("the result is malformed")
