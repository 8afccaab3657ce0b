import pytest
from support import ROOT

import pyomo_poa as poa


def test_both_orlib_formats_give_the_same_game():
    scp, rail = (
        poa.read_game(ROOT / f"data/cover_{kind}.txt", format=f"orlib-{kind}", agents=2)
        for kind in ("scp", "rail")
    )
    assert scp.to_dict() == rail.to_dict()
    assert scp.options(0) == [(0, 1, 2), (3, 4, 5), (0, 1, 3, 4), (5,)]
    assert poa.optimum(scp).welfare == 6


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
