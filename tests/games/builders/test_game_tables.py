"""A game from a table with a row for each agent and resource."""

import io

import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.small_games import BOATS

HEADER = "agent,resource,value,action,capacity\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_names_stay_names(tmp_path, encoding):
    names = ["007", "7", "NA", "null", "北", "Ωμέγα", "a, b", 'say "x"', "=1+1", "1,5"]
    frame = pd.DataFrame({"agent": names, "resource": names, "value": 0.5, "capacity": 1})
    frame.to_csv(tmp_path / "g.csv", encoding=encoding, sep=";", decimal=",")
    game = poa.read_game(tmp_path / "g.csv")
    assert game.agents == tuple(names)
    assert game.resources == tuple(names)
    assert game.arrays.values.tolist() == [0.5] * len(names)


def test_a_row_with_no_resource_is_the_empty_action():
    game = poa.read_game(pd.read_csv(io.StringIO(HEADER + "x,,,rest,\nx,r,1,work,\n")))
    assert game.to_dict()["agents"] == {"x": {"actions": {"rest": [], "work": ["r"]}}}


def test_two_encodings_of_one_accent_are_one_agent(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text(HEADER + "Zo\u00eb,r,1,1,\nZoe\u0308,s,1,2,\n", encoding="utf-8")
    assert poa.read_game(path).agents == ("Zo\u00eb",)


@pytest.mark.parametrize("twin", ["SCOUT", "scout."])
def test_names_that_look_alike_do_not_split_an_agent_in_silence(tmp_path, twin):
    path = tmp_path / "g.csv"
    path.write_text(f"{HEADER}scout,r,1,1,\n{twin},s,1,2,\n")
    with pytest.warns(poa.InputWarning, match="line 3: agent .* two different names"):
        assert poa.read_game(path).agents == ("scout", twin)


def table_of_boats():
    rows = [("harbour", "bay", 1, None), ("cape", "bay", 1, None), ("cape", "reef", 0.4, "detection:0.3")]
    frame = pd.DataFrame(rows, columns=["action", "resource", "value", "welfare"])
    return frame.assign(agent="boat", count=4)


def test_a_table_holds_counts_and_a_basis_for_each_resource():
    document = poa.read_game(table_of_boats()).to_dict()
    assert document | {"welfare": "coverage"} == poa.Game(**BOATS).to_dict()


def test_two_bases_for_one_resource_are_refused():
    frame = table_of_boats()
    frame.loc[0, "welfare"] = "detection:0.5"
    with pytest.raises(poa.InputError, match="row 1.*each agent and target lies outside the model"):
        poa.read_game(frame)
