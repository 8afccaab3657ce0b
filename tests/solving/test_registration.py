import subprocess
import sys


def test_looking_for_pyomo_does_not_use_up_the_registration():
    code = "import importlib.util, pyomo_poa; importlib.util.find_spec('pyomo.environ'); import pyomo.environ"
    code += "; print(pyomo.environ.SolverFactory('poa_native').available())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True\n"
