"""The worst coarse correlated equilibrium, against a linear program that is written out here."""

from itertools import product

import highspy
import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.plain_model import action_sets, utility, welfare
from helpers.seeded_games import congestion_game, mixed_game


def least_expected_welfare(values, agents, w, f):
    """Return the welfare of the worst coarse correlated equilibrium. A cost is a negative welfare."""
    sets = action_sets(agents)
    highs = highspy.Highs()
    highs.silent()
    chances = {profile: highs.addVariable(0) for profile in product(*sets)}
    highs.addConstr(sum(chances.values()) == 1)

    def gain(profile, agent, action):
        present = utility(values, f, profile, agent, profile[agent])
        return float(round(utility(values, f, profile, agent, action) - present, 8))

    for agent, actions in enumerate(sets):
        for action in actions:
            regret = sum(chance * gain(profile, agent, action) for profile, chance in chances.items())
            highs.addConstr(regret <= 0)
    highs.minimize(sum(chance * float(welfare(values, w, profile)) for profile, chance in chances.items()))
    return highs.getObjectiveValue()


@seed_blocks(200, 20)
def test_no_coarse_correlated_equilibrium_of_200_games_falls_below_the_poa(seeds):
    for seed in seeds:
        draw_game = (mixed_game, congestion_game)[seed % 2]
        game, reference = draw_game(seed)
        sense = game.game_class.sense
        report = poa.check(game, concept="coarse-correlated")
        expected = sense * least_expected_welfare(*reference)
        assert report.worst_equilibrium == pytest.approx(expected, rel=1e-5, abs=1e-7), seed
        if report.ratio is not None and report.guarantee is not None:
            assert sense * (report.ratio - report.guarantee) >= -1e-9, seed
        assert sum(row["probability"] for row in report.distribution) == pytest.approx(1)


def test_a_solvers_noise_is_no_part_of_the_distribution():
    """HiGHS gives one profile of this game a probability of 1e-12, which would leave some agents a regret."""
    game, reference = congestion_game(197)
    report = poa.check(game, concept="coarse-correlated")
    assert report.worst_equilibrium == pytest.approx(-least_expected_welfare(*reference))
    assert len(report.distribution) == 1


def test_a_worst_case_game_attains_its_poa_under_coarse_correlation_too(solver):
    game = poa.worst_case([1, 2, 2], "optimal")
    assert poa.check(game, concept="coarse-correlated", solver=solver).ratio == pytest.approx(9 / 11)


def test_coarse_correlation_can_be_worse_than_every_pure_equilibrium(solver):
    links = {link: {"latency": [1, 2]} for link in "ab"}
    game = poa.Game(links, {"car": {"count": 2, "actions": [["a"], ["b"]]}})
    assert poa.check(game).ratio == 1
    report = poa.check(game, concept="coarse-correlated", solver=solver)
    assert report.ratio == pytest.approx(3 / 2)  # as under independent coins


def test_the_exported_program_of_a_congestion_game_is_for_its_cost(cli):
    assert "the cost" in cli("export coarse-correlated data/braess.json -o c.lp").out


def test_a_near_tie_is_not_taken_for_a_coarse_correlated_equilibrium():
    values = {"a": 1, "b": 1 - 1e-10, "nothing": 0}
    agents = {"x": {"actions": [["a"], ["b"], ["nothing"]]}, "y": {"actions": [["b"]]}}
    game = poa.Game(values, agents, [1, 1], [1, 1])
    with pytest.raises(poa.SolverError, match="an equilibrium only within its tolerance"):
        poa.check(game, concept="coarse-correlated")
