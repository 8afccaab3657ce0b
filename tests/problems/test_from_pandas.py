import pandas as pd
import pytest
from support import ROOT

import pyomo_poa as poa


def test_our_own_tables_as_dataframes():
    frame = pd.read_csv(ROOT / "data/problem.csv")
    for route in (frame, poa.design(frame).to_frame(), poa.design(frame, exact=True).to_frame()):
        assert poa.design(route).poa == pytest.approx(35 / 44)
    with pytest.raises(poa.InputError, match="unknown column 'weight'"):
        poa.design(frame.assign(weight=1))
    with pytest.raises(poa.InputError, match="expected a welfare problem"):
        poa.design(poa.design_tolls([1, 2]).to_frame())


@pytest.mark.parametrize("names", ["ab", "bc", "fg", [0, 1], ["w1", "w2"], ["w", "other"]])
def test_a_dataframe_whose_columns_are_simply_bases(names):
    frame = pd.DataFrame(dict(zip(names, ([1, 1, 1], [1, 2, 2]), strict=True)))
    for route in (frame, frame.assign(j=[1, 2, 3])[::-1], frame.reset_index(), frame.assign(notes="x")):
        assert poa.design(route).welfare.tolist() == [[1, 1, 1], [1, 2, 2]]
