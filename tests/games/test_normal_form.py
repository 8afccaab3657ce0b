"""A small game as tables over its action profiles."""

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.normal_form import normal_form


def test_an_agent_with_one_action_has_utilities_but_no_axis():
    agents = {"fixed": {"actions": [["a"]]}, "free": {"actions": [["a"], ["b"]]}}
    form = normal_form(CompiledGame.of(poa.Game({"a": 4, "b": 1}, agents, "coverage", "es")))
    assert form.players == [1]
    assert form.welfare.tolist() == [4, 5]
    assert [table.tolist() for table in form.utilities] == [[2, 4], [2, 1]]


def test_utilities_that_differ_by_rounding_are_made_equal():
    values = {"a": 0.1, "b": 0.2, "c": 0.3}
    game = poa.Game(values, {"x": {"actions": [["a", "b"], ["c"]]}}, "coverage", "es")
    (utilities,) = normal_form(CompiledGame.of(game)).utilities
    assert utilities.tolist() == [0.1 + 0.2, 0.1 + 0.2]
