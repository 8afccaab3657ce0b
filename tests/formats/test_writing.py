"""Saving results."""

import csv
import os
from functools import partial
from itertools import chain

import pytest

import pyomo_poa as poa
from pyomo_poa.formats.writing import to_json
from pyomo_poa.games.builders.allocation_files import read_allocation


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
@pytest.mark.parametrize("name", ["r.json", "r.csv", "m.lp", "m.mps"])
def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path, monkeypatch, name, failure):
    def fail(descriptor):
        raise failure

    if name.endswith((".json", ".csv")):
        write = partial(poa.save, poa.design([1, 2]))
    else:
        write = partial(poa.export, poa.build_model("design", [1, 2]))
    (tmp_path / name).write_text("earlier")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write(tmp_path / name)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "earlier"}


@pytest.mark.parametrize(
    "awkward_names", [[], ["a\r=1+1"], [" plain", "plain ", "a\nb", "a\r\nb", "\t", 'a" ,b']]
)
def test_names_stay_text_in_a_csv_file_and_read_back(tmp_path, awkward_names):
    names = ["=1+1", "+x", "-x", "@x", "'=x", "plain", *awkward_names]
    game = poa.Game(dict.fromkeys(names, 1), {name: {"actions": [[name]]} for name in names}, "coverage")
    best = poa.optimum(game)
    poa.save(best, tmp_path / "a.csv")
    with open(tmp_path / "a.csv", newline="") as file:
        rows = list(csv.reader(file))
    assert len(rows) == len(names) + 1
    for cell in chain.from_iterable(rows):
        assert not cell.startswith(("=", "+", "-", "@"))
    assert read_allocation(tmp_path / "a.csv", game) == best.allocation


def test_numbers_by_name_stand_one_to_a_line():
    assert (
        to_json({"values": {"a, b": 1, "c": 0.5}}) == '{\n  "values": {\n    "a, b": 1,\n    "c": 0.5\n  }\n}'
    )
