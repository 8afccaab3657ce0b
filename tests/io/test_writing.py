import csv
import json
import os
import shutil

import highspy
import pandas as pd
import pytest
from support import ROOT

import pyomo_poa as poa
from pyomo_poa.games.builders.game_files import read_allocation

SAMPLES = ROOT / "tests/samples/v1"


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
@pytest.mark.parametrize("name", ["r.json", "r.csv", "m.lp", "m.mps"])
def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path, monkeypatch, name, failure):
    def fail(descriptor):
        raise failure

    write, what = (
        (poa.save, poa.design) if name[0] == "r" else (poa.export, lambda w: poa.build_model("design", w))
    )
    written = what([1, 2])
    (tmp_path / name).write_text("earlier")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write(written, tmp_path / name)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "earlier"}


@pytest.mark.parametrize("more", [[], ["a\r=1+1"], [" plain", "plain ", "a\nb", "a\r\nb", "\t", 'a" ,b']])
def test_names_stay_text_in_a_csv_file_and_read_back(tmp_path, more):
    names = ["=1+1", "+x", "-x", "@x", "'=x", "plain", *more]
    game = poa.Game(dict.fromkeys(names, 1), {name: {"actions": [[name]]} for name in names}, "coverage")
    best = poa.optimum(game)
    poa.save(best, tmp_path / "a.csv")
    with open(tmp_path / "a.csv", newline="") as file:
        rows = list(csv.reader(file))
    assert len(rows) == len(names) + 1
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]
    assert read_allocation(tmp_path / "a.csv", game) == best.allocation


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("design", 9 / 11),
        ("design_exact", 9 / 11),
        ("evaluate", 1 / 4),
        ("bases", 7 / 11),
        ("tolls", 21 / 11),
        ("constant", 2),
    ],
)
def test_stored_results_open(name, expected):
    poa.verify(poa.read_result(SAMPLES / f"{name}.json"))
    for kind in ("json", "csv"):
        problem = poa.read_problem(SAMPLES / f"{name}.{kind}")
        assert (poa.evaluate if problem.t is None else poa.evaluate_tolls)(problem).poa == pytest.approx(
            expected
        )


def test_stored_games_and_allocations_open():
    game = poa.read_game(SAMPLES / "game.json")
    assert poa.check(game).ratio == pytest.approx(1 / 4)
    for name in ("optimum.json", "optimum.csv", "equilibrium.json", "equilibrium.csv"):
        assert list(read_allocation(SAMPLES / name, game)) == list(game.agents)


def test_a_stored_checkpoint_resumes(tmp_path):
    kept = shutil.copytree(SAMPLES / "checkpoint", tmp_path / "kept")
    before = {path: path.stat().st_mtime_ns for path in kept.iterdir()}
    resumed = poa.vehicle_target_study(5, checkpoint=kept)
    assert resumed.summary == [pytest.approx(row) for row in poa.vehicle_target_study(5).summary]
    assert before == {path: path.stat().st_mtime_ns for path in kept.iterdir()}


def keys(node):
    if isinstance(node, list):
        return set().union(*map(keys, node))
    if isinstance(node, dict):
        return set(node) | {(key, inner) for key in node for inner in keys(node[key])}
    return set()


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("compare", "compare -w 1,2,2"),
        ("check", "game check data/search.json -m es"),
        ("sweep", "sweep -w coverage -n 1:3"),
        ("solvers", "solvers -w 1,2,2 --solver highs --form full"),
        ("vehicle_target", "study vehicle-target --instances 2"),
        ("caching", "study caching --instances 2 --nodes 5 --items 20 --optimum-sample 1"),
    ],
)
def test_reports_keep_their_keys_and_columns(cli, folder, name, command):
    for kind, read in (("json", lambda path: keys(json.loads(path.read_text()))), ("csv", pd.read_csv)):
        assert cli(f"{command} -o new.{kind}").status == 0
        assert set(read(SAMPLES / f"{name}.{kind}")) <= set(read(folder / f"new.{kind}"))


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_exports_keep_their_names(cli, folder, kind):
    def names(path):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(path))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(11 / 9)
        return {*highs.getLp().col_names_, *highs.getLp().row_names_}

    cli(f"export design -w 1,2,2 -o new.{kind}")
    assert names(folder / f"new.{kind}") == names(SAMPLES / f"design.{kind}")
