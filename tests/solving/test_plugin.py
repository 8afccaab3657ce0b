import subprocess
import sys

import pyomo.environ as pyo
import pytest
from support import ENVIRONMENT

import pyomo_poa as poa
from pyomo_poa.solving.values import violation

ROADS = poa.congestion_problem("polynomial:2", n=5)


@pytest.mark.parametrize("scaled", [False, True])
@pytest.mark.parametrize(
    ("program", "problem", "mechanism", "form"),
    [
        ("design", [2, 6, 4, 10], None, "full"),
        ("design", [[1, 1, 1], [3, 9, 6]], None, "full"),
        ("design", [1, 1.5, 1.75], None, "reduced"),
        ("design", [3, 3, 3], None, "covering"),
        ("design", ROADS, None, "full"),
        ("constant-tolls", ROADS, None, "full"),
        ("evaluate", [2, 6, 4, 10], [7, 1, 2, 3], "full"),
        ("evaluate", [1, 1.5, 1.75], "es", "reduced"),
        ("evaluate", ROADS, "marginal-cost", "full"),
        ("primal", [2, 6, 4, 10], "mc", "full"),
        ("primal", ROADS, None, "full"),
    ],
)
def test_the_plugin_loads_an_optimal_point(program, problem, mechanism, form, scaled):
    instance = poa.build_model(program, problem, mechanism, form=form, scaled=scaled)
    twin = instance.clone()
    assert pyo.check_optimal_termination(pyo.SolverFactory("poa_native").solve(instance))
    pyo.SolverFactory("highs").solve(twin)
    assert violation(instance) is None
    assert pyo.value(instance.mu) == pytest.approx(pyo.value(twin.mu))


@pytest.mark.parametrize(
    "alter",
    [
        lambda m: m.add_component("extra", pyo.Constraint(expr=m.f[2] <= 0.5)),
        lambda m: m.row[1, 0, 2].deactivate(),
        lambda m: m.row[1, 0, 2].set_value(m.mu >= 0),
        lambda m: m.f[2].fix(0.5),
        lambda m: m.f[2].setub(0.5),
        lambda m: setattr(m.f[2], "domain", pyo.Integers),
        lambda m: m.objective.set_value(m.mu + m.f[1]),
        lambda m: m.objective.set_sense(pyo.maximize),
    ],
)
def test_an_altered_instance_is_refused(alter):
    instance = poa.build_model("design", [1, 2, 2])
    alter(instance)
    with pytest.raises(poa.InputError, match="altered"):
        pyo.SolverFactory("poa_native").solve(instance)


def test_a_foreign_model_is_refused():
    with pytest.raises(poa.InputError, match="only instances"):
        pyo.SolverFactory("poa_native").solve(pyo.ConcreteModel())


@pytest.mark.parametrize("imports", ["pyomo_poa, pyomo.environ", "pyomo.environ, pyomo_poa"])
def test_either_order_of_imports_registers_it(imports):
    code = f"import {imports}; print(pyomo.environ.SolverFactory('poa_native').available())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True\n"


def test_pyomo_poa_is_our_command_line_and_costs_pyomo_nothing():
    def pyomo(line):
        return subprocess.run(["pyomo", *line.split()], env=ENVIRONMENT, capture_output=True, text=True)

    assert "9/11" in pyomo("poa design --welfare 1,2,2 --exact").stdout
    assert "worst-case" in pyomo("poa --help").stdout
    assert pyomo("poa design --welfare 1,0").returncode == 2
    code = "import sys, pyomo.environ; before = set(sys.modules); "
    code += "import pyomo_poa.cli.pyomo_command; print(*set(sys.modules) - before)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "click", "pandas", "numba", "pyomo_poa.theory"} & set(loaded)
