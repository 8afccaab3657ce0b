"""The sets and parameters of a .dat file must fit together."""

import pytest

import pyomo_poa as poa


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("set RESOURCES := h g f e d c b a;", "the resource 'a' must be both in RESOURCES and in value"),
        ("param choose := h 1 g 1 f 1 e 1 d 1 c 1 b 1 a 1;", "the agent 'a' must have both FROM and choose"),
        ("".join(f"set ACTION[{name},x] := ;" for name in "hgfedcba"), "the agent 'a' is not in AGENTS"),
    ],
)
def test_of_several_bad_names_the_first_in_sorted_order_is_named(statements, message, tmp_path):
    path = tmp_path / "game.dat"
    path.write_text(statements)
    with pytest.raises(poa.InputError, match=message):
        poa.read_game(path)
