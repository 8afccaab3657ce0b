import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa


@pytest.mark.parametrize("kind", [int, np.int64, np.float32])
def test_numpy_numbers_are_normalised_too(kind):
    data = {"n": {None: 3}, "w": dict(enumerate(map(kind, (10, 15, 18)), 1))}
    m = poa.abstract_model("design").create_instance({None: data})
    m.budget = pyo.Constraint(m.J, rule=lambda m, j: j * m.f[j] <= m.w[j])
    assert [m.w[j] for j in m.J] == [1, 1.5, 1.8]
    expected = poa.design([10, 15, 18], constraints=lambda m: [j * m.f[j] <= m.w[j] for j in m.J])
    assert poa.solve(m).poa == pytest.approx(expected.poa)


def test_defaults_in_a_data_file(folder):
    (folder / "p.dat").write_text("param n := 3; param w default 1 := 1 1;")
    assert poa.solve(poa.abstract_model("design").create_instance("p.dat")).poa == pytest.approx(7 / 11)
    (folder / "g.dat").write_text(
        "set RESOURCES := a b c; param value default 2 := a 1; set AGENTS := x y; set FROM[x] := a b c;"
        "set ACTION[y,1] := b; param choose default 1 := x 1; param w default 1 := 1 1;"
    )
    assert poa.solve(poa.abstract_model("optimum").create_instance("g.dat")).welfare == 4
