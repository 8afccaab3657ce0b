"""The command export: every program of the table, and a user's own model file."""

import re
import sys

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.marks import every_solver
from helpers.readers import READERS, in_highspy
from helpers.reference_programs import reference_one_round, reference_poa
from pyomo_poa.cli.exports import export
from pyomo_poa.formulations import program_table

W = [1, 1.5, 1.75]
F = [1, 0.75, 0.5]
BASIS = "-w 1,1.5,1.75"
EVALUATION = f"{BASIS} -m 1,0.75,0.5"
TWO_BASES = "-w 1,1,1 -w 1,2,2"
TWO_MECHANISMS = "-m 1,0.5,0.25 -m 1,1,0.5"
AFFINE = "--latency polynomial:1 -n 4"


def two_bases_mu():
    return 1 / reference_poa([[1, 1, 1], [1, 2, 2]], [[1, 0.5, 0.25], [1, 1, 0.5]])


def constant_toll_mu(epsilon):
    """For the latency t(j) = j alone, by a ternary search over the toll."""
    loads = np.arange(1.0, 4)

    def mu(toll):
        return 1 / reference_poa(loads**2, loads + toll, sense=-1, epsilon=epsilon)

    low = 0.0
    high = 8.0
    for _ in range(40):
        third = (high - low) / 3
        if mu(low + third) < mu(high - third):
            low += third
        else:
            high -= third
    return mu(low)


# Two agents each cover a resource worth 1 or 0.4. Under equal share both take the first.
GAME = poa.Game({"a": 1, "b": 0.4}, {agent: {"actions": [["a"], ["b"]]} for agent in "pq"}, "coverage")

# By the file in models/: the arguments of the command, and the optimum.
CASES = {
    "evaluate": (EVALUATION, lambda: 1 / reference_poa(W, F)),
    "evaluate_reduced": (f"{EVALUATION} --form reduced", lambda: 1 / reference_poa(W, F)),
    "evaluate_bases": (f"{TWO_BASES} {TWO_MECHANISMS}", two_bases_mu),
    "tolls_evaluate": (AFFINE, lambda: 2 / 5),
    "primal": (EVALUATION, lambda: 1 / reference_poa(W, F)),
    "primal_bases": (f"{TWO_BASES} {TWO_MECHANISMS}", two_bases_mu),
    "tolls_primal": (f"{AFFINE} --toll marginal-cost", lambda: 1 / 3),
    "design": (BASIS, lambda: 1 / reference_poa(W)),
    "design_reduced": ("-w 1,2,2 --form reduced", lambda: 5 / 4),
    "design_covering": ("-w coverage -n 6 --form covering", lambda: 1631 / 1031),
    "design_bases": (TWO_BASES, lambda: 11 / 7),
    "tolls_design": (AFFINE, lambda: 1 / reference_poa([1, 4, 9, 16], sense=-1)),
    "tolls_constant": ("--latency 1,2,3", lambda: constant_toll_mu(0)),
    "epsilon_evaluate": (f"{EVALUATION} --epsilon 0.1", lambda: 1 / reference_poa(W, F, epsilon=0.1)),
    "epsilon_design": (f"{BASIS} --epsilon 0.1", lambda: 1 / reference_poa(W, epsilon=0.1)),
    "epsilon_tolls_constant": ("--latency 1,2,3 --epsilon 0.1", lambda: constant_toll_mu(0.1)),
    "one_round_evaluate": (EVALUATION, lambda: 1 / reference_one_round(W, F)),
    "one_round_design": ("-w coverage -n 4", lambda: 2),  # one round guarantees at most 1/2 in covering
    "coarse_correlated": ("two.json -m es", lambda: 1),
    "optimum": ("two.json", lambda: 1.4),
    "worst_equilibrium": ("two.json -m es", lambda: 1),
}
PROGRAM_NAMES = {program.alias or program.name for program in program_table.PROGRAMS}
PROGRAM_FILES = [
    pytest.param(program.alias or program.name, file, id=file)
    for program in program_table.PROGRAMS
    for file in program.files.values()
]


@pytest.fixture
def exported(cli_json, folder):
    """Return a function that exports, and gives the JSON with the file's optimum times its factor."""

    def call(arguments, kind="lp", reader=in_highspy):
        written = cli_json(f"export {arguments} -o out.{kind}")
        return written | {"optimum": reader(folder / f"out.{kind}") * written["factor"]}

    poa.save(GAME, folder / "two.json")
    return call


@pytest.fixture
def edited_copy(folder):
    """Return a function that writes mine.py: one of our model files, with a text replaced and more added."""

    def write(name, old="", new="", more=""):
        text = (folder / f"models/{name}.py").read_text()
        assert old in text
        (folder / "mine.py").write_text(text.replace(old, new) + more)

    return write


@every_solver
@pytest.mark.parametrize(("name", "file"), PROGRAM_FILES)
def test_every_program_of_the_table_is_exported_with_its_expected_optimum(name, file, solver, exported):
    arguments, expected_optimum = CASES[file]
    expected = pytest.approx(expected_optimum(), rel=1e-6)
    for kind in ("lp", "mps"):
        assert exported(f"{name} {arguments}", kind, READERS[solver])["optimum"] == expected, kind


def test_the_manual_lists_the_programs_of_the_table():
    first_cells = re.findall(r"^\| (`.*?) \|.*\.py \|$", (ROOT / "docs/models.md").read_text(), re.MULTILINE)
    assert set(re.findall(r"`(.*?)`", " ".join(first_cells))) == PROGRAM_NAMES


def test_the_help_lists_the_programs_of_the_table():
    assert set(export.commands) == PROGRAM_NAMES | {"nfg"}


def test_a_program_with_no_help_of_its_own_is_found_in_the_table(exported, monkeypatch):
    monkeypatch.setattr(export, "commands", {})
    assert exported("worst-equilibrium two.json -m es")["optimum"] == pytest.approx(1)
    assert exported(f"one-round-evaluate {EVALUATION}")["optimum"] == pytest.approx(
        1 / reference_one_round(W, F)
    )


@pytest.mark.parametrize(
    ("arguments", "optimum"),
    [
        ("worst-equilibrium two.json -m mc", 1.4),
        ("worst-equilibrium two.json -m 1,0.3", 1.4),
        ("worst-equilibrium two.json -m 1,0.3 --epsilon 0.5", 1),
        ("epsilon-design -w 1,2,2", 11 / 9),
    ],
)
def test_the_flags_reach_the_program(arguments, optimum, exported):
    assert exported(arguments)["optimum"] == pytest.approx(optimum)


def test_a_floor_on_the_poa_reaches_the_one_round_design(exported):
    assert exported("one-round-design -w coverage -n 4 --min-poa 0.6")["optimum"] > 2.01


@pytest.mark.parametrize(
    "arguments",
    ["worst-equilibrium two.json -m es", "one-round-design -w 1,1", "design -w 1,2,2 --form reduced"],
)
def test_an_optimum_that_is_only_a_bound_has_a_note(arguments, exported):
    assert len(exported(arguments)["notes"]) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("worst-equilibrium data/game.json", "no mechanism"),
        ("worst-equilibrium data/braess.json -m es", "--toll with a congestion game"),
        ("constant-tolls -w 1,2", "needs latencies: give --latency"),
        ("constant-tolls", "needs latencies: give --latency"),
        ("design --constant -w 1,2", "needs latencies: give --latency"),
        ("epsilon-constant-tolls -w 1,2 --epsilon 0.1", "needs latencies: give --latency"),
        ("no-such-program -w 1,2", "No such command"),
    ],
)
def test_a_program_refuses_input_that_is_not_for_it(arguments, message, cli):
    done = cli(f"export {arguments} -o out.lp")
    assert done.status == 2
    assert message in done.err


@pytest.mark.parametrize("path", sorted((ROOT / "models").glob("*.py")), ids=lambda path: path.stem)
def test_an_unchanged_model_file_keeps_our_meaning(path, cli_json):
    data = re.search(r"pyomo solve .* (data/\S+)", path.read_text())[1]
    written = cli_json(f"export --model models/{path.name} {data} -o out.lp")
    assert re.fullmatch("mu = 1 / PoA.*|the welfare", written["meaning"])


@every_solver
@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_a_copy_is_exported_with_its_own_param_and_constraint(kind, solver, exported, edited_copy, folder):
    more = (
        "model.share = pyo.Param()\n"
        "model.generous = pyo.Constraint(rule=lambda m: m.f[2] >= m.share * m.f[1])\n"
        "print('the file prints this')\n"
    )
    edited_copy("design", more=more)
    text = "param n := 3; param w := 1 1 2 1 3 1; param share := 0.9;"
    (folder / "p.dat").write_text(text, encoding="utf-16")
    written = exported("p.dat --model=mine.py", kind, READERS[solver])
    assert written["optimum"] == pytest.approx(11 / 5)
    assert written["meaning"] == "mu in your model"
    assert "differs from the original at generous" in written["notes"][0]


@pytest.mark.parametrize(
    ("old", "new", "meaning", "multiple"),
    [
        ("", "", "mu = 1 / PoA", 1),
        ("expr=model.mu,", "expr=3 * model.mu,", "your objective", 3),
        ("model.objective =", "model.goal =", "your objective", 1),
    ],
)
def test_the_scaling_hook_is_applied_and_its_factor_is_stated(
    old, new, meaning, multiple, exported, edited_copy, folder
):
    """For the latency j^7 mu is tiny, so the hook divides the objective."""
    edited_copy("tolls_evaluate", old, new)
    values = " ".join(f"1 {j} {j**7}" for j in range(1, 9))
    (folder / "p.dat").write_text(f"param n := 8; param t := {values};")
    written = exported("--model mine.py p.dat", "mps")
    mu = 1 / poa.evaluate_tolls("power:7", "none", n=8, exact=True).poa
    assert abs(written["factor"]) < 1e-4
    assert written["optimum"] == pytest.approx(multiple * mu, rel=1e-6)
    assert written["meaning"] == meaning


def test_a_users_own_hook_is_applied(exported, edited_copy):
    hook = "def pyomo_modify_instance(options, model, instance):\n    instance.mu.setlb(7)\n"
    edited_copy("design", more=hook)
    assert exported("--model mine.py data/problem.dat")["optimum"] == pytest.approx(7)


CONCRETE = """import pyomo.environ as pyo
model = pyo.ConcreteModel()
model.x = pyo.Var(bounds=(2, 5))
model.cost = pyo.Objective(expr=3 * model.x)
model.least = pyo.Constraint(expr=model.x >= 1)
"""


def test_a_concrete_model_needs_no_data_and_may_have_any_name(exported, folder):
    (folder / "random.py").write_text(CONCRETE + "same_model = model\n")
    random_module = sys.modules["random"]
    written = exported("--model random.py")
    assert written["optimum"] == 6
    assert written["meaning"] == "your objective"
    assert sys.modules["random"] is random_module


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1", "defines no Pyomo model"),
        (CONCRETE + "other = pyo.AbstractModel()", r"several Pyomo models \(model, other\)"),
        ("x = 1\ny = (", "SyntaxError.*line 2"),
        ("x = 1\n1 / 0", "line 2: ZeroDivisionError"),
        ("raise SystemExit(0)", "line 1: SystemExit"),
        ("def pyomo_create_model(options, model_options): ...", "pyomo_create_model is not supported"),
        (CONCRETE + "def pyomo_modify_instance(**_):\n    1 / 0", "pyomo_modify_instance failed: line 7"),
        (CONCRETE + "model.cost.deactivate()", "one active objective"),
        (CONCRETE + "model.x.domain = pyo.Set(initialize=[0, 3, 10])", "domain of the Var 'x'"),
    ],
)
def test_a_bad_model_file_is_refused_with_its_cause(text, message, cli, folder):
    (folder / "mine.py").write_text(text)
    done = cli("export --model mine.py -o out.lp")
    assert done.status == 2
    assert done.out == ""
    assert re.search(f"mine.py: .*{message}", done.err)
    assert not (folder / "out.lp").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("param n := 2; param w := 1 1 2 -1;", r"w\(2\)"),
        ("param n := 3; param w := 1 1 3 1;", "no value of w at 2"),
        ("param n := 0;", "n.*PositiveIntegers"),
        ("param w := 1 1;", "n"),
        ("param n := 2; param w := 1 1 2", "cannot read it"),
        ("param n := 1; param w := 1 1; param sens := -1;", "sens"),
        ("", "empty"),
        ("include other.dat;", "`include` is not supported"),
        ("namespace a { param n := 1; }", "`namespace` is not supported"),
    ],
)
def test_bad_data_is_refused_with_its_cause(text, message, cli, folder):
    (folder / "p.dat").write_text(text)
    done = cli("export --model models/design.py p.dat -o out.lp")
    assert done.status == 2
    assert done.out == ""
    assert re.search(f"p.dat: .*{message}", done.err)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.py data/problem.dat", "missing.py: cannot read it"),
        ("models/design.py missing.dat", "missing.dat: cannot read it"),
        ("models/design.py data/problem.json", "must be a Pyomo .dat file"),
        ("data/problem.dat models/design.py", "must end in .py"),
        ("models/design.py", "with no data file"),
        ("concrete.py data/problem.dat", "would not be read"),
    ],
)
def test_the_wrong_files_are_refused(arguments, message, cli, folder):
    (folder / "concrete.py").write_text(CONCRETE)
    done = cli(f"export --model {arguments} -o out.lp")
    assert done.status == 2
    assert done.out == ""
    assert message in done.err


def test_a_set_that_the_model_lacks_gives_a_warning(cli, folder):
    (folder / "p.dat").write_text("param n := 2; param w := 1 1 2 4; set SITES := a b;")
    done = cli("export --model models/design.py p.dat -o out.lp")
    assert "no component SITES" in done.err


@pytest.mark.parametrize("program", ["constant-tolls", "epsilon-constant-tolls"])
def test_the_help_of_a_program_for_tolls_offers_only_latencies(program, cli):
    printed = cli(f"export {program} --help").out
    assert "--latency" in printed
    assert "--welfare" not in printed
    assert "--mechanism" not in printed
