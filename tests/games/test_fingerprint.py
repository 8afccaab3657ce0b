"""Which changes of a game its fingerprint shows, and which it does not."""

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.seeded_games import congestion_game, mixed_game, random_game
from helpers.small_games import reread
from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.fingerprint import fingerprint, first_difference

VALUES = {"a": 5, "b": 1, "c": 0, "z": 1e9}
AGENTS = {"p": {"actions": [["c"], ["a", "b"]]}, "q": {"choose": 2, "from": ["a", "b", "z"]}}
BASIS = [1, 1.5]
STRUCTURE = "agents, resources or actions"


def compiled(game):
    return CompiledGame.of(game, with_payoffs=False)


def difference(one, other):
    return first_difference(fingerprint(compiled(one)), compiled(other))


def test_the_fingerprint_is_as_saved_results_hold_it():
    stored = {"actions": "277c3a5d7", "values": 7.324661727374619, "bases": 0.5124219657420911}
    assert first_difference(stored, compiled(poa.Game(VALUES, AGENTS, BASIS))) is None


@pytest.mark.parametrize(
    ("values", "agents", "basis", "expected"),
    [
        ({}, {"p": {"actions": [["c"], ["a", "b"], []]}}, BASIS, STRUCTURE),
        ({}, {"p": {"actions": [["c", "a"], ["b"]]}}, BASIS, STRUCTURE),
        ({}, {"q": {"choose": 1, "from": ["a", "b", "z"]}}, BASIS, STRUCTURE),
        ({}, {"p": AGENTS["q"], "q": AGENTS["p"]}, BASIS, STRUCTURE),
        ({"unused": 1}, {}, BASIS, STRUCTURE),
        ({"b": 1 + 1e-9}, {}, BASIS, "values"),
        ({"a": 1, "b": 5}, {}, BASIS, "values"),
        ({"c": 1}, {}, BASIS, "values"),
        ({}, {}, [1, 1.5 + 1e-9], "bases"),
        ({}, {}, [1.5, 1], "bases"),
        ({"b": {"value": 1, "welfare": [1, 2]}}, {}, BASIS, "bases"),
    ],
)
def test_a_change_of_the_game_shows(values, agents, basis, expected):
    other = poa.Game(VALUES | values, AGENTS | agents, basis)
    assert difference(poa.Game(VALUES, AGENTS, BASIS), other) == expected


def test_the_last_bits_do_not_show():
    rng = np.random.default_rng(0)
    for scale in (1e-300, 1, 1e290):
        values = scale * rng.random(2000)
        basis = np.arange(1, 51) ** 0.3
        agents = {"p": {"count": 50, "actions": [[0], [1]]}}
        game = poa.Game(dict(enumerate(values)), agents, basis)
        moved = poa.Game(dict(enumerate(values * (1 + 1e-15))), agents, np.nextafter(basis, np.inf))
        assert difference(game, moved) is None


def test_the_order_of_agents_actions_and_resources_does_not_show():
    for seed in range(20):
        values, agents, basis = random_game(seed)
        backwards = {}
        for name, agent in reversed(agents.items()):
            if "choose" in agent:
                backwards[name] = agent | {"from": agent["from"][::-1]}
            else:
                backwards[name] = {"actions": [action[::-1] for action in agent["actions"][::-1]]}
        other = poa.Game(dict(reversed(values.items())), backwards, basis)
        assert difference(poa.Game(values, agents, basis), other) is None


def test_saving_and_reading_a_game_does_not_show(tmp_path):
    # A study may draw one target twice for a vehicle. Reading drops the repeat.
    arrays = GameArrays(
        values=np.ones(2),
        first=np.array([0, 3]),
        last=np.array([3, 5]),
        slots=np.array([0, 1, 2]),
        starts=np.arange(6),
        members=np.array([0, 1, 0, 1, 1]),
    )
    with_repeats = poa.Game._from_arrays(arrays, agents="pq", resources="ab", welfare="coverage")
    numbered = poa.Game({1: 2.0, 2: 1.0}, {7: {"actions": [[1], [2]]}}, "power:0.3")
    drawn = [draw_game(seed)[0] for draw_game in (mixed_game, congestion_game) for seed in range(6)]
    for game in (with_repeats, numbered, *drawn):
        assert difference(game, reread(game, tmp_path)) is None
