import pytest

import pyomo_poa as poa


@pytest.mark.parametrize("resources", [[1, "1"], [1]])
def test_names_that_print_alike_are_refused(resources):
    data = {
        "AGENTS": {None: ["x"]},
        "RESOURCES": {None: resources},
        "value": dict.fromkeys(resources, 1),
        "ACTION": {("x", 1): ["1"]},
        "w": {1: 1},
    }
    with pytest.raises(poa.InputError, match="print alike"):
        poa.abstract_model("optimum").create_instance({None: data})


def test_defaults_in_a_data_file_fill_the_values_the_picks_and_the_basis(folder):
    (folder / "g.dat").write_text(
        "set RESOURCES := a b c; param value default 2 := a 1; set AGENTS := x y; set FROM[x] := a b c;"
        "set ACTION[y,1] := b; param choose default 1 := x 1; param w default 1 := 1 1;"
    )
    instance = poa.abstract_model("optimum").create_instance("g.dat")
    assert poa.solve(instance).welfare == 4
