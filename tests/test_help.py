"""What `help()` and a notebook show."""

import doctest
import inspect
import pydoc
import re
from abc import ABC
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


def listed_by_help(public_class):
    """Return the names of the methods and attributes that `help` lists, without the special ones."""
    names = {attribute.name for attribute in inspect.classify_class_attrs(public_class)}
    return {name for name in names if not name.startswith("_")}


def test_the_help_of_a_game_lists_only_what_is_meant_for_users():
    expected = {"welfare", "mechanism", "latency", "toll", "congested", "to_dict"}
    assert listed_by_help(poa.Game) == expected
    text = pydoc.render_doc(poa.Game, renderer=pydoc.plaintext)
    assert "The welfare basis of each resource that has none of its own." in text
    assert not re.search(r"kind_of|GameArrays|__annotations__", text)


def test_what_help_leaves_out_of_a_game_still_works():
    game = named_game()
    choice = game.choice({NAME: "other", "second": "other"})
    assert game.allocation(choice) == {NAME: ["b"], "second": ["b"]}
    assert game.options(0) == [(0,), (1,)]
    assert poa.Game.picks(game, 0) == 1


def test_a_game_can_share_a_subclass_with_an_abstract_class():
    class Mixed(poa.Game, ABC):
        pass

    assert Mixed({"a": 1}, {"x": {"actions": [["a"]]}}).agents == ("x",)


@pytest.mark.parametrize("name", ["Optimum", "Equilibrium", "Check", "Score", "Result", "Problem", "Study"])
def test_the_help_of_a_result_has_no_machinery_of_dataclasses(name):
    assert "__dataclass_fields__" not in pydoc.render_doc(PUBLIC[name], renderer=pydoc.plaintext)


def commands_below(command):
    yield command
    for subcommand in getattr(command, "commands", {}).values():
        yield from commands_below(subcommand)


def is_fragment(text):
    """Return whether a description only continues the name before it, as in "Of the program."."""
    return not re.match(r"[A-Z]", text) or re.match(r"(Of|For|In which|Likewise|Only|Those)\b", text)


@pytest.mark.parametrize("name", program.commands)
def test_every_option_has_help_that_stands_alone(name):
    for command in commands_below(program.commands[name]):
        options = [parameter for parameter in command.params if isinstance(parameter, click.Option)]
        assert [option.name for option in options if is_fragment(option.help or "")] == []


@pytest.mark.parametrize("group", ["", "export", "tolls", "game", "study"])
def test_no_summary_is_cut_off_in_a_list_of_commands(group, cli):
    _, _, summaries = cli(f"{group} --help").out.partition("Commands:")
    assert summaries
    assert "..." not in summaries


def test_every_shared_parameter_has_a_description_that_stands_alone():
    assert [name for name, text in SHARED_PARAMETERS.items() if is_fragment(text)] == []
