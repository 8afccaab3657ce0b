"""From a function, a SPEC or a list to numbers."""

import math
from fractions import Fraction

import pytest

import pyomo_poa as poa

# Good input is read with no warning.
pytestmark = pytest.mark.filterwarnings("error::pyomo_poa.InputWarning")


def test_a_function_of_j_serves_as_a_basis():
    assert poa.design(lambda j: math.log(1 + j), n=10).poa == pytest.approx(0.823662, abs=1e-6)


def test_the_error_of_a_function_names_the_load():
    with pytest.raises(poa.InputError, match=r"w\(1\): the function raised ZeroDivisionError"):
        poa.design(lambda j: 1 / (j - 1), n=3)


def test_a_function_needs_the_number_of_agents():
    with pytest.raises(poa.InputError, match="needs `n`"):
        poa.design(math.sqrt)


def test_numbers_in_text_are_exact():
    problem = poa.design("1,1.1,4/3", exact=True).problem
    assert problem.w.tolist() == [[1, Fraction(11, 10), Fraction(4, 3)]]


def test_short_floats_are_exact_as_they_were_typed():
    typed = poa.design([1, 1.2, 1.24], exact=True)
    assert typed.poa_exact == poa.design("vehicle-target:0.8", n=3, exact=True).poa_exact
    assert not typed.notes


def test_a_note_says_when_fractions_stand_for_rounded_floats():
    assert "exact for the rounded values" in poa.design("power:0.5", n=3, exact=True).notes[0]
