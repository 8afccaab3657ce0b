"""The last bit of a value decides nothing, in any loop that chooses between actions or allocations."""

from functools import partial

import numpy as np
import pytest
from support import seed_blocks

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.enumeration import enumerate_game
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


def enumerated(game):
    findings = enumerate_game(CompiledGame.of(game), listed=50)
    return findings.choice.tolist(), findings.equilibria.tolist(), findings.listed.tolist()


def best_of_learning_after_local_search(game):
    compiled_game = CompiledGame.of(game)
    start = local_search(compiled_game, None, strategic=False)
    bursts = LogLinearLearning(compiled_game).run(
        compiled_game.under_marginal_contribution.f, start, 15, 0.3, np.random.default_rng(0)
    )
    return [best.tolist() for _, _, best in bursts]


OUTCOMES = {
    "best response": end_of_dynamics,
    "random order": partial(end_of_dynamics, order="random"),
    "one round": partial(end_of_dynamics, dynamics="one-round"),
    "log-linear": partial(end_of_dynamics, dynamics="log-linear", learning_rounds=5),
    "best of learning": best_of_learning_after_local_search,
    "enumeration": enumerated,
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


def study_of_ratios(ratios):
    """Run a study whose games have these ratios: the one agent must take a resource of that value."""

    def generator(rng):
        ratio = ratios[rng.bit_generator.seed_seq.spawn_key[0]]
        return poa.Game({"a": ratio, "b": 1 - ratio}, {"x": {"actions": [["a"]]}}, "coverage")

    return poa.study(generator, len(ratios), method="best-response", mechanisms="equal-share")


def test_the_worst_instance_is_the_first_of_those_that_tie():
    study = study_of_ratios([0.9, 0.1 + 0.2, 0.3])
    assert study.summary[0]["worst_instance"] == 1
    assert study.game("worst").to_dict()["resources"]["a"] == 0.1 + 0.2


@pytest.mark.parametrize("ratios", [[0.25, 0.375, 0.5, 0.875], [0.5, 0.5, 0.5, 0.5]])
def test_the_last_bit_changes_no_histogram(ratios):
    def heights(numbers):
        ax = poa.plot_study(study_of_ratios(numbers), kind="histogram")
        return [bar.get_height() for bar in ax.patches]

    moved_ratios = np.nextafter(ratios, [1, 0, 0, 1]).tolist()
    assert heights(moved_ratios) == pytest.approx(heights(ratios))


def test_a_large_value_that_two_allocations_share_hides_no_gain_from_enumeration():
    agents = {"x": {"actions": [["a"], ["b"]]}, "z": {"actions": [["large"]]}}
    game = poa.Game({"a": 1.5, "b": 2, "large": 1e14}, agents, "coverage", "equal-share")
    assert poa.check(game, method="enumeration").optimum == 1e14 + 2


def test_enumeration_is_exact_for_whole_numbers():
    game = poa.Game({"a": 1e13, "b": 1e13 + 1}, {"x": {"actions": [["a"], ["b"]]}}, "coverage", "equal-share")
    assert poa.check(game, method="enumeration").optimum == 1e13 + 1
