"""The library's messages name arguments, and the command line's name flags."""

import re
import warnings

import pytest

import pyomo_poa as poa
from helpers.environment import ROOT


@pytest.mark.parametrize(
    ("call", "argument", "line", "flag"),
    [
        (
            lambda: poa.design("coverage", n=5000, exact=True),
            "exact=True",
            "design -w coverage -n 5000 --exact",
            "--exact",
        ),
        (lambda: poa.design("coverage"), "`n`", "design -w coverage", " -n,"),
        (lambda: poa.design([1], time_limit=0), "time_limit", "design -w 1 --time-limit 0", "--time-limit"),
        (
            lambda: poa.design("coverage", n=10**5, solver="highs"),
            'solver="native"',
            "design -w coverage -n 100000 --solver highs",
            "--solver native",
        ),
        (
            lambda: poa.optimum(poa.read_game("data/game.csv")),
            'welfare="coverage"',
            "game optimum data/game.csv",
            "--welfare coverage",
        ),
    ],
)
def test_the_library_names_an_argument_and_the_command_line_its_flag(call, argument, line, flag, cli):
    with pytest.raises(poa.InputError, match=argument) as error:
        call()
    assert "--" not in str(error.value)
    assert flag in cli(line).err


def test_no_library_message_names_a_flag():
    sources = [path for path in (ROOT / "pyomo_poa").rglob("*.py") if "cli" not in path.parts]
    assert [path.name for path in sources if re.search(r"[ \"'`]--[a-z]", path.read_text())] == []


def fail_with(message):
    def fail(*_, **__):
        raise poa.InputError(message)

    return fail


def test_an_error_names_only_flags_of_the_running_command(cli, monkeypatch):
    monkeypatch.setattr(poa, "trade_off", fail_with('`points`, `exact`, `mechanisms`, `solver="cbc"`'))
    assert cli("trade-off -w 1,1").err == "Error: --points, `exact`, `mechanisms`, --solver cbc\n"


def test_a_warning_names_only_flags_of_the_running_command(cli, monkeypatch):
    def warn(*_, **__):
        warnings.warn("`points`, `exact`", poa.InputWarning, stacklevel=1)
        return poa.list_solvers()

    monkeypatch.setattr(poa, "trade_off", warn)
    assert cli("trade-off -w 1,1").err == "Warning: --points, `exact`\n"


def test_a_subcommand_does_not_borrow_the_flags_of_its_sibling(cli, monkeypatch):
    monkeypatch.setattr(poa, "evaluate_tolls", fail_with("`toll`, `constant`"))
    assert cli("tolls evaluate --latency 1,2").err == "Error: --toll, `constant`\n"


def test_an_error_names_the_flags_of_a_command_that_it_recommends(cli, monkeypatch):
    monkeypatch.setattr(poa, "trade_off", fail_with('use `equilibrium` with `dynamics="one-round"`'))
    assert cli("trade-off -w 1,1").err == "Error: use `game equilibrium` with --dynamics one-round\n"


def test_an_option_is_found_by_its_flag_too(cli, monkeypatch):
    monkeypatch.setattr(poa, "compare_solvers", fail_with('`solvers`, `solver="native"`, `forms`'))
    assert cli("solvers -w 1,1").err == "Error: --solver, --solver native, --form\n"
