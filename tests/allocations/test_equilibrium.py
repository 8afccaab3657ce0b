from support import (
    ROOT,
)

import pyomo_poa as poa


def test_one_round_plays_in_order_from_nothing():
    agents = {"x": {"choose": 2, "from": ["c", "b", "a"]}, "y": {"actions": [["a"], ["b"]]}}
    game = poa.Game({"a": 3, "b": 2, "c": 1.9}, agents, "coverage")
    found = poa.equilibrium(game, "mc", dynamics="one-round")
    assert (found.allocation, found.rounds, found.concept) == ({"x": ["b", "a"], "y": ["a"]}, 1, "one-round")
    roads = poa.equilibrium(poa.read_game(ROOT / "data/braess.json"), dynamics="one-round")
    assert (roads.guarantee, "no guarantee" in roads.notes[0]) == (None, True)


def test_a_random_order_is_not_round_robin():
    game = poa.Game(
        {"big": 1, "small": 0.1}, dict.fromkeys("ab", {"actions": [["big"], ["small"]]}), "coverage"
    )
    start = {"a": ["small"], "b": ["small"]}

    def winners(order):
        ends = (poa.equilibrium(game, "mc", start=start, order=order, seed=seed) for seed in range(12))
        return {agent for end in ends for agent, held in end.allocation.items() if held == ["big"]}

    assert (winners("round-robin"), winners("random")) == ({"a"}, {"a", "b"})
