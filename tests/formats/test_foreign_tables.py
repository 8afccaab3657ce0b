"""Tables of polars, pyarrow and Dask. The tests do not depend on them, so each has a small imitation."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from pyomo_poa.formats.foreign_tables import as_pandas

PROBLEM = {"j": [2, 1, 3], "w": [2, 1, 2]}
GAME = {"agent": ["x", "x"], "resource": ["r", "s"], "value": [1, 0.4], "capacity": [1, 1]}


class PolarsSeries:
    __module__ = "polars.series.series"

    def __init__(self, values):
        self.name = ""
        self.values = values
        self.dtype = SimpleNamespace(is_integer=lambda: isinstance(values[0], int))

    def null_count(self):
        return self.values.count(None)

    def to_list(self):
        return self.values

    def to_numpy(self):
        if self.null_count() > 0:
            return np.array(self.values, dtype=float)
        return np.array(self.values)


class PolarsFrame:
    __module__ = "polars.dataframe.frame"

    def __init__(self, values_by_heading):
        self.columns = list(values_by_heading)
        self.values_by_heading = values_by_heading

    def __getitem__(self, heading):
        return PolarsSeries(self.values_by_heading[heading])


class PolarsLazyFrame:
    __module__ = "polars.lazyframe.frame"

    def __init__(self, values_by_heading):
        self.collect = lambda: PolarsFrame(values_by_heading)


class ArrowTable:
    __module__ = "pyarrow.lib"

    def __init__(self, values_by_heading):
        self.to_pandas = lambda integer_object_nulls: pd.DataFrame(values_by_heading)


class DaskFrame:
    __module__ = "dask.dataframe.dask_expr._collection"

    def __init__(self, values_by_heading):
        self.compute = lambda: pd.DataFrame(values_by_heading)


TABLE_CLASSES = [PolarsFrame, PolarsLazyFrame, ArrowTable, DaskFrame]


@pytest.mark.parametrize("table_class", TABLE_CLASSES)
def test_a_problem_is_read(table_class):
    assert poa.design(table_class(PROBLEM)).poa == pytest.approx(9 / 11)


@pytest.mark.parametrize("table_class", TABLE_CLASSES)
def test_a_game_is_read(table_class):
    assert poa.read_game(table_class(GAME)).to_dict() == poa.read_game(pd.DataFrame(GAME)).to_dict()


def test_a_column_serves_as_a_basis_and_as_a_list_of_resources():
    agents = {"x": {"choose": 2, "from": PolarsSeries(["r", "s"])}}
    game = poa.Game({"r": 1, "s": 0.5}, agents, welfare=PolarsSeries([2.0]))
    assert poa.optimum(game).welfare == 3


def test_a_long_id_beside_a_gap_is_not_rounded():
    assert as_pandas(PolarsSeries([2**60 + 1, None]))[0] == 2**60 + 1


def test_a_table_that_fails_to_compute_is_refused_with_the_cause():
    with pytest.raises(poa.InputError, match="DaskFrame of dask could not be read .*same length"):
        poa.read_game(DaskFrame({"agent": ["x"], "resource": []}))


@pytest.mark.parametrize("read", [poa.design, poa.read_game])
def test_a_table_of_an_unknown_library_is_refused(read):
    with pytest.raises(poa.InputError, match="neither a file nor a pandas DataFrame"):
        read(SimpleNamespace(columns=["j", "w"]))


def test_a_lack_of_memory_is_not_blamed_on_the_table():
    class HugeDaskFrame:
        __module__ = "dask.dataframe"

        def compute(self):
            raise MemoryError

    with pytest.raises(MemoryError):
        as_pandas(HugeDaskFrame())
