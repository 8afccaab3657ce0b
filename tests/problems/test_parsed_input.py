"""The containers in which values may come."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa

# Good input is read with no warning.
pytestmark = pytest.mark.filterwarnings("error::pyomo_poa.InputWarning")


@pytest.mark.parametrize(
    "welfare",
    [
        "1,2,2",
        (1, 2, 2),
        ["1", "4/2", "2.0"],
        np.array([1, 2, 2], np.int8),
        np.array([[1.0, 2, 2]]),
        pd.Series([1, 2, 2]),
        pd.Series([2, 1, 2], pd.Index([3, 1, 2], name="j")),
        pd.DataFrame({"j": [2, 1, 3], "w": [2, 1, 2]}),
    ],
)
def test_every_container_gives_the_same_problem(welfare):
    assert poa.design(welfare, solver="native").mechanism == pytest.approx([1, 8 / 9, 4 / 9])
    assert poa.design(welfare, exact=True).poa_exact == Fraction(9, 11)


def test_an_iterator_serves_as_a_list():
    assert poa.design(iter([1, 2, 2])).poa == pytest.approx(9 / 11)


def test_a_result_serves_as_its_mechanism():
    w = poa.power(0.5, 6)
    design = poa.design(w)
    assert poa.evaluate(w, design).poa == pytest.approx(design.poa, rel=1e-12)
