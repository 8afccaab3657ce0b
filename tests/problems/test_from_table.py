"""Problems in tables with a row for each load."""

from fractions import Fraction

import pytest

import pyomo_poa as poa
from helpers.input_files import assert_refused, write_file


@pytest.mark.filterwarnings("error::pyomo_poa.InputWarning")
def test_a_column_of_fractions_may_stand_alone(tmp_path):
    path = write_file(tmp_path / "w.txt", "j,w_exact\n1,1\n2,2\n3,2")
    assert poa.design(path, exact=True).poa_exact == Fraction(9, 11)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("j,w\n1,1\n3,2\n", "line 3: w has no value for j = 2"),
        ("j,w\n1,1\n1,2\n", "line 3: j = 1 is repeated"),
        ("j,w,f\n1,1,1\n2,,1\n", "line 3: the cell in column w is empty"),
        ("j,w\n1,1\n2,-1\n", r"line 3: w\(2\) = -1 must be positive"),
        ("j,w\n0,1\n1,2\n", r"line 2: w\(0\) must be 0"),
        ("j,w1,w3\n1,1,1\n", "no gap"),
        (",w\n1,2\n0,1\n", "out of order"),
    ],
)
def test_a_table_without_one_valid_value_for_each_load_and_basis_is_refused(tmp_path, text, message):
    assert_refused(tmp_path / "p.csv", text, message)
