"""The last bit of a value decides nothing, in any loop that chooses between actions or allocations."""

from functools import partial

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.example_games import study_of_ratios
from helpers.marks import seed_blocks
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.enumeration import enumerate_game, list_equilibria
from pyomo_poa.games.search.local_search import local_search
from pyomo_poa.games.search.log_linear import LogLinearLearning

NAMES = list("abcdef")


def tied_game(rng, moved=False, congested=False):
    """Draw a game with many ties. With `moved`, each value goes one bit up or down."""
    values = rng.choice([0.1, 0.2, 0.3, 0.3, 0.6], len(NAMES))
    directions = rng.choice([0.0, 1.0], len(NAMES))
    if moved:
        values = np.nextafter(values, directions)
    agents = {}
    for name in "xyz":
        pool = rng.permutation(NAMES).tolist()
        if rng.random() < 0.5:
            agents[name] = {"choose": int(rng.integers(1, 4)), "from": pool[:5]}
        else:
            agents[name] = {"actions": [pool[:1], pool[1:3], pool[3:4], pool[4:]]}
    resources = dict(zip(NAMES, values.tolist(), strict=True))
    if congested:
        roads = {name: {"value": value, "latency": [1, 2, 3]} for name, value in resources.items()}
        return poa.Game(roads, agents, toll="none")
    welfare = str(rng.choice(["coverage", "coverage:2", "power:2"]))
    return poa.Game(resources, agents, welfare, str(rng.choice(["equal-share", "marginal-contribution"])))


def end_of_dynamics(game, **options):
    reached = poa.equilibrium(game, **options)
    return reached.allocation, reached.rounds


def outcome_of_enumeration(game):
    enumeration = enumerate_game(CompiledGame.of(game))
    return {
        "optimum": enumeration.optimum.tolist(),
        "worst equilibrium": enumeration.worst_equilibrium.tolist(),
        "equilibrium count": enumeration.equilibrium_count,
        "listed": list_equilibria(CompiledGame.of(game)).tolist(),
    }


def best_of_learning_after_local_search(game):
    compiled_game = CompiledGame.of(game)
    start = local_search(compiled_game, None, under_mechanism=False)
    f = compiled_game.under_marginal_contribution.f
    learning = LogLinearLearning(compiled_game)
    run = learning.run(f, start, rounds=15, temperature=0.3, rng=np.random.default_rng(0))
    return [progress.best_choice.tolist() for progress in run]


OUTCOMES = {
    "best response": end_of_dynamics,
    "random order": partial(end_of_dynamics, order="random"),
    "one round": partial(end_of_dynamics, dynamics="one-round"),
    "log-linear": partial(end_of_dynamics, dynamics="log-linear", learning_rounds=5),
    "best of learning": best_of_learning_after_local_search,
    "enumeration": outcome_of_enumeration,
}


@pytest.mark.parametrize("outcome", OUTCOMES)
@seed_blocks(400, 25)
def test_the_last_bit_changes_no_allocation(outcome, seeds):
    for seed in seeds:
        congested = seed % 4 == 3
        game = tied_game(np.random.default_rng(seed), congested=congested)
        moved_game = tied_game(np.random.default_rng(seed), moved=True, congested=congested)
        assert OUTCOMES[outcome](moved_game) == OUTCOMES[outcome](game), seed


@pytest.mark.parametrize("method", ["exhaustive", "best-response"])
def test_the_last_bit_changes_no_study(method):
    study = poa.study(tied_game, 150, method=method, workers=1)
    moved_study = poa.study(partial(tied_game, moved=True), 150, method=method, workers=1)
    assert moved_study.summary == [pytest.approx(row) for row in study.summary]
    assert moved_study.variants[0].measures == pytest.approx(study.variants[0].measures, rel=1e-13)


def test_the_worst_instance_is_the_first_of_those_that_tie():
    study = study_of_ratios([0.9, 0.1 + 0.2, 0.3])
    assert study.summary[0]["worst_instance"] == 1
    assert study.game("worst").to_dict()["resources"]["a"] == 0.1 + 0.2
