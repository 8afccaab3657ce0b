"""The checks on bases and latencies."""

import math

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.input_files import assert_refused


@pytest.mark.parametrize(
    ("welfare", "n", "message"),
    [
        ([1, 0, 2], None, r"w\(2\) = 0 must be positive"),
        ([1, 2, -1], None, r"w\(3\) = -1"),
        (np.array([1, np.nan]), None, r"w\(2\): nan"),
        ([1, math.inf], None, r"w\(2\): inf"),
        ([1, True], None, r"w\(2\): True is not a number"),
        ("1,,2", None, r"w\(2\): a number is missing"),
        ("1,1e999", None, "outside the range"),
        ([], None, "no values"),
        ([1, 2], 3, "lengths differ"),
        ([[1, 2], [1]], None, "w2 has 1 values"),
        (np.ones((3, 1)), None, "flatten"),
        (pd.Series([2, 1], [2, 1]), None, "out of order"),
        ("coverage", 0, "`n` must be a whole number of at least 1"),
        ("coverage", None, "needs `n`"),
        ("coverage:0", 3, "k must be"),
        ("power", 3, "needs a parameter"),
        ("power:999", 30, "outside the range"),
        ("vehicle-target:0", 3, r"\(0, 1\]"),
        ("vehicle-target:1.5", 3, r"\(0, 1\]"),
        ("cubic:2", 3, "unknown basis 'cubic'"),
        ("coverage", 10**9, "past the limit"),
    ],
)
def test_a_bad_basis_names_the_cause_and_the_place(welfare, n, message):
    with pytest.raises(poa.InputError, match=message):
        poa.design(welfare, n=n)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("j,t,toll,f\n1,1,0,1\n2,2,1,9\n", r"mechanism is not t\(j\) \+ toll\(j\)"),
        ("j,t,c\n1,1,1\n2,2,9\n", r"cost is not j t\(j\)"),
    ],
)
def test_a_column_that_contradicts_the_latencies_is_refused(tmp_path, text, message):
    assert_refused(tmp_path / "p.txt", text, message)


def test_a_leading_zero_is_to_be_left_out():
    with pytest.raises(poa.InputError, match="leave out any value for j = 0"):
        poa.design([0, 1, 2])
    with pytest.raises(poa.InputError, match=r"must be positive$"):
        poa.design([1, 0, 2])


def test_a_wrong_length_suggests_another_n_only_if_the_user_chose_it(cli):
    assert "give one value for each j from 1 to 6, or set -n to 2" in cli("design -w 1,2 -n 6").err
    with pytest.raises(poa.InputError, match=r"each j from 1 to 2$"):
        poa.design([[1, 2], [1]])
