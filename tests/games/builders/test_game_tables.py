"""A game from a table with a row for each agent and resource."""

import io
import warnings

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
    with pytest.warns(poa.InputWarning, match="'7' and '007' were read as two different names"):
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


ROADS = "agent;count;action;resource;value;latency\ncar;2;p;a;{value};{latency}\ncar;2;q;b;1;power:1\n"


def read_without_warnings(source):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return poa.read_game(source)


@pytest.mark.parametrize("key", ["latency", "welfare"])
@pytest.mark.parametrize("delimiter", [";", "\t"])
@pytest.mark.parametrize("value", ["1", "0,5"])
def test_a_cell_that_is_one_number_or_two_is_said_to_be_ambiguous(tmp_path, key, delimiter, value):
    text = ROADS.format(value=value, latency="2,5").replace("latency", key).replace(";", delimiter)
    (tmp_path / "g.csv").write_text(text)
    with pytest.warns(poa.InputWarning, match=f"line 2: the {key} '2,5' is ambiguous"):
        game = poa.read_game(tmp_path / "g.csv")
    assert game.to_dict()["resources"]["a"][key] == [2, 5]


def test_such_a_cell_is_ambiguous_in_a_dataframe_too():
    frame = pd.read_csv(io.StringIO(ROADS.format(value=1, latency="2,5")), sep=";")
    with pytest.warns(poa.InputWarning, match="row 0: the latency '2,5' is ambiguous"):
        poa.read_game(frame)


@pytest.mark.parametrize(
    "text",
    [
        ROADS.format(value="0,5", latency="2, 5"),
        ROADS.format(value="0.5", latency="2,5"),
        ROADS.format(value="1", latency='"2,5"').replace(";", ","),
    ],
)
def test_two_values_that_leave_no_doubt_give_no_warning(tmp_path, text):
    (tmp_path / "g.csv").write_text(text)
    assert read_without_warnings(tmp_path / "g.csv").to_dict()["resources"]["a"]["latency"] == [2, 5]


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float32", "category", "object", "string"])
@pytest.mark.parametrize(("basis", "payoff"), [("latency", "toll"), ("welfare", "mechanism")])
def test_a_numeric_column_reads_as_from_the_file(tmp_path, dtype, basis, payoff):
    path = tmp_path / "g.csv"
    path.write_text(f"agent,action,resource,{basis},{payoff}\nx,p,a,9.1,0\nx,q,b,0,\nx,r,c,3,1.5\n")
    frame = pd.read_csv(path).astype({basis: dtype, payoff: dtype})
    assert poa.read_game(frame).to_dict() == poa.read_game(path).to_dict()


def test_a_toll_of_zero_is_no_toll_at_any_load():
    frame = pd.read_csv(io.StringIO(ROADS.format(value=1, latency="power:1")), sep=";").assign(toll=0)
    assert poa.read_game(frame).to_dict()["resources"]["a"]["toll"] == "none"


def test_a_row_of_totals_is_no_agent(tmp_path):
    (tmp_path / "g.csv").write_text(HEADER + "x,r,420,,1\ny,s,310,,1\nTotal,Total,730,,2\n")
    with pytest.raises(poa.InputError, match="line 4: this is a row of totals"):
        poa.read_game(tmp_path / "g.csv")


def test_a_resource_that_is_called_total_but_is_no_sum_is_read(tmp_path):
    (tmp_path / "g.csv").write_text(HEADER + "x,Shell,420,,1\nx,Total,310,,1\n")
    assert poa.read_game(tmp_path / "g.csv").resources == ("Shell", "Total")


@pytest.mark.parametrize("twin", ["06075", "6075.0"])
def test_ids_that_differ_only_in_zeros_are_two_names_with_a_warning(tmp_path, twin):
    (tmp_path / "g.csv").write_text(f"{HEADER}x,6075,1,,1\nx,{twin},1,,1\n")
    with pytest.warns(poa.InputWarning, match=f"line 3: resource '{twin}' and '6075' were read as two"):
        assert poa.read_game(tmp_path / "g.csv").resources == ("6075", twin)


def test_ids_that_are_other_numbers_give_no_warning(tmp_path):
    (tmp_path / "g.csv").write_text(f"{HEADER}x,0,1,,1\nx,6075,1,,1\nx,60750,1,,1\nx,6075.01,1,,1\n")
    assert len(read_without_warnings(tmp_path / "g.csv").resources) == 4


@pytest.mark.parametrize(("read", "place"), [(str, "line 3"), (pd.read_csv, "row 1")])
def test_a_row_that_starts_with_a_hash_is_read_with_a_warning(tmp_path, read, place):
    (tmp_path / "g.csv").write_text(HEADER + "A,X,1,,1\n#B,Y,900,,4\n")
    with pytest.warns(poa.InputWarning, match=f"{place}: the row that starts with '#B' was read as data"):
        assert poa.read_game(read(tmp_path / "g.csv")).agents == ("A", "#B")


def test_names_that_all_start_with_a_hash_give_no_warning(tmp_path):
    (tmp_path / "g.csv").write_text(HEADER + "#1,X,1,,1\n#2,Y,900,,4\n")
    assert read_without_warnings(tmp_path / "g.csv").agents == ("#1", "#2")
