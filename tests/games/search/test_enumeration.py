import pyomo_poa as poa
from helpers.seeded_games import random_game
from pyomo_poa.games import payoffs

MECHANISMS = ("es", "mc", "optimal", "es", "mc")


def game_with_mechanism(seed):
    resources, agents, w = random_game(seed)
    f = poa.evaluate(w, MECHANISMS[seed % 5], solver="native").mechanism
    return poa.Game(resources, agents, w, f)


def equilibria_and_end_of_dynamics(game):
    return poa.equilibria(game), poa.equilibrium(game).allocation


def test_the_compiled_loops_find_what_the_plain_ones_do(monkeypatch):
    games = [game_with_mechanism(seed) for seed in range(60)]
    monkeypatch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", 10**18)
    plain = [equilibria_and_end_of_dynamics(game) for game in games]
    monkeypatch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", 0)
    compiled = [equilibria_and_end_of_dynamics(game) for game in games]
    assert compiled == plain


def test_a_large_value_that_two_allocations_share_hides_no_gain_from_enumeration():
    agents = {"x": {"actions": [["a"], ["b"]]}, "z": {"actions": [["large"]]}}
    game = poa.Game({"a": 1.5, "b": 2, "large": 1e14}, agents, "coverage", "equal-share")
    assert poa.check(game, method="enumeration").optimum == 1e14 + 2


def test_enumeration_is_exact_for_whole_numbers():
    game = poa.Game({"a": 1e13, "b": 1e13 + 1}, {"x": {"actions": [["a"], ["b"]]}}, "coverage", "equal-share")
    assert poa.check(game, method="enumeration").optimum == 1e13 + 1
