"""The forms of an agent's values, loads and mechanism, and the errors for bad ones."""

import math
from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa

GOOD = {"action": ["bay"], "values": {"bay": 7.0}, "loads": {"bay": 1}, "mechanism": [1, 0.5]}
COVERING_DESIGN = [1, 3 / 7, 2 / 7]  # for three agents


def saved(result):
    poa.save(result, "result.json")
    return poa.read_result("result.json")


def utility_with(**changes):
    return poa.utility(**(GOOD | changes))


FORMS_OF_A_RESULT = {"live": lambda result: result, "dict": poa.Result.to_dict, "file": saved}
every_form_of_a_result = pytest.mark.parametrize("form", FORMS_OF_A_RESULT.values(), ids=FORMS_OF_A_RESULT)


@pytest.mark.parametrize(
    "f",
    [
        COVERING_DESIGN,
        tuple(COVERING_DESIGN),
        np.array(COVERING_DESIGN),
        [1, Fraction(3, 7)],
        pd.Series(COVERING_DESIGN),
        pd.Series([3 / 7, 2 / 7, 1], index=pd.Index([2, 3, 1], name="j")),
    ],
)
def test_the_values_of_f_serve_all_resources_or_one(f):
    assert utility_with(mechanism=f) == pytest.approx(3)
    assert utility_with(mechanism={"bay": f}) == pytest.approx(3)


@every_form_of_a_result
@pytest.mark.parametrize("exact", [False, True])
def test_a_result_serves_all_resources_or_one(form, exact, folder):
    design = form(poa.design("coverage", n=3, exact=exact, solver="native"))
    assert utility_with(mechanism=design) == pytest.approx(3)
    assert utility_with(mechanism={"bay": design}) == pytest.approx(3)


@every_form_of_a_result
def test_under_tolls_the_utility_is_minus_latency_and_toll(form, folder):
    tolled = form(poa.evaluate_tolls([1, 4], [0, 2], solver="native"))
    assert utility_with(mechanism=tolled) == -7 * (4 + 2)
    assert utility_with(mechanism={"bay": tolled}) == -7 * (4 + 2)


def test_under_costs_an_agent_takes_the_cheapest_action():
    costs = poa.evaluate_costs([1, 4], [1, 2], solver="native")
    assert poa.best_response([["a"], ["b"]], {"a": 2, "b": 3}, {"a": 1}, costs) == 1


@pytest.mark.parametrize("action", [["a", "b"], ["b", "a"]])
def test_costs_beside_utilities_are_refused(action):
    mechanism = {"a": poa.evaluate_tolls([1, 4], "none", solver="native"), "b": [1, 4]}
    with pytest.raises(poa.InputError, match="mixes Results for costs"):
        poa.utility(action, {"a": 1, "b": 1}, {}, mechanism)


@every_form_of_a_result
def test_a_result_for_several_bases_is_refused(form, folder):
    with pytest.raises(poa.InputError, match="for 2 bases"):
        utility_with(mechanism=form(poa.design([[1, 1], [1, 2]], solver="native")))


@pytest.mark.parametrize("key", ["mechanism", "sense"])
def test_a_damaged_result_is_refused(key):
    damaged = poa.design([1, 1], solver="native").to_dict()
    del damaged[key]
    with pytest.raises(poa.InputError, match="damaged"):
        utility_with(mechanism=damaged)


@pytest.mark.parametrize("number", [int, float, np.int8, np.int64, np.float32, Fraction, Decimal])
def test_any_kind_of_number_gives_a_float(number):
    utility = utility_with(values={"bay": number(100)}, loads={"bay": number(1)}, mechanism=[1, number(3)])
    assert type(utility) is float
    assert utility == 300


@pytest.mark.parametrize("mapping", [Counter, MappingProxyType, pd.Series])
def test_values_and_loads_may_be_any_mapping_or_a_series(mapping):
    values = mapping({"bay": 7, "reef": 2})
    assert utility_with(action=["bay", "reef"], values=values, loads=mapping({"bay": 1})) == 5.5


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads": {"bay": 2}}, "load is 3, but the mechanism ends at 2: design for a larger n"),
        ({"mechanism": {"bay": [1]}}, "resource 'bay': .* design for a larger n"),
        ({"loads": {"bay": -1}}, "resource 'bay': its load must be a whole number of at least 0, not -1"),
        ({"loads": {"bay": 0.5}}, "its load must be a whole number"),
        ({"loads": {"bay": math.nan}}, "its load: nan is not a finite number"),
        ({"loads": {"bay": True}}, "its load: True is not a number"),
        ({"loads": {"bay": None}}, "its load: None is not a number"),
        ({"loads": [1]}, "`loads` must be a mapping or a Series"),
        ({"action": [5], "values": {5: 1}, "loads": {"5": 1}}, "`loads` has '5', but `values` has 5"),
        ({"action": ["5"], "values": {"5": 1}, "loads": {5: 1}}, "`loads` has 5, but `values` has '5'"),
        ({"values": {"bay": math.nan}}, "its value: nan is not a finite number"),
        ({"values": {"bay": math.inf}}, "its value: inf is not a finite number"),
        ({"values": {"bay": -1}}, "its value: -1 is negative"),
        ({"values": {"bay": 10**400}}, "resource 'bay': .* too large"),
        ({"values": defaultdict(float)}, "resource 'bay': it is missing from `values`"),
        ({"values": pd.Series([1, 2], index=["bay", "bay"])}, "`values` repeats 'bay'"),
        ({"values": pd.DataFrame({"bay": [1]})}, "`values` must be a mapping or a Series"),
        ({"action": ["cove"]}, "resource 'cove': it is missing from `values`"),
        ({"action": ["bay", "bay"]}, "the resource 'bay' is repeated"),
        ({"action": "bay"}, "expected a list of resources"),
        ({"action": {"bay": 0.5}}, "expected a list of resources"),
        ({"action": [["bay"]]}, "expected a list of resources"),
        ({"mechanism": [1, math.nan]}, r"f\(2\): nan is not a finite number"),
        ({"mechanism": np.ma.array([1, 0.5], mask=[False, True])}, r"f\(2\): .* is not a number"),
        ({"mechanism": [[1, 0.5], [1, 1]]}, r"f\(2\): .* is not a number"),
        ({"mechanism": np.ones((2, 2))}, r"the shape \(2, 2\)"),
        ({"mechanism": "equal-share"}, "must be a Result or the values of f"),
        ({"mechanism": {"bay": 0.5}}, "must be a Result or the values of f"),
        ({"mechanism": {"reef": [1, 0.5]}}, "resource 'bay': `mechanism` is missing"),
        ({"mechanism": None}, "`mechanism` is missing"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_place(changes, message):
    with pytest.raises(poa.InputError, match=message):
        utility_with(**changes)
