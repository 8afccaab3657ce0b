import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.seeded_games import hard_covering


@pytest.fixture(scope="module")
def covering_instance():
    """Return the MIP for 35 identical agents with 1,500 actions, on 400 resources."""
    return poa.build_model("optimum", hard_covering(35))


def test_identical_agents_under_a_concave_basis_need_only_one_integer_for_each_action(covering_instance):
    variables = covering_instance.component_data_objects(pyo.Var)
    assert sum(variable.is_integer() for variable in variables) == 1500


def test_coverage_needs_one_level_for_each_resource(covering_instance):
    assert len(covering_instance.level) == 400
