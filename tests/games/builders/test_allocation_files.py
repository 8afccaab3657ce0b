"""An allocation in each of its forms."""

import json
from pathlib import Path

import pandas as pd
import pytest

import pyomo_poa as poa

BOATS = {"boat": {"count": 2, "actions": {"north": ["bay", "cove"], "south": ["reef"], "=rest": []}}}
GAME = poa.Game({"bay": 10, "cove": 1, "reef": 6}, BOATS, welfare="coverage", mechanism="es")
APART = {"boat 1": "north", "boat 2": "south"}
SCORE = poa.score(GAME, APART)

pytestmark = pytest.mark.usefixtures("folder")


def written(text, name="start.csv"):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize(
    "text",
    [
        "agent,action\nboat 1,north\nboat 2,south\n",
        "Action;Agent\nsouth;boat 2\nnorth;boat 1\n",
        "agent,resource\nboat 1,bay\nboat 1,cove\nboat 2,reef\n",
        "agent,resource,action\nboat 1,bay,north\nboat 1,cove,\nboat 2,reef,south\n",
        "agent,resource,action\nboat 1,,north\nboat 2,reef,\n",
        "agent,action,resource\nboat 1,north,\nboat 2,,reef\n",
    ],
)
def test_a_table_has_one_reading_as_a_file_and_as_a_frame(text):
    path = written(text)
    assert poa.score(GAME, path) == SCORE
    assert poa.score(GAME, pd.read_csv(path, sep=None, engine="python")) == SCORE
    assert poa.equilibrium(GAME, start=Path(path)).actions == APART


def test_a_score_serves_as_an_allocation_in_each_of_its_forms():
    poa.save(SCORE, "score.json")
    poa.save(SCORE.agents, "agents.csv")
    for form in (SCORE, SCORE.to_dict(), SCORE.agents, "score.json", "agents.csv"):
        assert poa.score(GAME, form) == SCORE


def test_a_saved_score_serves_as_a_start(cli_json):
    poa.save(GAME, "boats.json")
    poa.save(SCORE, "score.json")
    assert cli_json("game equilibrium boats.json --start score.json")["actions"] == APART


def test_the_table_of_agents_serves_where_actions_have_no_names():
    game = poa.Game({"a": 1, "b": 2, "c": 3}, {"x": {"choose": 2, "from": ["a", "b", "c"]}}, [1], [1])
    result = poa.score(game, {"x": ["a", "b"]})
    assert poa.score(game, result.agents) == result


def test_an_idle_agent_and_an_escaped_action_are_read_back():
    path = written("agent,resource,action\nboat 1,,'=rest\nboat 2,reef,south\n")
    assert poa.score(GAME, path).actions == {"boat 1": "=rest", "boat 2": "south"}


def test_an_action_alone_serves_where_an_empty_resource_can_mean_nothing_else():
    game = poa.Game({"bay": 1, "reef": 2}, {"x": {"actions": {"north": ["bay"], "south": ["reef"]}}}, [1])
    assert poa.score(game, written("agent,resource,action\nx,,south\n")).welfare == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "agent,resource,action\nboat 1,reef,south\nboat 2,reef,north\n",
            "line 3: agent 'boat 2'.*contradicts",
        ),
        (
            "agent,resource,action\nboat 1,bay,north\nboat 1,cove,south\n",
            "line 3: agent 'boat 1'.*contradicts",
        ),
        ("agent,resource,note,Action\nboat 1,reef,,north\n", "line 2: agent 'boat 1'.*contradicts"),
        ("agent,resource,action\nboat 1,reef,west\n", "line 2: agent 'boat 1'.*contradicts"),
        ("agent,resource,action\nboat 1,,west\n", "line 2: agent 'boat 1'.*not one of its actions"),
        ("agent,resource,action\nboat 1,,north\nboat 1,,south\n", "line 3: agent 'boat 1'.*contradicts"),
        ("agent,action\nboat 1,north\nboat 1,south\n", "line 3: agent 'boat 1'.*contradicts"),
        ("agent,resource,action\nboat 1,bay,south\n", "line 2: agent 'boat 1'.*not one of its actions"),
        ("agent,action\nboat 1,north\nboat 2,west\n", "line 3: agent 'boat 2'.*not one of its actions"),
        ("agent,resource\n", "the table has no rows"),
    ],
)
def test_a_table_that_does_not_fit_is_refused_by_its_line(text, message):
    with pytest.raises(poa.InputError, match=f"start.csv: {message}"):
        poa.equilibrium(GAME, start=written(text))


def test_a_contradiction_in_a_frame_is_refused_by_its_row():
    frame = pd.DataFrame({"agent": ["boat 1"], "resource": ["reef"], "action": ["north"]}, index=[5])
    with pytest.raises(poa.InputError, match=r"row 5: agent 'boat 1': the action 'north' contradicts"):
        poa.score(GAME, frame)


def test_a_contradiction_in_a_saved_result_is_refused():
    saved = poa.equilibrium(GAME, start=APART).to_dict()
    saved["actions"]["boat 2"] = "north"
    with pytest.raises(poa.InputError, match=r"""start.json: "actions": agent 'boat 2'.*contradicts"""):
        poa.equilibrium(GAME, start=written(json.dumps(saved), "start.json"))


def test_a_contradiction_in_a_row_of_a_saved_score_is_refused():
    saved = SCORE.to_dict()
    saved["agents"][1]["action"] = "north"
    with pytest.raises(poa.InputError, match=r""""agents", row 2: agent 'boat 2'.*contradicts"""):
        poa.score(GAME, saved)


def test_a_blank_resource_is_idle_where_actions_have_no_names():
    game = poa.Game({"bay": 1}, {"x": {"actions": [["bay"], []]}}, [1])
    assert poa.score(game, written("agent,resource,action\nx,,stays home\n")).allocation == {"x": []}


def test_a_list_of_resources_serves_beside_a_blank_resource():
    game = poa.Game({"bay": 1}, {"x": {"actions": [["bay"], []]}}, [1])
    frame = pd.DataFrame({"agent": ["x"], "resource": [None], "action": [["bay"]]})
    assert poa.score(game, frame).allocation == {"x": ["bay"]}


@pytest.mark.parametrize(
    "series",
    [
        pytest.param(pd.Series(APART), id="names"),
        pytest.param(pd.Series(APART, dtype="category"), id="categories"),
        pytest.param(pd.Series(SCORE.allocation), id="lists"),
        pytest.param(pd.Series(SCORE.allocation, name="resource"), id="lists under the name resource"),
        pytest.param(SCORE.agents.set_index("agent").action, id="the column action"),
        pytest.param(
            pd.Series(["bay", "cove", "reef"], ["boat 1", "boat 1", "boat 2"], name="resource"),
            id="the column resource",
        ),
    ],
)
def test_a_series_by_agent_is_an_allocation(series):
    assert poa.score(GAME, series) == SCORE
    assert poa.equilibrium(GAME, start=series).actions == APART


def test_a_gap_in_a_series_of_numbers_leaves_its_agent_out():
    game = poa.Game({"a": 1, "b": 2}, dict.fromkeys("xy", {"actions": {1: ["a"], 2: ["b"]}}), [1, 1], "mc")
    with pytest.warns(poa.InputWarning, match="leaves out the agent 'y'"):
        assert poa.score(game, pd.Series({"x": 1, "y": None})).actions == {"x": 1, "y": 2}


def test_a_series_that_repeats_an_agent_is_refused():
    with pytest.raises(poa.InputError, match="the agent 'boat 1' is repeated"):
        poa.score(GAME, pd.Series(["north", "south"], ["boat 1", "boat 1"]))


def test_a_check_is_refused_with_the_names_of_its_allocations():
    checked = poa.check(GAME)
    poa.save(checked, "check.json")
    for form in (checked, checked.to_dict(), "check.json"):
        with pytest.raises(poa.InputError, match="`equilibrium_allocation` or its `optimum_allocation`"):
            poa.score(GAME, form)
