import io
import json

import pandas as pd
import pytest
from support import (
    ROOT,
    random_game,
)

import pyomo_poa as poa

HEADER = "agent,resource,value,action,capacity\n"


def content(game):
    return {key: game.to_dict()[key] for key in ("resources", "agents")}


def test_every_format_gives_the_same_game():
    expected = json.loads((ROOT / "data/game.json").read_text())
    frame = pd.read_csv(ROOT / "data/game.csv")
    files = [ROOT / f"data/game.{kind}" for kind in ("json", "csv", "dat")]
    assert content(poa.read_game(files[0])) == {key: expected[key] for key in ("resources", "agents")}
    scout = expected["agents"]["scout"]
    scout["actions"] = dict(zip("12", scout["actions"], strict=True))  # the other formats label them
    for source in (*files[1:], frame, frame.set_index("agent")):
        assert content(poa.read_game(source)) == {key: expected[key] for key in ("resources", "agents")}


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_game_reads_back(tmp_path, seed):
    game = poa.Game(*random_game(seed), "es")
    poa.save(game, tmp_path / "g.json")
    assert poa.read_game(tmp_path / "g.json").to_dict() == game.to_dict()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_names_stay_names(tmp_path, encoding):
    names = ["007", "7", "NA", "null", "北", "Ωμέγα", "a, b", 'say "x"', "=1+1", "1,5"]
    frame = pd.DataFrame({"agent": names, "resource": names, "value": 0.5, "capacity": 1})
    frame.to_csv(tmp_path / "g.csv", encoding=encoding, sep=";", decimal=",")
    game = poa.read_game(tmp_path / "g.csv")
    assert game.agents == game.resources == tuple(names)
    assert game.arrays.values.tolist() == [0.5] * len(names)


def test_a_code_page_is_never_guessed_in_silence(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text(HEADER + "Zoë,café,1,,1\n", encoding="cp1252")
    with pytest.warns(poa.InputWarning, match="line 2 .* Windows-1252"):
        assert poa.read_game(path).agents == ("Zoë",)
    path.write_text(HEADER + "Зоя,юг,1,,1\n", encoding="cp1251")
    assert poa.read_game(path, encoding="cp1251").resources == ("юг",)


def test_a_row_with_no_resource_is_the_empty_action():
    game = poa.read_game(pd.read_csv(io.StringIO(HEADER + "x,,,rest,\nx,r,1,work,\n")))
    assert content(game)["agents"] == {"x": {"actions": {"rest": [], "work": ["r"]}}}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.csv", HEADER + "x,r,1,1,\ny,r,2,1,\n", "line 3: .*'r' has the values 1 and 2"),
        ("g.csv", HEADER + "x,r,-1,1,\n", "line 2: .*'r' is negative"),
        ("g.csv", HEADER + "x,r,1,1,\nx,r,1,1,\n", "line 3: agent 'x': the resource 'r' is repeated"),
        ("g.csv", HEADER + "x,r,1,1,2\n", "line 2: .*either an action or a capacity"),
        ("g.csv", HEADER + "x,r,1,,1\nx,s,1,,2\n", "line 3: .*disagree on the capacity"),
        ("g.csv", HEADER + "x,r,1,1,\nx,s", "line 3"),
        ("g.csv", HEADER + ",r,1,1,\n", "line 2: the cell in column agent is empty"),
        ("g.json", '{"resources": {"r": 1,\n"r": 2}, "agents": {}}', "line 2: the key 'r' is repeated"),
        ("g.json", '{"resources": {"r": 1}}', "'agents' is missing"),
        ("g.json", '{"cost": [1], "resources": {}, "agents": {}}', "unknown key 'cost'"),
        ("g.dat", "set AGENTS := x; set RESOURCES := r; param value := r 1;", "agent 'x': it has no action"),
        ("g.dat", "set RESOURCES := r\nr;", "line 2: 'r' is repeated"),
        ("g.txt", "2 1\n1\n1 1\n1 1\n", "OR-Library"),
    ],
)
def test_a_broken_game(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(poa.InputError, match=f"{name}: .*{message}"):
        poa.read_game(tmp_path / name)


def test_names_that_look_alike_do_not_split_an_agent_in_silence(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text(HEADER + "Zo\u00eb,r,1,1,\nZoe\u0308,s,1,2,\n", encoding="utf-8")
    assert poa.read_game(path).agents == ("Zo\u00eb",)
    for twin in ("SCOUT", "scout."):
        path.write_text(f"{HEADER}scout,r,1,1,\n{twin},s,1,2,\n")
        with pytest.warns(poa.InputWarning, match="line 3: agent .* two different names"):
            assert poa.read_game(path).agents == ("scout", twin)


def test_a_stray_byte_does_not_garble_the_other_names(tmp_path):
    (tmp_path / "g.csv").write_bytes((HEADER + "\u5317\u65b9,r,1,1,\n").encode() + b"Zo\xeb,r,1,1,\n")
    with pytest.raises(poa.InputError, match="line 3: this is not UTF-8"):
        poa.read_game(tmp_path / "g.csv")


BOATS = {
    "welfare": "coverage",
    "resources": {"bay": 1.0, "reef": {"value": 0.4, "welfare": "detection:0.3"}},
    "agents": {"boat": {"count": 4, "actions": {"harbour": ["bay"], "cape": ["bay", "reef"]}}},
}


def test_the_same_as_a_table():
    rows = [("harbour", "bay", 1, None), ("cape", "bay", 1, None), ("cape", "reef", 0.4, "detection:0.3")]
    frame = pd.DataFrame(rows, columns=["action", "resource", "value", "welfare"]).assign(
        agent="boat", count=4
    )
    assert poa.read_game(frame).to_dict() | {"welfare": "coverage"} == poa.Game(**BOATS).to_dict()
    frame.loc[0, "welfare"] = "detection:0.5"
    with pytest.raises(poa.InputError, match="row 1.*each agent and target lies outside the model"):
        poa.read_game(frame)
