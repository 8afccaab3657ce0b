"""A row or a column of numbers with no header."""

from fractions import Fraction

import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.input_files import EXAMPLE_WELFARE, assert_refused, write_file


@pytest.mark.parametrize(
    "text",
    [
        "1,1.5,1.75",
        "1;1,5;1,75\n",
        "1\n1,5\n1,75\n",
        "   1.0000000e+00   1.5000000e+00   1.7500000e+00\n",
        "1.000000000000000000e+00\n1.500000000000000000e+00\n1.750000000000000000e+00\n",
        "# my basis\n1\n3/2\n7/4\n",
        "[1, 1.5, 1.75]",
        pd.Series(EXAMPLE_WELFARE).to_csv(),
    ],
)
@pytest.mark.parametrize("name", ["p.csv", "p.txt", "p.dat"])
def test_bare_numbers_serve_as_a_basis_or_as_a_mechanism(tmp_path, text, name):
    path = write_file(tmp_path / name, text)
    assert poa.read_problem(path).welfare.tolist() == EXAMPLE_WELFARE
    assert poa.read_mechanism(path).tolist() == EXAMPLE_WELFARE


@pytest.mark.parametrize("text", ["w = [1\n2\n2]", "w <- c(1, 2, 2)", "w = np.array([1, 2, 2])"])
@pytest.mark.filterwarnings("error::pyomo_poa.InputWarning")
def test_a_list_that_was_pasted_from_a_program_is_read(tmp_path, text):
    path = write_file(tmp_path / "w.txt", text)
    assert poa.design(path, exact=True).poa_exact == Fraction(9, 11)


def test_a_title_is_passed_over_with_a_warning(tmp_path):
    path = write_file(tmp_path / "p.txt", "one\n2\n2\n")
    with pytest.warns(poa.InputWarning, match="line 1: 'one' was read as a title"):
        poa.read_problem(path)


@pytest.mark.parametrize("text", ["w = [1\n2\n2\n", "w: 1\n2\n2\n"])
def test_a_line_that_ends_in_a_value_is_not_taken_for_a_title(tmp_path, text):
    assert_refused(tmp_path / "p.txt", text, "line 1")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,1\n2,1.5\n", "line 1: a table of several columns needs a header"),
        ("nan\n1\n2\n", "line 1: 'nan'"),
    ],
)
def test_what_is_not_one_list_of_numbers_is_refused(tmp_path, text, message):
    assert_refused(tmp_path / "p.csv", text, message)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "1  # one agent\n2\n2\n",
        "1# one agent, alone\n2 #two agents\n2\t# 3\n",
        "1\n# from here on it is flat\n2\n2\n# the end",
        "[1, 2, 2]  # a basis\n",
    ],
)
def test_a_comment_among_the_numbers_drops_no_value(tmp_path, text):
    path = write_file(tmp_path / "w.txt", text)
    assert poa.design(path, exact=True).poa_exact == Fraction(9, 11)


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#Error", "#", "####"])
@pytest.mark.parametrize("delimiter", ["\n", ",", " ", "\t"])
def test_an_error_of_a_spreadsheet_is_no_comment(tmp_path, error, delimiter):
    assert_refused(tmp_path / "w.txt", delimiter.join(["1", "2", error]) + "\n", "")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_a_table_under_unknown_headings_names_them_and_the_cure(tmp_path, delimiter):
    text = "Fire season\nCrews on site,Hectares saved\n1,120\n2,200\n".replace(",", delimiter)
    with pytest.raises(
        poa.InputError, match="line 2: unknown headings 'Crews on site', 'Hectares saved'"
    ) as error:
        poa.read_problem(write_file(tmp_path / "p.csv", text))
    assert "j (the number of agents) and w (the welfare)" in str(error.value)


def test_a_title_above_several_columns_is_not_taken_for_their_headings(tmp_path):
    assert_refused(tmp_path / "p.csv", "Fire season\n1,120\n2,200\n", "line 2: a table of several columns")
