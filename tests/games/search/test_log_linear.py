import math
from collections import Counter

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.example_games import detection_game, with_scaled_values
from helpers.reference_games import brute_force, profile_of
from helpers.seeded_games import congestion_game, map_game, mixed_game
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search import log_linear
from pyomo_poa.games.search.log_linear import LogLinearLearning


def welfare_by_round(learning, start, rounds, temperature):
    """Return the welfare after each round of a seeded run under the game's own mechanism."""
    run = learning.run(learning.compiled_game.f, start, rounds, temperature, np.random.default_rng(0))
    return np.concatenate([progress.welfares for progress in run])


def test_the_temperature_falls_to_a_fifth():
    """Agents who share nothing each forgo a utility of 1 with the probability 1 / (1 + exp(1 / T))."""
    count = 4000
    agents = {i: {"actions": [[f"r{i}"], []]} for i in range(count)}
    game = poa.Game({f"r{i}": 1 for i in range(count)}, agents, "coverage", "equal-share")
    learning = LogLinearLearning(CompiledGame.of(game))
    idle_shares = 1 - welfare_by_round(learning, game.arrays.first, rounds=3, temperature=2.0) / count
    expected = [1 / (1 + math.exp(1 / temperature)) for temperature in (2, 2 / math.sqrt(5), 2 / 5)]
    assert idle_shares == pytest.approx(expected, abs=0.025)  # three standard deviations


def force_index(learning, has_index):
    """Make learning use an index of the three options that all agents share, or none, whichever pays."""
    arrays = learning.compiled_game.deduplicated_arrays
    members = arrays.members[: arrays.starts[3]]
    option_of_member = np.repeat(np.arange(3, dtype=np.int32), np.diff(arrays.starts[:4]))
    index_starts = np.r_[0, np.cumsum(np.bincount(members))]
    indexed_options = option_of_member[np.argsort(members)]
    if not has_index:
        index_starts = index_starts[:0]
        indexed_options = indexed_options[:0]
    learning._utilities = learning._utilities._replace(
        index_starts=index_starts, indexed_options=indexed_options
    )


def gibbs_distribution(values, agents, w, temperature):
    """Return the probability of each welfare, if that of a profile goes by exp(welfare / temperature)."""
    _, welfare_by_profile = brute_force(values, agents, w, [0, 0])  # with f = 0, each is an equilibrium
    weights = Counter()
    for welfare in welfare_by_profile.values():
        weights[welfare] += np.exp(welfare / temperature)
    return {welfare: weight / weights.total() for welfare, weight in weights.items()}


@pytest.mark.parametrize(
    "agent", [{"actions": [["a"], ["b"], ["a", "c"]]}, {"choose": 2, "from": ["a", "b", "c"]}]
)
@pytest.mark.parametrize("has_index", [False, True])
def test_learning_at_a_fixed_temperature_has_the_gibbs_distribution(agent, has_index, monkeypatch):
    monkeypatch.setattr(log_linear, "_COOLING", 1)
    temperature = 0.5
    values = {"a": 1, "b": 1, "c": 1}
    agents = {"x": agent, "y": agent}
    w = [1, 1.25]
    game = poa.Game(values, agents, w)
    compiled_game = CompiledGame.of(game, with_payoffs=False)
    learning = LogLinearLearning(compiled_game)
    force_index(learning, has_index)

    start = game.choice(poa.equilibria(game, "mc")[0])
    welfares = welfare_by_round(learning, start, rounds=40_000, temperature=temperature)

    for welfare, probability in gibbs_distribution(values, agents, w, temperature).items():
        assert np.mean(welfares == welfare) == pytest.approx(probability, abs=0.01)


def learn(game, seed):
    return poa.equilibrium(game, dynamics="log-linear", learning_rounds=20, seed=seed)


@pytest.fixture(scope="module", params=[mixed_game, congestion_game])
def runs(request):
    """For each of twelve seeds: the seed, a game, the arguments of `brute_force`, and where learning ends."""
    runs = []
    for seed in range(12):
        game, brute_force_arguments = request.param(seed)
        runs.append((seed, game, brute_force_arguments, learn(game, seed)))
    return runs


def test_learning_ends_in_an_equilibrium(runs):
    for seed, _, brute_force_arguments, result in runs:
        _, equilibria = brute_force(*brute_force_arguments)
        assert profile_of(result.allocation) in equilibria, seed


def test_the_rounds_include_those_of_learning_and_have_no_bound(runs):
    for seed, _, _, result in runs:
        assert result.rounds > 20, seed
        assert result.round_bound is None, seed


def test_learning_is_seeded(runs):
    for seed, game, _, result in runs:
        assert learn(game, seed) == result, seed


def test_learning_scales_with_the_game(runs):
    factor = 2.0**-30
    for seed, game, _, result in runs:
        scaled_history = tuple(welfare * factor for welfare in result.history)
        assert learn(with_scaled_values(game, factor), seed).history == scaled_history, seed


def test_learning_moves_where_an_action_holds_thousands_of_resources():
    game, _, _ = map_game(0, points=20_000, sites=40, agents=6, radius=0.2)
    start = poa.equilibrium(game, "mc")
    learnt = poa.equilibrium(game, "mc", dynamics="log-linear", start=start, learning_rounds=20)
    assert min(learnt.history) < 0.99 * start.welfare


def mean_share_of_optimum(dynamics):
    comparison = poa.compare_game(detection_game(), starts=8, mechanisms="mc", dynamics=dynamics)
    return comparison.summary[0]["mean"]


def test_learning_beats_best_response_on_a_covering_game():
    assert mean_share_of_optimum("best-response") < mean_share_of_optimum("log-linear") <= 1
