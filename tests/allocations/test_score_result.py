"""A Score as a user holds it."""

import pickle

import pandas as pd
import pytest

import pyomo_poa as poa

GAME = poa.Game({"=1+1": 10, "007": 4, "<b>": 1}, {7: {"actions": [["=1+1"], ["007", "<b>"]]}}, [1], [1])


@pytest.fixture
def result():
    return poa.score(GAME, {7: ["007", "<b>"]})


def test_a_change_to_a_table_or_a_dict_leaves_the_score_as_it_was(result):
    before = pickle.loads(pickle.dumps(result))
    resources = result.resources
    resources["load"] = 9
    result.agents.action[0].clear()
    result.to_dict()["agents"][0]["action"].clear()
    assert result == before


def test_its_attributes_are_read_only(result):
    with pytest.raises(AttributeError):
        result.welfare = 0
    with pytest.raises(TypeError, match="read-only"):
        result.allocation[7].clear()


def test_its_csv_file_holds_the_resources_with_names_as_text(result, tmp_path):
    poa.save(result, tmp_path / "score.csv")
    lines = (tmp_path / "score.csv").read_text().splitlines()
    assert lines == ["resource,value,load,welfare", "'=1+1,10.0,0,0.0", "007,4.0,1,4.0", "<b>,1.0,1,1.0"]


def test_its_tables_hold_the_rows_of_its_dict(result):
    assert result.resources.equals(pd.DataFrame(result.to_dict()["resources"]))
    assert result.agents.equals(pd.DataFrame(result.to_dict()["agents"]))


def test_a_name_stays_text_in_a_notebook(result):
    assert "&lt;b&gt;" in result._repr_html_()
    assert "<b>" not in result._repr_html_()


def test_its_repr_is_one_line(result):
    assert repr(result) == "<Score: welfare=5, is_equilibrium=False>"


def test_a_large_score_is_shortened():
    names = [f"r{r}" for r in range(300)]
    game = poa.Game(dict.fromkeys(names, 1), {"x": {"count": 100, "choose": 1, "from": names}}, "coverage")
    text = str(poa.score(game, dict.fromkeys(game.agents, ("r0",))))
    assert len(text.splitlines()) < 50
    assert "r299" in text
    assert "x 100" in text
