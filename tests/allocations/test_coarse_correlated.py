from collections import Counter
from itertools import combinations, product

import highspy
import pytest
from support import (
    congestion_game,
    mixed_game,
    seed_blocks,
)

import pyomo_poa as poa


def profiles_of(agents):
    listed = (
        a.get("actions") or combinations(a["from"], min(a["choose"], len(a["from"]))) for a in agents.values()
    )
    return [sorted(set(map(frozenset, actions)), key=sorted) for actions in listed]


def utility(values, f, profile, agent, action):
    load = Counter(r for i, held in enumerate(profile) for r in (action if i == agent else held))
    return sum(values[r] * f[r][load[r] - 1] for r in action)


def welfare(values, w, profile):
    return sum(values[r] * w[r][t - 1] for r, t in Counter(r for held in profile for r in held).items())


def worst_correlated(values, agents, w, f):
    sets, highs = profiles_of(agents), highspy.Highs()
    highs.silent()
    chance = {p: highs.addVariable(0) for p in product(*sets)}
    highs.addConstr(sum(chance.values()) == 1)
    for i, other in ((i, other) for i, actions in enumerate(sets) for other in actions):
        gains = {
            p: round(utility(values, f, p, i, other) - utility(values, f, p, i, p[i]), 8) for p in chance
        }
        highs.addConstr(sum(chance[p] * float(gain) for p, gain in gains.items()) <= 0)
    highs.minimize(sum(x * float(welfare(values, w, p)) for p, x in chance.items()))
    return highs.getObjectiveValue()


@seed_blocks(200, 20)
def test_no_coarse_correlated_equilibrium_of_200_games_falls_below_the_poa(seeds):
    for seed in seeds:
        game, reference = (mixed_game, congestion_game)[seed % 2](seed)
        found, sense = poa.check(game, concept="coarse-correlated"), -1 if game.congested else 1
        assert found.worst_equilibrium == pytest.approx(
            sense * worst_correlated(*reference), rel=1e-5, abs=1e-7
        ), seed
        assert None in (found.ratio, found.guarantee) or sense * (found.ratio - found.guarantee) >= -1e-9, (
            seed
        )
        assert sum(row["probability"] for row in found.distribution) == pytest.approx(1)


def test_a_solvers_noise_is_no_part_of_the_distribution():
    """HiGHS gives one profile of this game a probability of 1e-12, which would leave some agents a regret."""
    game, reference = congestion_game(197)
    found = poa.check(game, concept="coarse-correlated")
    assert found.worst_equilibrium == pytest.approx(-worst_correlated(*reference))
    assert len(found.distribution) == 1


def test_coarse_correlated_on_every_solver(solver, cli):
    assert poa.check(
        poa.worst_case([1, 2, 2], "optimal"), concept="coarse-correlated", solver=solver
    ).ratio == pytest.approx(9 / 11)
    links = poa.Game({r: {"latency": [1, 2]} for r in "ab"}, {"car": {"count": 2, "actions": [["a"], ["b"]]}})
    found = poa.check(links, concept="coarse-correlated", solver=solver)
    assert (poa.check(links).ratio, found.ratio) == (1, pytest.approx(3 / 2))  # as under independent coins
    assert "the cost" in cli("export coarse-correlated data/braess.json -o c.lp").out


def test_a_near_tie_is_not_taken_for_a_coarse_correlated_equilibrium():
    values = {"a": 1, "b": 1 - 1e-10, "nothing": 0}
    game = poa.Game(
        values, {"x": {"actions": [["a"], ["b"], ["nothing"]]}, "y": {"actions": [["b"]]}}, [1, 1], [1, 1]
    )
    with pytest.raises(poa.SolverError, match="cannot tell"):
        poa.check(game, concept="coarse-correlated")
