from fractions import Fraction

import numpy as np
import pytest

import pyomo_poa as poa


def test_the_last_row_is_the_curvature_bound(cli_json):
    last_row = cli_json("compare -w 1,1.5")["rows"][-1]
    assert last_row == {"mechanism": "curvature-bound", "poa": pytest.approx(1 - 0.5 / np.e)}


@pytest.mark.parametrize("basis", ["vehicle-target:0.8", "coverage", "detection:0.3"])
def test_a_printed_lower_bound_is_never_above_the_exact_poa(basis):
    exact_results = poa.compare(basis, n=10, exact=True).results
    header, *lines = str(poa.compare(basis, n=10)).splitlines()
    assert header.endswith("PoA (rounded)  proved at least")
    for line, (name, result) in zip(lines[:3], exact_results.items(), strict=True):
        label, rounded, lower_bound = line.split()
        assert (label, rounded) == (name, f"{result.poa:.3f}")
        assert 0 <= result.poa_exact - Fraction(lower_bound) < 2e-12


def test_the_curvature_bound_is_explained_where_it_is_printed():
    table, note = str(poa.compare([1, 1.5])).split("\n\n")
    assert "c/e" not in table
    assert "1 - c/e = 0.81606" in note  # c = 1/2
    assert "is the curvature of w" in note
    assert "c/e" not in str(poa.compare([1, 4]))


def test_a_comparison_after_one_round_says_where_the_optimal_mechanism_is_optimal():
    comparison = poa.compare("coverage", n=3, concept="one-round")
    table = str(comparison).split("\n\n")[1]
    assert "guarantee after one round" in table
    assert "PoA" not in table
    assert "optimal at equilibrium" in table
    assert "optimal" in list(comparison.to_frame()["mechanism"])
