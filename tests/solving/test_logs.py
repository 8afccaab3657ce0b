"""The bound of a run that stopped with no solution, from lines that GLPK and CBC printed."""

import pytest

from pyomo_poa.solving.logs import cbc_stopped_bound, glpk_stopped_bound

GLPK_START = "+  5249: mip =     not found yet >=              -inf        (1; 0)\n"
GLPK_PROGRESS = "+ 11863: mip =     not found yet >=   9.833905202e+03        (44; 4)\n"
GLPK_END = "TIME LIMIT EXCEEDED; SEARCH TERMINATED\n"
CBC_FIRST_LP = "Continuous objective value is 1.0059e+07 - 0.31 seconds\n"
CBC_END = "Result - Stopped on time limit\n\nNo feasible solution found\nLower bound:      10058999.194\n"


def test_glpk_has_a_bound_once_its_search_has_begun():
    assert glpk_stopped_bound(GLPK_START + GLPK_END, sense=-1) is None
    bound = glpk_stopped_bound(GLPK_START + GLPK_PROGRESS + GLPK_END, sense=-1)
    assert bound == pytest.approx(9833.9052015, abs=1e-9)


def test_cbc_has_a_bound_once_it_has_solved_its_first_lp():
    assert cbc_stopped_bound(CBC_END, sense=-1) is None
    assert cbc_stopped_bound(CBC_FIRST_LP + CBC_END, sense=-1) == pytest.approx(10058999.1935, abs=1e-6)
