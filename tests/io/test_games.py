import io
import json

import pandas as pd
import pytest
from support import ROOT, random_game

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


def test_both_orlib_formats_give_the_same_game():
    scp, rail = (
        poa.read_game(ROOT / f"data/cover_{kind}.txt", format=f"orlib-{kind}", agents=2)
        for kind in ("scp", "rail")
    )
    assert scp.to_dict() == rail.to_dict()
    assert scp.options(0) == [(0, 1, 2), (3, 4, 5), (0, 1, 3, 4), (5,)]
    assert poa.optimum(scp).welfare == 6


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


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2\n1 1\n1 1\n2 1", "line 4: the file is cut off"),
        ("2 2\n1 1\n1 3\n1 1", "line 3: an entry of row 1"),
        ("1 2\n1 1\n2 1 1", "line 3: row 1 repeats"),
        ("1 1\n1\n1 1\n1 1", "line 4: there is more data"),
        ("9999999 9999999\n1", "cut off"),
    ],
)
def test_a_broken_orlib_file(tmp_path, text, message):
    (tmp_path / "scp.txt").write_text(text)
    with pytest.raises(poa.InputError, match=message):
        poa.read_game(tmp_path / "scp.txt", format="orlib-scp", agents=2)


def test_a_caching_game_from_tables():
    nodes, items = (pd.read_csv(ROOT / f"data/{name}.csv") for name in ("nodes", "items"))
    game = poa.caching_game(ROOT / "data/nodes.csv", ROOT / "data/items.csv")
    assert game.to_dict() == poa.caching_game(nodes, items).to_dict()
    for i, node in enumerate(nodes.itertuples()):
        near = (items["x"] - node.x) ** 2 + (items["y"] - node.y) ** 2 <= items["radius"] ** 2
        assert (game.picks(i), game.options(i)) == (node.capacity, [(r,) for r in items.index[near]])
    with pytest.raises(poa.InputError, match="'capacity' is missing"):
        poa.caching_game(nodes.drop(columns="capacity"), items)
    with pytest.raises(poa.InputError, match="row 0: the rate must be at least 0"):
        poa.caching_game(nodes, items.assign(rate=-1))
    with pytest.raises(poa.InputError, match="row 5: this is a row of totals"):
        poa.caching_game(
            nodes, items.T.assign(t=["Total", *items.iloc[:, 1:].sum()]).T.reset_index(drop=True)
        )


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
