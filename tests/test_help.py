"""What `help()` and a notebook show."""

import doctest
import inspect
import re
from html.parser import HTMLParser

import click
import pytest

import pyomo_poa as poa
from helpers.marks import long_except
from pyomo_poa.cli.program import program
from pyomo_poa.support.docstrings import SHARED_PARAMETERS

PUBLIC = {name: getattr(poa, name) for name in poa.__all__}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
EXAMPLES = [*FUNCTIONS, "Game"]
NAME = "<b>$1 & $2</b>"


@pytest.mark.parametrize("name", long_except(set(EXAMPLES) - {"reproduce"}, EXAMPLES))
def test_the_example_prints_what_is_shown(name, folder):
    examples = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {"poa": poa}, name, None, 0)
    assert any(f"poa.{name}(" in example.source for example in examples.examples)
    assert any(example.want for example in examples.examples)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_spelled_out_typed_and_described(name):
    function = PUBLIC[name]
    parameters = inspect.signature(function).parameters
    assert [p.name for p in parameters.values() if p.kind is p.VAR_KEYWORD] == []
    hints = function.__annotations__
    assert set(hints) == {*parameters, "return"}
    assert [key for key, hint in hints.items() if re.search(r"\bAny\b", str(hint))] == []
    assert re.findall(r"(?m)^(\w+)\n    \S", inspect.getdoc(function)) == list(parameters)


def test_every_public_class_is_described():
    assert [name for name, value in PUBLIC.items() if inspect.isclass(value) and not value.__doc__] == []


class Parsed(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


def named_game():
    actions = {agent: {"actions": {NAME: [NAME], "other": ["b"]}} for agent in (NAME, "second")}
    return poa.Game({NAME: 3, "b": 2}, actions, welfare="coverage", mechanism="equal-share")


NAMED = {
    "Equilibrium": lambda: poa.equilibrium(named_game()),
    "Optimum": lambda: poa.optimum(named_game()),
    "Game": named_game,
    "Score": lambda: poa.score(named_game(), {NAME: NAME, "second": "other"}),
    "Check": lambda: poa.check(named_game()),
    "GameComparison": lambda: poa.compare_game(named_game(), mechanisms={NAME: "equal-share"}),
    "Study": lambda: poa.study(lambda rng: named_game(), 2, mechanisms={NAME: "equal-share"}, workers=1),
}
LARGE = {
    "Result": lambda: poa.design("coverage", n=2000),
    "Problem": lambda: poa.design("coverage", n=2000).problem,
    "Certificate": lambda: poa.design("coverage", n=2000).certificate,
    "Report": lambda: poa.trade_off("coverage", n=2, points=80),
    "Export": lambda: poa.export(poa.build_model("design", [1, 1]), "design.lp"),
    "Game": lambda: poa.worst_case(poa.design("coverage", n=50)),
    "Equilibrium": lambda: poa.equilibrium(poa.worst_case(poa.design("coverage", n=50))),
}


@pytest.mark.parametrize("kind", NAMED)
def test_a_name_stays_text_in_a_notebook(kind):
    parsed = Parsed(NAMED[kind]()._repr_html_())
    assert "table" in parsed.tags
    assert "b" not in parsed.tags
    assert NAME in "".join(parsed.texts)
    assert max(text.count("$") for text in parsed.texts) == 1


@pytest.mark.parametrize("kind", LARGE)
def test_a_large_result_shows_briefly(kind, folder):
    result = LARGE[kind]()
    assert type(result) is PUBLIC[kind]
    assert re.fullmatch(rf"<{kind}: .{{1,120}}>", repr(result))
    if kind not in ("Problem", "Certificate"):
        assert 0 < Parsed(result._repr_html_()).tags.count("tr") <= 60


def commands_below(command):
    yield command
    for subcommand in getattr(command, "commands", {}).values():
        yield from commands_below(subcommand)


def is_fragment(text):
    """Return whether a description only continues the name before it, as in "Of the program."."""
    return not re.match(r"[A-Z]", text) or re.match(r"(Of|For|In which|Likewise|Only|Those)\b", text)


@pytest.mark.parametrize(
    "name",
    ["evaluate", "design", "compare", "trade-off", "verify", "export", "solvers", "worst-case", "tolls"],
)
def test_every_option_has_help_that_stands_alone(name):
    for command in commands_below(program.commands[name]):
        options = [parameter for parameter in command.params if isinstance(parameter, click.Option)]
        assert [option.name for option in options if is_fragment(option.help or "")] == []


@pytest.mark.parametrize("group", ["export", "tolls"])
def test_no_summary_is_cut_off_in_a_list_of_commands(group, cli):
    _, _, summaries = cli(f"{group} --help").out.partition("Commands:")
    assert "evaluate" in summaries
    assert "..." not in summaries


def test_every_shared_parameter_has_a_description_that_stands_alone():
    assert [name for name, text in SHARED_PARAMETERS.items() if is_fragment(text)] == []
