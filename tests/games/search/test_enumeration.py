from support import brute_force, random_game

import pyomo_poa as poa
from pyomo_poa.games import payoffs

MECHANISMS = ("es", "mc", "optimal", "es", "mc")


def case(seed, scale=1):
    resources, agents, w = random_game(seed)
    f = poa.evaluate(w, MECHANISMS[seed % 5], solver="native").mechanism
    scaled = {name: value * scale for name, value in resources.items()}
    return poa.Game(scaled, agents, w, f), *brute_force(resources, agents, w, f)


def test_the_compiled_loops_give_the_same(monkeypatch):
    games = [case(seed)[0] for seed in range(60)]
    monkeypatch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", 10**18)
    plain = [(poa.equilibria(game), poa.equilibrium(game).allocation) for game in games]
    monkeypatch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", 0)
    assert plain == [(poa.equilibria(game), poa.equilibrium(game).allocation) for game in games]
