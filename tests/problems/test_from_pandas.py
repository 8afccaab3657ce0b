"""Series and DataFrames as inputs."""

import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT

# Good input is read with no warning.
pytestmark = pytest.mark.filterwarnings("error::pyomo_poa.InputWarning")


@pytest.fixture
def example_frame():
    return pd.read_csv(ROOT / "data/problem.csv")


def test_our_own_tables_are_read_as_dataframes(example_frame):
    design_in_floats = poa.design(example_frame).to_frame()
    design_in_fractions = poa.design(example_frame, exact=True).to_frame()
    for frame in (example_frame, design_in_floats, design_in_fractions):
        assert poa.design(frame).poa == pytest.approx(35 / 44)


def test_an_unknown_column_beside_ours_is_refused(example_frame):
    with pytest.raises(poa.InputError, match="unknown column 'weight'"):
        poa.design(example_frame.assign(weight=1))


def test_a_table_of_tolls_is_not_taken_for_welfare():
    with pytest.raises(poa.InputError, match="expected a welfare problem"):
        poa.design(poa.design_tolls([1, 2]).to_frame())


@pytest.mark.parametrize("headings", ["ab", "bc", "fg", [0, 1], ["w1", "w2"], ["w", "other"]])
def test_under_other_headings_each_column_is_a_basis(headings):
    bases = [[1, 1, 1], [1, 2, 2]]
    plain = pd.DataFrame(dict(zip(headings, bases, strict=True)))
    reversed_with_loads = plain.assign(j=[1, 2, 3])[::-1]
    for frame in (plain, reversed_with_loads, plain.reset_index(), plain.assign(notes="x")):
        assert poa.design(frame).welfare.tolist() == bases


def test_an_index_that_does_not_count_the_loads_is_passed_over_with_a_warning():
    with pytest.warns(poa.InputWarning, match="is not 1..n, so its rows were read in order"):
        result = poa.design(pd.Series([1, 2, 2], index=[4, 0, 9]))
    assert result.poa == pytest.approx(9 / 11)


def test_a_column_with_another_symbol_serves_with_a_warning():
    with pytest.warns(poa.InputWarning, match="named w.* read as the mechanism"):
        poa.evaluate([1, 2], pd.DataFrame({"w": [1, 1]}))


@pytest.mark.parametrize(
    "columns",
    [
        {"crews": [1, 2, 4], "ha": [120, 200, 270]},
        {"crews": [1.0, 2.0, 3.0], "ha": [120, 200, 270]},
        {"crews": pd.array([1, 2, 3], dtype="Int64"), "ha": [120, 200, 270]},
        {"ha": [120, 200, 270], "crews": [1, 2, 3]},
    ],
)
def test_a_column_that_may_count_the_agents_is_read_as_a_basis_with_a_warning(columns):
    with pytest.warns(poa.InputWarning, match="even 'crews'. If that column counts the agents, rename it j"):
        result = poa.design(pd.DataFrame(columns))
    assert result.welfare.tolist() == [list(values) for values in columns.values()]


@pytest.mark.parametrize(
    "columns",
    [
        {"linear": [1, 2, 3]},
        {"w1": [1, 2, 3], "w2": [1, 4, 9]},
        {"j": [1, 2, 3], "linear": [1, 2, 3], "square": [1, 4, 9]},
        {"capped": [1, 2, 2], "square": [1, 4, 9]},
        {"steep": [1, 2.5, 4], "flat": [1, 1, 1]},
    ],
)
def test_bases_that_cannot_be_mistaken_for_a_count_get_no_warning(columns):
    assert poa.design(pd.DataFrame(columns)).n == 3
