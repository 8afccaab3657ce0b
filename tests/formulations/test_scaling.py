import re

import pytest
from support import long_except, pyomo

import pyomo_poa as poa


def printed(output):
    return float(re.search(r"^(?:PoA|welfare|objective) +(\S+)", output, re.MULTILINE)[1])


EXTREME_FILES = [
    "design",
    "design_bases",
    "epsilon_design",
    "evaluate",
    "evaluate_bases",
    "epsilon_evaluate",
    "primal",
    "primal_bases",
]


@pytest.mark.parametrize("ratio", long_except([100.0], [100.0, 0.01]))
@pytest.mark.parametrize("name", long_except(["design"], EXTREME_FILES))
def test_pyomo_solves_a_basis_of_extreme_range(folder, name, ratio):
    w = [ratio**j for j in range(10)]
    basis = "1" if "bases" in name or "epsilon" in name else ""
    welfare = " ".join(f"{basis} {j} {value!r}" for j, value in enumerate(w, 1))
    shares = " ".join(f"{basis} {j} {value / j!r}" for j, value in enumerate(w, 1))
    (folder / "p.dat").write_text(f"param n := 10; param w := {welfare}; param f := {shares};")
    if "design" in name:
        expected = poa.design(w, solver="native").poa
    else:
        expected = poa.evaluate(w, "equal-share", solver="native").poa
    output = pyomo(f"pyomo solve --solver=highs models/{name}.py p.dat")
    assert printed(output) == pytest.approx(expected, rel=1e-6, abs=0)


def test_scaling_keeps_the_bounds_in_a_users_copy(folder):
    text = (folder / "models/tolls_design.py").read_text()
    bounded = text.replace("Mechanism(model.K, model.J)", "Mechanism(model.K, model.J, bounds=(None, 2))")
    (folder / "bounded.py").write_text(bounded)
    cap = "\nmodel.cap = pyo.Constraint(model.K, model.J, rule=lambda m, k, j: m.f[k, j] <= 2)\n"
    (folder / "capped.py").write_text(text + cap)
    (folder / "p.dat").write_text("param n := 3; param t := 1 1 1  1 2 4  1 3 9;")
    by_bounds = printed(pyomo("pyomo solve --solver=highs bounded.py p.dat"))
    by_rows = printed(pyomo("pyomo solve --solver=highs capped.py p.dat"))
    assert by_bounds == pytest.approx(by_rows)
