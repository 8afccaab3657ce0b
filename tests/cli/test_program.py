"""The program as a whole: its help, its JSON, its exit statuses and its launchers."""

import json
import signal
import subprocess
import sys
import time

import click
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.environment import ENVIRONMENT, ROOT
from pyomo_poa.cli.program import program

CERTIFIED = {"poa", "n", "welfare", "mechanism", "form", "solver", "lower", "upper", "certificate"}


def command_names(group=program, prefix=""):
    """Yield the full name of each command, such as "game optimum"."""
    for name, command in group.commands.items():
        yield f"{prefix}{name}"
        if isinstance(command, click.Group):
            yield from command_names(command, prefix=f"{prefix}{name} ")


@pytest.mark.parametrize("name", [name for name in command_names() if name != "reproduce"])
def test_the_example_in_each_help_runs(cli, name):
    _, _, epilog = cli(f"{name} --help").out.partition("Example:\n")
    examples = [line.split("pyomo-poa ")[1] for line in epilog.splitlines()]
    assert any(example.startswith(name) for example in examples)
    for example in examples:
        done = cli(example)
        assert done.status == 0, example
        assert done.err == "", example
        assert done.out


@pytest.mark.parametrize(
    ("line", "keys", "expected"),
    [
        (
            "evaluate --welfare vehicle-target:0.8 -n 10 --mechanism shapley",
            CERTIFIED,
            {"poa": 0.568182, "solver": "highs"},
        ),
        ("evaluate data/problem.dat --mechanism 0,1,1", CERTIFIED, {"poa": 0}),
        ("evaluate -w 1,1,1 -w 1,2,2 -m gairing -m optimal", CERTIFIED, {"n": 3}),
        ("design --welfare 1,2,2 --exact", CERTIFIED, {"poa_exact": "9/11", "solver": "native"}),
        ("design --welfare 1,2,2 --form reduced", CERTIFIED, {"poa": 0.8, "full_poa": 9 / 11}),
        ("design -w coverage -w coverage:2 -n 3", CERTIFIED, {"poa": 7 / 11}),
        (
            "game optimum data/game.csv --welfare coverage",
            {"allocation", "bound"},
            {"welfare": 2.1, "status": "optimal"},
        ),
        ("game equilibrium data/game.dat", {"allocation", "rounds", "guarantee"}, {"welfare": 2.24}),
        (
            "game check data/cover_scp.txt --format orlib-scp --agents 2 --mechanism mc",
            {"guarantee"},
            {"optimum": 6, "worst_equilibrium": 5, "ratio": 5 / 6},
        ),
        ("tolls evaluate --latency data/latencies.csv --toll marginal-cost", {"lower"}, {"poa": 3}),
        ("tolls evaluate --latency 1,2 --toll=-1,0", {"lower"}, {"poa": None, "unbounded": True}),
        ("tolls design --latency polynomial:2 -n 20 --constant --exact", {"tolls"}, {"poa_exact": "16/3"}),
        ("study caching --instances 3 --capacity 5 --alpha 0.6 --alpha 0.7", {"summary"}, {"capacity": 5}),
        ("compare --welfare 1,4", {"rows", "results"}, {"n": 2}),
        ("solvers data/latencies.dat --solver highs", {"rows"}, {"program": "design"}),
    ],
)
def test_the_json_has_its_keys_and_figures(cli_json, line, keys, expected):
    printed = cli_json(line)
    assert keys | {"format_version"} <= printed.keys()
    assert {key: printed[key] for key in expected} == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("design", "either a problem file or --welfare"),
        ("design missing.json", "missing.json: cannot read it"),
        ("design data", "data: cannot read it"),
        ("design --welfare 1,nan", "w(2)"),
        ("design --welfare nan,1", "w(1)"),
        ("design --welfare coverage -n 0", "at least 1"),
        ("design data/problem.json -n 4", "lengths differ"),
        ("design --welfare 1,2 -o out.xlsx", "must end in .json or .csv"),
        ("design --welfare 1,2 -o nowhere/out.json", "does not exist"),
        ("design --welfare 1,2 --solver-option presolve", "KEY=VALUE"),
        ("design --welfare 1,2 --solver hihgs", "unknown solver"),
        ("design data/latencies.json", "expected a welfare problem"),
        ("evaluate --welfare 1,2,4 -m es --form reduced", "j = 3"),
        ("evaluate --welfare 1,2 -m missing.csv", "missing.csv: cannot read it"),
        ("export design --welfare coverage -n 5000 -o big.lp", "past the limit"),
        ("verify data/problem.json", "no certificate"),
        ("game check data/game.json", "no mechanism"),
        ("game optimum data/game.json -w coverage -w power:2", "one basis"),
        ("game optimum data/game.json -w data/latencies.json", "welfare"),
        ("game optimum data/game.json -w data/bases.json", "one basis"),
        ("tolls design --latency 1,0", "t(2) = 0 must be positive"),
        ("tolls evaluate --latency polynomial:2 -n 2 --toll 0,1", "does not match"),
        ("sweep --welfare power --values 1:0 -n 3", "START:STOP"),
        ("study caching --instances 5 --instance 5", "numbered 0..4"),
    ],
)
def test_bad_input_exits_2(cli, line, message):
    done = cli(line)
    assert done.status == 2
    assert done.out == ""
    assert message in done.err


def test_an_altered_result_exits_1(cli, folder):
    cli("design --welfare power:0.5 -n 8 -o d.json")
    saved = json.loads((folder / "d.json").read_text())
    saved["mechanism"][1] *= 1.01
    (folder / "d.json").write_text(json.dumps(saved))
    done = cli("verify d.json")
    assert done.status == 1
    assert done.out == ""
    assert "d.json is not verified" in done.err


@pytest.mark.parametrize("kind", ["json", "csv"])
def test_a_saved_design_its_worst_case_and_its_equilibrium_feed_the_next_command(cli_json, kind):
    best = cli_json(f"design --welfare power:0.5 -n 4 -o d.{kind}")["poa"]
    assert cli_json(f"evaluate --welfare power:0.5 -n 4 --mechanism d.{kind}")["poa"] == pytest.approx(best)
    cli_json(f"worst-case d.{kind} -o g.json")
    assert cli_json("game check g.json")["ratio"] == pytest.approx(best)
    cli_json(f"game equilibrium g.json -o e.{kind}")
    assert cli_json(f"game equilibrium g.json --start e.{kind} --seed 9")["rounds"] == 1


@pytest.mark.parametrize("kind", ["json", "csv"])
def test_saved_tolls_feed_the_next_command(cli_json, kind):
    best = cli_json(f"tolls design --latency bpr:3 -n 6 -o t.{kind}")["poa"]
    assert cli_json(f"tolls evaluate --latency bpr:3 -n 6 --toll t.{kind}")["poa"] == pytest.approx(best)


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_a_plot_has_the_format_of_its_extension(cli, folder, kind, start):
    assert cli(f"compare --welfare coverage -n 3 --plot p.{kind}").status == 0
    assert (folder / f"p.{kind}").read_bytes().startswith(start)


def test_a_study_saves_its_rows_and_its_worst_game_and_clears_up(cli_json, folder):
    study = cli_json("study vehicle-target --instances 50 -m es -m mc -o s.csv --save-game w.json")
    summary = study["summary"]
    means = pd.read_csv(folder / "s.csv").groupby("mechanism")["ratio"].mean().to_dict()
    assert {row["mechanism"]: row["mean"] for row in summary} == pytest.approx(means)
    assert cli_json("game check w.json")["ratio"] == pytest.approx(min(row["worst"] for row in summary))
    assert {path.name for path in folder.iterdir()} == {"data", "models", "s.csv", "w.json"}


PIPES = {"env": ENVIRONMENT, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


@pytest.mark.parametrize(
    "launcher", [["pyomo-poa"], [sys.executable, "-m", "pyomo_poa"], [sys.executable, ROOT / "cli.py"]]
)
def test_every_launcher_is_the_same_program(launcher):
    printed = subprocess.run([*launcher, "--version"], **PIPES).stdout
    assert printed == f"pyomo-poa, version {poa.__version__}\n"


@pytest.mark.parametrize(
    "line",
    [
        "--help",
        "--version",
        "study caching --help",
        "evaluate --help",
        "export --help",
        "export worst-equilibrium --help",
        "export --model m.py --help",
        "solvers --help",
    ],
)
def test_help_loads_nothing_heavy(line):
    command = [sys.executable, "-X", "importtime", "-m", "pyomo_poa", *line.split()]
    log = subprocess.run(command, check=True, **PIPES).stderr
    loaded = {entry.split("|")[-1].strip() for entry in log.splitlines()}
    assert "click" in loaded
    assert not loaded & {"pyomo", "pandas", "numba", "matplotlib", "numpy"}


def test_a_closed_pipe_ends_quietly():
    command = ["pyomo-poa", "design", "-w", "coverage", "-n", "50000", "--json"]
    with subprocess.Popen(command, **PIPES) as process:
        process.stdout.close()
        assert process.stderr.read() == ""


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_ends_quietly_and_keeps_the_chunks(tmp_path, workers):
    command = ["pyomo-poa", "study", "caching", f"--workers={workers}", f"--checkpoint={tmp_path}"]
    with subprocess.Popen(
        command, **PIPES, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while not list(tmp_path.glob("chunk-*")):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        printed, errors = process.communicate(timeout=60)
    assert printed.strip() == ""
    assert errors.strip() == ""
    assert process.returncode == 1
