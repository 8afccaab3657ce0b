from support import hard_covering

import pyomo_poa as poa


def test_identical_agents_are_merged_and_a_concave_basis_needs_no_binary_levels():
    instance = poa.build_model("optimum", hard_covering(35))
    assert sum(v.is_integer() for v in instance.component_data_objects(instance.take.ctype)) == 1500
    assert len(instance.level) == 400
