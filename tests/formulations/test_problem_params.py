"""A problem that comes through Pyomo's Params is validated and normalised like any other."""

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa


@pytest.mark.parametrize("number_type", [int, np.int64, np.float32])
def test_numpy_numbers_are_normalised_too(number_type):
    w = {1: number_type(10), 2: number_type(15), 3: number_type(18)}
    m = poa.abstract_model("design").create_instance({None: {"n": {None: 3}, "w": w}})
    m.budget = pyo.Constraint(m.J, rule=lambda m, j: j * m.f[j] <= m.w[j])
    assert [m.w[j] for j in m.J] == [1, 1.5, 1.8]

    expected = poa.design([10, 15, 18], constraints=lambda m: [j * m.f[j] <= m.w[j] for j in m.J])
    assert poa.solve(m).poa == pytest.approx(expected.poa)


def test_a_default_in_a_data_file_fills_the_basis(folder):
    (folder / "p.dat").write_text("param n := 3; param w default 1 := 1 1;")
    instance = poa.abstract_model("design").create_instance("p.dat")
    assert poa.solve(instance).poa == pytest.approx(7 / 11)


@pytest.mark.parametrize("scale", ["e-12", "e12"])
def test_a_model_does_not_depend_on_the_scale_of_its_data(folder, scale):
    (folder / "p.dat").write_text(f"param n := 3; param w := 1 1{scale} 2 2{scale} 3 2{scale};")
    instance = poa.abstract_model("design").create_instance("p.dat")
    pyo.SolverFactory("highs").solve(instance)
    assert pyo.value(instance.mu) == pytest.approx(11 / 9)


@pytest.mark.parametrize(
    ("form", "values", "message"),
    [
        ("full", "1 1 2 -2 3 1", r"w\(2\)"),
        ("full", "1 1 3 1", "no value"),
        ("reduced", "1 1 2 2 3 4", "j = 3"),
    ],
)
def test_a_model_refuses_bad_data(folder, form, values, message):
    (folder / "p.dat").write_text(f"param n := 3; param w := {values};")
    with pytest.raises(poa.InputError, match=message):
        poa.abstract_model("design", form=form).create_instance("p.dat")


def test_the_epsilon_evaluation_refuses_a_negative_f_under_epsilon(folder):
    tables = "param w := 1 1 5  1 2 1; param f := 1 1 1  1 2 -0.5;"
    (folder / "p.dat").write_text(f"param n := 2; param epsilon := 0.1; {tables}")
    with pytest.raises(poa.InputError, match="must not be negative"):
        poa.abstract_model("epsilon-evaluate").create_instance("p.dat")
