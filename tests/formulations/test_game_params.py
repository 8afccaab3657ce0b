import pytest

import pyomo_poa as poa


@pytest.mark.parametrize("resources", [[1, "1"], [1]])
def test_names_that_print_alike_are_refused(resources):
    data = {
        "AGENTS": {None: ["x"]},
        "RESOURCES": {None: resources},
        "value": dict.fromkeys(resources, 1),
        "ACTION": {("x", 1): ["1"]},
        "w": {1: 1},
    }
    with pytest.raises(poa.InputError, match="print alike"):
        poa.abstract_model("optimum").create_instance({None: data})
