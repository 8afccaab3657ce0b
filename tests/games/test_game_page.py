"""A game in `print` and in a notebook."""

import pytest

import pyomo_poa as poa

FLEET = """\
agents     5
resources  3
welfare    coverage

resource  value  welfare
bay       1      -
reef      0.4    detection:0.3
cape      2      -

agent             count  action       resources
boat 1 to boat 4  4      near         bay
boat 1 to boat 4  4      far          reef, cape
boat 1 to boat 4  4      rest         (none)
plane             1      choose 2 of  bay, reef, cape"""


def fleet():
    resources = {"bay": 1, "reef": {"value": 0.4, "welfare": "detection:0.3"}, "cape": 2}
    agents = {
        "boat": {"count": 4, "actions": {"near": ["bay"], "far": ["reef", "cape"], "rest": []}},
        "plane": {"choose": 2, "from": list(resources)},
    }
    return poa.Game(resources, agents, welfare="coverage")


def large_game():
    resources = {f"r{r}": r for r in range(500)}
    agents = {f"a{i}": {"actions": [[f"r{i}"], list(resources)[i:]]} for i in range(300)}
    return poa.Game(resources, agents)


def words_by_line(game):
    return [" ".join(line.split()) for line in str(game).splitlines()]


def test_print_shows_the_resources_and_the_actions():
    assert str(fleet()) == FLEET


def test_repr_is_one_line():
    assert repr(fleet()) == "<Game: 5 agents, 3 resources>"


def test_a_large_game_shows_its_last_rows_after_the_dots():
    lines = words_by_line(large_game())
    assert lines[-6] == "... ... ... ..."
    assert lines[-2:] == ["a299 1 - r299", "a299 1 - r299, r300, r301, r302, r303, r304, ... (201 in all)"]


def test_a_large_game_is_short_in_a_terminal_and_in_a_notebook():
    game = large_game()
    assert len(str(game).splitlines()) < 60
    assert game._repr_html_().count("<tr>") < 60


def test_names_stay_text_in_a_notebook():
    name = "<script>$x$"
    html = poa.Game({name: 1}, {name: {"actions": {name: [name]}}})._repr_html_()
    assert html.count("&lt;script&gt;<span>$</span>x<span>$</span>") == 4


def test_names_send_no_control_character_to_a_terminal():
    name = "\x1b[2J"
    assert str(poa.Game({name: 1}, {name: {"actions": {name: [name]}}})).count("\\x1b[2J") == 4


@pytest.mark.parametrize(
    ("inputs", "line"),
    [
        ({"welfare": range(1, 9)}, "welfare 1, 2, 3, 4, 5, 6, ... (8 in all)"),
        ({"welfare": {"welfare": [1, 1], "mechanism": [1, 0.5]}}, "mechanism 1, 0.5"),
        ({"latency": "bpr:10,2", "toll": {"latency": [1, 2], "tolls": [0, 1]}}, "toll from a design"),
        ({"latency": "bpr:10,2", "toll": {"r": [0, 20]}}, "r 1 0, 20"),
    ],
)
def test_each_form_of_a_basis_or_a_payoff_is_shown(inputs, line):
    game = poa.Game({"r": 1}, {"x": {"count": 2, "actions": [["r"]]}}, **inputs)
    assert line in words_by_line(game)


def test_a_game_with_no_resources_can_be_printed():
    assert words_by_line(poa.Game({}, {"x": {"actions": [[]]}}))[-1] == "x 1 - (none)"
