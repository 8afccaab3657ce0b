import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.model_runs import edited_text
from pyomo_poa.formulations.program_table import PROGRAMS
from pyomo_poa.formulations.program_types import LinearProgram


def test_every_file_has_one_record():
    files_in_table = []
    for program in PROGRAMS:
        files_in_table.extend(program.files.values())
    files_in_folder = [path.stem for path in (ROOT / "models").glob("*.py")]
    assert sorted(files_in_table) == sorted(files_in_folder)


@pytest.fixture
def thrifty_program(folder, monkeypatch):
    """Add the design program with f(j) = f(1) / j. For covering, that leaves equal share, at 3/5."""
    text = edited_text("design", {'check_data("design")': 'check_data("thrifty")'})
    text += "\nmodel.thrifty = pyo.Constraint(model.J, rule=lambda m, j: j * m.f[j] == m.f[1])\n"
    (folder / "models/thrifty.py").write_text(text)
    monkeypatch.setattr("pyomo_poa.models.__path__", [str(folder / "models")])

    record = LinearProgram(name="thrifty", files={"basis": "thrifty"}, designs=True)
    PROGRAMS.append(record)
    yield
    PROGRAMS.remove(record)


def test_a_new_program_is_built_and_solved_from_its_file_and_its_record(thrifty_program, solver):
    instance = poa.build_model("thrifty", [5, 5, 5])
    assert poa.solve(instance, solver=solver).objective == pytest.approx(5 / 3)


def test_a_new_program_takes_a_data_file(thrifty_program, folder, solver):
    (folder / "p.dat").write_text("param n := 3; param w default 5 := 1 5;")
    instance = poa.abstract_model("thrifty").create_instance("p.dat")
    assert poa.solve(instance, solver=solver).objective == pytest.approx(5 / 3)


def test_a_new_program_is_a_command_of_export(thrifty_program, folder, cli):
    assert cli("export thrifty -w 5,5,5 -o thrifty.lp").status == 0
    assert "thrifty(3)" in (folder / "thrifty.lp").read_text()
