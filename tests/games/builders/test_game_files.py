"""Reading a game in each format."""

import json

import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT

HEADER = "agent,resource,value,action,capacity\n"


def resources_and_agents(document):
    return {key: document[key] for key in ("resources", "agents")}


def test_a_json_file_gives_the_game_that_it_holds():
    document = json.loads((ROOT / "data/game.json").read_text())
    game = poa.read_game(ROOT / "data/game.json")
    assert resources_and_agents(game.to_dict()) == resources_and_agents(document)


def test_every_other_format_gives_the_same_game():
    document = json.loads((ROOT / "data/game.json").read_text())
    scout = document["agents"]["scout"]
    scout["actions"] = dict(zip("12", scout["actions"], strict=True))  # the other formats label them
    frame = pd.read_csv(ROOT / "data/game.csv")
    for source in (ROOT / "data/game.csv", ROOT / "data/game.dat", frame, frame.set_index("agent")):
        assert resources_and_agents(poa.read_game(source).to_dict()) == resources_and_agents(document)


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
def test_a_broken_file_is_refused_with_its_name_and_the_cause(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(poa.InputError, match=f"{name}: .*{message}"):
        poa.read_game(tmp_path / name)


def test_a_code_page_is_never_guessed_in_silence(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text(HEADER + "Zoë,café,1,,1\n", encoding="cp1252")
    with pytest.warns(poa.InputWarning, match="line 2 .* Windows-1252"):
        assert poa.read_game(path).agents == ("Zoë",)


def test_a_code_page_can_be_named(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text(HEADER + "Зоя,юг,1,,1\n", encoding="cp1251")
    assert poa.read_game(path, encoding="cp1251").resources == ("юг",)


def test_a_stray_byte_does_not_garble_the_other_names(tmp_path):
    (tmp_path / "g.csv").write_bytes((HEADER + "\u5317\u65b9,r,1,1,\n").encode() + b"Zo\xeb,r,1,1,\n")
    with pytest.raises(poa.InputError, match="line 3: this is not UTF-8"):
        poa.read_game(tmp_path / "g.csv")
