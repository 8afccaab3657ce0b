import pytest
from support import ROOT

import pyomo_poa as poa


def test_the_library_names_arguments_and_the_command_line_flags(cli):
    for call, line, argument, flag in (
        (
            lambda: poa.design("coverage", n=5000, exact=True),
            "design -w coverage -n 5000 --exact",
            "exact=True",
            "--exact",
        ),
        (lambda: poa.design("coverage"), "design -w coverage", "`n`", " -n,"),
        (lambda: poa.design([1], time_limit=0), "design -w 1 --time-limit 0", "time_limit", "--time-limit"),
        (
            lambda: poa.design("coverage", n=10**5, solver="highs"),
            "design -w coverage -n 100000 --solver highs",
            'solver="native"',
            "--solver native",
        ),
        (
            lambda: poa.optimum(poa.read_game("data/game.csv")),
            "game optimum data/game.csv",
            'welfare="coverage"',
            "--welfare coverage",
        ),
    ):
        with pytest.raises(poa.InputError, match=argument) as error:
            call()
        assert "--" not in str(error.value)
        assert flag in cli(line).err


def test_no_library_message_names_a_flag():
    import re

    sources = [path for path in (ROOT / "pyomo_poa").rglob("*.py") if "cli" not in path.parts]
    assert [path.name for path in sources if re.search(r"[ \"'`]--[a-z]", path.read_text())] == []
