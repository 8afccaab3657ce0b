"""A DataFrame reads as its file does, whatever its dtypes."""

import pandas as pd
import pytest

import pyomo_poa as poa
from pyomo_poa.formats.frame_cells import frame_columns


def frame_cells(frame):
    return [list(row) for row in zip(*frame_columns(frame), strict=True)]


@pytest.mark.parametrize("dtype", ["float64", "float32", "float16", "Float32", "category", "object"])
def test_a_number_is_the_decimal_that_it_prints_as(dtype):
    assert frame_cells(pd.DataFrame({"km": [9.1, None]}).astype(dtype)) == [[9.1], [""]]


def test_a_long_id_beside_a_gap_is_not_rounded():
    frame = pd.DataFrame({"id": pd.array([2**60 + 1, None], dtype="Int64"), "km": 0.5})
    assert frame_cells(frame) == [[2**60 + 1, 0.5], ["", 0.5]]


def test_text_is_trimmed_as_in_a_file(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("agent, resource, value, capacity\nx, r, 1, 1\ny,r , 1, 1\n")
    assert poa.read_game(pd.read_csv(path)).to_dict() == poa.read_game(path).to_dict()


@pytest.mark.parametrize("columns", ["w", ["w"], ["j", "w", "f"]])
def test_a_basis_of_short_floats_is_that_of_its_file(columns):
    frame = pd.DataFrame({"j": [1, 2], "w": [1, 1.1], "f": [1, 0.3]}, dtype="float32")
    assert poa.design(frame[columns]).welfare.tolist() == [1, 1.1]
