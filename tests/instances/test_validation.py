"""An instance that is no longer whole, or no longer ours, is refused."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.sample_instances import BUILD_ARGUMENTS


@pytest.mark.parametrize("rename", [True, False])
@pytest.mark.parametrize("name", ["design", "optimum"])
def test_a_transformed_instance_is_refused(name, rename):
    m = poa.build_model(*BUILD_ARGUMENTS[name])
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor[m.objective] = 10
    with pytest.raises(poa.InputError, match="transformed"):
        poa.solve(pyo.TransformationFactory("core.scale_model").create_using(m, rename=rename))


def test_a_lazy_instance_in_a_block_is_not_exported(tmp_path):
    outer = pyo.ConcreteModel()
    outer.inner = poa.build_model("design", "coverage", n=8, lazy=True)
    with pytest.raises(poa.InputError, match="lazy"):
        poa.export(outer, tmp_path / "m.lp")
