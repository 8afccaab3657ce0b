import re
import subprocess

import pyomo.environ as pyo
import pytest
from support import ENVIRONMENT, ROOT, reference_poa

import pyomo_poa as poa

W, F = [1, 1.5, 1.75], [1, 0.75, 0.5]
ANSWERS = {
    "evaluate": lambda: reference_poa(W, F),
    "evaluate_reduced": lambda: reference_poa(W, F),
    "primal": lambda: reference_poa(W, F),
    "design": lambda: reference_poa(W),
    "design_reduced": lambda: reference_poa(W),
    "design_covering": lambda: 1031 / 1631,
    "evaluate_bases": lambda: reference_poa([[1, 1, 1], [1, 2, 2]], [[1, 0.5, 0.25], [1, 1, 0.5]]),
    "design_bases": lambda: 7 / 11,
    "tolls_evaluate": lambda: 2.5,
    "tolls_design": lambda: reference_poa([1, 4, 9, 16], sense=-1),
    "tolls_constant": lambda: 2,
    "optimum": lambda: 2.24,
    "worst_equilibrium": lambda: 2.24,
}


def pyomo(line):
    return subprocess.run(line.split(), env=ENVIRONMENT, capture_output=True, text=True, check=True).stdout


def printed(output):
    return float(re.search(r"^(?:PoA|welfare) +(\S+)", output, re.MULTILINE)[1])


@pytest.mark.parametrize("path", sorted((ROOT / "models").glob("*.py")), ids=lambda path: path.stem)
def test_each_model_file_solves_and_converts(path, folder):
    command, expected = re.search("pyomo solve .*", path.read_text())[0], pytest.approx(ANSWERS[path.stem]())
    assert printed(pyomo(command)) == expected
    if "game.dat" not in command:
        assert printed(pyomo(command.replace("highs", "poa_native"))) == expected
    pyomo(command.replace("solve --solver=highs", "convert --output=model.lp"))
    assert "s.t." in (folder / "model.lp").read_text()


@pytest.mark.parametrize("scale", ["e-12", "e12"])
def test_a_model_does_not_depend_on_the_scale_of_its_data(folder, scale):
    (folder / "p.dat").write_text(f"param n := 3; param w := 1 1{scale} 2 2{scale} 3 2{scale};")
    instance = poa.abstract_model("design").create_instance("p.dat")
    pyo.SolverFactory("highs").solve(instance)
    assert pyo.value(instance.mu) == pytest.approx(11 / 9)


@pytest.mark.parametrize(
    ("form", "values", "message"),
    [
        ("full", "1 1 2 -2 3 1", r"w\(2\)"),
        ("full", "1 1 3 1", "no value"),
        ("reduced", "1 1 2 2 3 4", "j = 3"),
    ],
)
def test_a_model_refuses_bad_data(folder, form, values, message):
    (folder / "p.dat").write_text(f"param n := 3; param w := {values};")
    with pytest.raises(poa.InputError, match=message):
        poa.abstract_model("design", form=form).create_instance("p.dat")
