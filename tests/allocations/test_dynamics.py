"""The kinds of dynamics, and the orders of their turns."""

import pyomo_poa as poa
from helpers.small_games import BRAESS
from pyomo_poa.allocations.dynamics import DYNAMICS, ORDERS


def test_one_round_plays_in_order_from_nothing():
    agents = {"x": {"choose": 2, "from": ["c", "b", "a"]}, "y": {"actions": [["a"], ["b"]]}}
    game = poa.Game({"a": 3, "b": 2, "c": 1.9}, agents, "coverage")
    end = poa.equilibrium(game, "mc", dynamics="one-round")
    assert end.allocation == {"x": ["b", "a"], "y": ["a"]}
    assert end.rounds == 1
    assert end.concept == "one-round"


def test_one_round_has_no_guarantee_in_a_congestion_game():
    end = poa.equilibrium(BRAESS, dynamics="one-round")
    assert end.guarantee is None
    assert "no guarantee" in end.notes[0]


def agents_who_may_move_first(order):
    """Return the agents who, for some seed, get the one large resource. It goes to whoever moves first."""
    agents = dict.fromkeys("ab", {"actions": [["big"], ["small"]]})
    game = poa.Game({"big": 1, "small": 0.1}, agents, "coverage")
    winners = set()
    for seed in range(12):
        end = poa.equilibrium(game, "mc", start={"a": ["small"], "b": ["small"]}, order=order, seed=seed)
        winners.update(agent for agent, resources in end.allocation.items() if resources == ["big"])
    return winners


def test_in_round_robin_the_first_agent_moves_first():
    assert agents_who_may_move_first("round-robin") == {"a"}


def test_in_a_random_order_any_agent_may_move_first():
    assert agents_who_may_move_first("random") == {"a", "b"}


def test_the_command_line_offers_all_dynamics_and_orders(cli):
    help_text = cli("game equilibrium --help").out
    assert f"--dynamics [{'|'.join(DYNAMICS)}]" in help_text
    assert f"--order [{'|'.join(ORDERS)}]" in help_text
