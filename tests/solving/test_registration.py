"""`poa_native` is registered however Pyomo comes to be imported."""

import pytest

from helpers.fresh_python import run_python


@pytest.mark.parametrize("imports", ["pyomo_poa, pyomo.environ", "pyomo.environ, pyomo_poa"])
def test_either_order_of_imports_registers_it(imports):
    code = f"import {imports}; print(pyomo.environ.SolverFactory('poa_native').available())"
    assert run_python(code) == "True\n"


def test_looking_for_pyomo_does_not_use_up_the_registration():
    printed = run_python("""
        import importlib.util, pyomo_poa
        importlib.util.find_spec("pyomo.environ")
        import pyomo.environ
        print(pyomo.environ.SolverFactory("poa_native").available())
    """)
    assert printed == "True\n"
