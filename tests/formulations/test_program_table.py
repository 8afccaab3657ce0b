import pytest
from support import ROOT

import pyomo_poa as poa
from pyomo_poa.formulations import programs


def test_every_file_has_one_record():
    named = [file for program in programs.PROGRAMS for file in program.files.values()]
    assert sorted(named) == sorted(path.stem for path in (ROOT / "models").glob("*.py"))
    with pytest.raises(poa.InputError, match="unknown program 'evalute'"):
        poa.build_model("evalute", [1, 2], "es")


def test_a_new_program_needs_only_its_file_and_its_record(folder, cli, monkeypatch, solver):
    """The design program with f(j) <= f(1) / j. For covering, that leaves equal share, at 3/5."""
    text = (folder / "models/design.py").read_text().replace('check_data("design")', 'check_data("thrifty")')
    text += "\nmodel.thrifty = pyo.Constraint(model.J, rule=lambda m, j: j * m.f[j] == m.f[1])\n"
    (folder / "models/thrifty.py").write_text(text)
    monkeypatch.setattr("pyomo_poa.models.__path__", [str(folder / "models")])
    record = programs.LinearProgram(name="thrifty", files={"basis": "thrifty"}, designs=True)
    monkeypatch.setattr(programs, "PROGRAMS", [*programs.PROGRAMS, record])

    (folder / "p.dat").write_text("param n := 3; param w default 5 := 1 5;")
    for instance in (
        poa.build_model("thrifty", [5, 5, 5]),
        poa.abstract_model("thrifty").create_instance("p.dat"),
    ):
        assert poa.solve(instance, solver=solver).objective == pytest.approx(5 / 3)
    assert cli("export thrifty -w 5,5,5 -o thrifty.lp").status == 0
    assert "thrifty(3)" in (folder / "thrifty.lp").read_text()
