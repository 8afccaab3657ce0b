"""A mark that may stand for decimals or for thousands."""

import pytest

import pyomo_poa as poa
from helpers.input_files import write_file


@pytest.mark.parametrize("number", ["1,200", "1.200"])
@pytest.mark.parametrize("layout", ["j;w\n1;1\n2;{}\n", "\n\n1;{}\n"])
def test_what_may_be_thousands_among_semicolons_is_a_decimal_with_a_warning(tmp_path, layout, number):
    path = write_file(tmp_path / "p.csv", layout.format(number))
    with pytest.warns(poa.InputWarning, match=f"line 3: .* in '{number}' was read as a decimal"):
        assert poa.read_problem(path).welfare.tolist() == [1, 1.2]


def test_the_value_of_a_resource_gets_the_same_warning(tmp_path):
    path = write_file(tmp_path / "g.csv", "agent;resource;value;capacity\nx;r;1,200;1\n")
    with pytest.warns(poa.InputWarning, match="line 2: the comma in '1,200'"):
        poa.read_game(path)


@pytest.mark.filterwarnings("error")
def test_another_decimal_comma_settles_the_doubt(tmp_path):
    path = write_file(tmp_path / "p.csv", "j;w\n1;0,5\n2;1,200\n")
    assert poa.read_problem(path).welfare.tolist() == [0.5, 1.2]
