"""Set-covering files of the OR-Library, as covering games."""

import pytest

import pyomo_poa as poa
from helpers.environment import ROOT


def read_example(layout):
    return poa.read_game(ROOT / f"data/cover_{layout}.txt", format=f"orlib-{layout}", agents=2)


def test_both_layouts_give_the_same_game():
    assert read_example("scp").to_dict() == read_example("rail").to_dict()


def test_each_column_is_an_action_that_holds_its_rows():
    assert read_example("scp").options(0) == [(0, 1, 2), (3, 4, 5), (0, 1, 3, 4), (5,)]


def test_each_covered_row_is_worth_1():
    assert poa.optimum(read_example("scp")).welfare == 6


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
def test_a_broken_file_is_refused_with_the_cause(tmp_path, text, message):
    (tmp_path / "scp.txt").write_text(text)
    with pytest.raises(poa.InputError, match=message):
        poa.read_game(tmp_path / "scp.txt", format="orlib-scp", agents=2)
