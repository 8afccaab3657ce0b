from collections import Counter
from itertools import product

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.proofs import verified_poa
from helpers.reference_programs import reference_one_round
from helpers.seeded_bases import HARD_SHAPES, SHAPES, basis

TIE = 1e-12


class BruteForce:
    """A game with one basis and listed actions, played from its definition. A profile holds sets."""

    def __init__(self, game):
        definition = game.to_dict()
        self.values = definition["resources"]
        self.w = definition["welfare"]
        self.f = definition["mechanism"]
        self.action_sets = []
        for agent in definition["agents"].values():
            distinct_actions = {frozenset(action) for action in agent["actions"]}
            self.action_sets.append(sorted(distinct_actions, key=sorted))

    def loads(self, profile):
        return Counter(resource for action in profile for resource in action)

    def welfare(self, profile):
        loads = self.loads(profile)
        return sum(self.values[resource] * self.w[load - 1] for resource, load in loads.items())

    def best_responses(self, earlier_actions):
        """Return every best action of the next agent, after those before it have chosen."""
        loads = self.loads(earlier_actions)
        utilities = {}
        for action in self.action_sets[len(earlier_actions)]:
            utilities[action] = sum(self.values[resource] * self.f[loads[resource]] for resource in action)
        best_utility = max(utilities.values())
        return [action for action, utility in utilities.items() if utility >= best_utility - TIE]

    def worst_round_ratio(self):
        """Return the least welfare after one round, over every way to break ties, over the optimum."""
        profiles = [()]
        for _ in self.action_sets:
            profiles = [(*profile, action) for profile in profiles for action in self.best_responses(profile)]
        worst_welfare = min(self.welfare(profile) for profile in profiles)
        optimum = max(self.welfare(profile) for profile in product(*self.action_sets))
        return worst_welfare / optimum


@pytest.mark.parametrize("shape", HARD_SHAPES)
@pytest.mark.parametrize(("seed", "mechanism"), [(0, "es"), (1, "mc")])
def test_floats_agree_with_fractions_on_hard_bases(shape, seed, mechanism):
    w = basis(shape, seed, 7)
    in_floats = poa.evaluate(w, mechanism, concept="one-round")
    in_fractions = poa.evaluate(w, mechanism, concept="one-round", exact=True)
    assert verified_poa(in_floats) == pytest.approx(verified_poa(in_fractions), rel=1e-9, abs=0)


@seed_blocks(90, 18)
def test_the_guarantee_is_that_of_the_whole_program_and_its_worst_game_attains_it(seeds):
    for seed in seeds:
        w = basis(list(SHAPES)[seed % 3], seed, 5)
        random_mechanism = np.r_[1, np.random.default_rng(seed).uniform(-0.5, 2, len(w) - 1)]
        mechanism = ["es", "mc", "optimal", random_mechanism][seed % 4]
        result = poa.evaluate(w, mechanism, concept="one-round")
        expected = pytest.approx(reference_one_round(w, result.mechanism), abs=1e-7)
        assert verified_poa(result) == expected, seed

        whole_program = poa.solve(poa.build_model("evaluate", result, concept="one-round"))
        assert 1 / whole_program.run.objective == expected, seed
        assert whole_program.run.rows == 4 ** len(w) - 1, seed

        game = poa.worst_case(result, concept="one-round")
        assert BruteForce(game).worst_round_ratio() == expected, seed
        played = poa.equilibrium(game, dynamics="one-round")
        assert played.welfare / poa.optimum(game).welfare == expected, seed
        assert played.guarantee == expected, seed
