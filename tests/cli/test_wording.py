"""The library's messages name arguments, and the command line's name flags."""

import re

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
