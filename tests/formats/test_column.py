"""A column gives back the cells that it was given, however it holds them."""

import numpy as np
import pytest

from pyomo_poa.formats import cell_arrays
from pyomo_poa.formats.column import Column


@pytest.mark.parametrize("least_cells_for_pandas", [0, 100])
@pytest.mark.parametrize(
    "cells",
    [
        ["b", "", "a", "b"],
        ["12345678a", "12345678b", "02345678a", "12345678a"],
        ["\xe9" * 32, "\ud800", "\xe9" * 31],
        ["x" * 65, "x" * 64, "x" * 65],
        ["a\0", "a"],
        [1, 1.0, True, "1", [1]],
        np.array([0.0, -0.0, 2.5, 0.0]),
        np.array([7, -1, 7], np.int32),
    ],
)
def test_the_distinct_cells_give_back_every_row(monkeypatch, cells, least_cells_for_pandas):
    monkeypatch.setattr(cell_arrays, "_LEAST_CELLS_FOR_PANDAS", least_cells_for_pandas)
    spellings = list(map(repr, np.array(cells, object).tolist()))
    distinct = Column(cells).distinct()
    assert list(map(repr, distinct.by_row())) == spellings
    assert list(map(repr, distinct.cells)) == list(dict.fromkeys(spellings))


def test_a_loop_reaches_every_cell_of_a_long_column():
    cells = list(map(str, range(10_000)))
    assert list(Column(cells)) == cells
