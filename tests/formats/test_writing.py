import csv
import os

import pytest

import pyomo_poa as poa
from pyomo_poa.games.builders.game_files import read_allocation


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
