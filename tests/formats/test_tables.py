"""Tables with a header, through all the stages of reading."""

import io

import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.input_files import EXAMPLE_MECHANISM, EXAMPLE_WELFARE, assert_refused, write_file

CLEAN = "j,w,f\n1,1,1\n2,1.5,0.75\n3,1.75,0.5\n"
FRAME = pd.read_csv(io.StringIO(CLEAN))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "\t").replace(".", ","),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", "   "),
        CLEAN.replace("\n", ",,\n,,,,\n"),
        CLEAN.replace("j,w,f", "J, Welfare ,MECHANISM"),
        CLEAN.replace("j,w,f", "j,w(j),f(j)"),
        CLEAN.replace("1.5,0.75", "3/2,3/4"),
        CLEAN.replace("\n", "\n0,0,0\n", 1),
        CLEAN.replace("\n", "\n0,0,\n", 1),
        "Welfare, as of May 2026\n\n" + CLEAN,
        "welfare\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        FRAME.to_csv(),
        FRAME.assign(Remarks=["measured", "", "1,5 or 1.7"]).to_csv(),
        FRAME.iloc[[2, 0, 1]].to_csv(),
        FRAME[["f", "w"]].to_csv(),
        FRAME.astype(float).to_csv(index=False, quoting=1),
    ],
)
def test_a_table_is_read_as_people_save_it(tmp_path, text):
    problem = poa.read_problem(write_file(tmp_path / "p.csv", text))
    assert problem.welfare.tolist() == EXAMPLE_WELFARE
    assert problem.mechanism.tolist() == EXAMPLE_MECHANISM


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("j,w\n1,1\n2,1,5\n", "line 3: 3 cells"),
        ("j,w,g\n1,1,1\n", "line 1: unknown column 'g'"),
        ("j,w,W\n1,1,1\n", "line 1: the column 'W' is repeated"),
    ],
)
def test_cells_that_fit_no_column_are_refused(tmp_path, text, message):
    assert_refused(tmp_path / "p.csv", text, message)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("j,w\n1,1\n2,nan\n", "line 3, column w: 'nan' is not a finite number"),
        ("j;w\n1;1.5\n2;1,75\n", "use one decimal mark"),
        ('j,w\n1,"1,000"\n', "line 2: the comma .* decimals or thousands"),
    ],
)
def test_a_cell_that_is_not_plainly_one_number_is_refused(tmp_path, text, message):
    assert_refused(tmp_path / "p.csv", text, message)


def test_numbers_above_the_header_are_not_dropped(tmp_path):
    assert_refused(tmp_path / "p.txt", "1\nw\n2\n2\n", "line 1: there are numbers above the header")


@pytest.mark.parametrize("name", ["p.csv", "p.txt", "p.dat"])
def test_the_commas_in_a_single_column_mark_decimals(tmp_path, name):
    path = write_file(tmp_path / name, "w\n1\n1,5\n1,75\n")
    assert poa.read_problem(path).welfare.tolist() == EXAMPLE_WELFARE
