"""Problems in .dat files. tests/formats/test_dat.py has the forms of their statements."""

import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.input_files import assert_refused, write_file


def test_one_latency_may_be_indexed_as_the_toll_models_take_it(tmp_path):
    path = write_file(tmp_path / "p.dat", "param n := 2; param t := 1 1 3  1 2 4;")
    assert poa.read_latencies(path).t.tolist() == [[3, 4]]


def test_a_default_needs_the_number_of_agents(tmp_path):
    assert_refused(tmp_path / "p.dat", "param w default 1 := 1 1;", "needs `param n`")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("param n := 3;\nparam w := 1 1 2 2;", "no value for j = 3"),
        ("param n := 1e12;", "past the limit"),
    ],
)
def test_an_n_that_cannot_be_met_is_refused(tmp_path, text, message):
    assert_refused(tmp_path / "p.dat", text, message)


def test_the_data_of_an_epsilon_model_is_not_taken_for_a_problem():
    with pytest.raises(poa.InputError, match=r"line 4: .*not part of a problem: give `?epsilon"):
        poa.read_problem(ROOT / "data/epsilon.dat")
