"""Identical agents are enumerated as multisets, and every answer is still that of all profiles."""

import json
from itertools import combinations, combinations_with_replacement, product
from math import comb, factorial

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.reference_games import brute_force, profile_of
from pyomo_poa.games import payoffs
from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search import enumeration, multisets
from pyomo_poa.games.search.enumeration import enumerate_game, enumeration_work, list_equilibria
from pyomo_poa.games.search.multisets import Multisets


def twins_arguments(seed, *, shuffled):
    """Return the resources, agents, w and f of a game with up to three kinds of agents, in any sequence."""
    rng = np.random.default_rng(seed)
    names = [f"r{r}" for r in range(rng.integers(3, 6))]

    def some_resources(least, most):
        return rng.permutation(names)[: rng.integers(least, most + 1)].tolist()

    def in_some_order(items):
        if not shuffled:
            return items
        return [items[position] for position in rng.permutation(len(items))]

    kinds = []
    for _ in range(rng.integers(1, 4)):
        if rng.random() < 0.4:
            kinds.append({"choose": int(rng.integers(1, 4)), "from": some_resources(3, 4)})
        else:
            actions = [some_resources(0, 3) for _ in range(rng.integers(1, 4))]
            kinds.append({"actions": [*actions, actions[0]]})
    agents = {}
    for i in range(rng.integers(2, 6)):
        kind = kinds[rng.integers(len(kinds))]
        if "choose" in kind:
            agents[f"a{i}"] = {"choose": kind["choose"], "from": in_some_order(kind["from"])}
        else:
            agents[f"a{i}"] = {"actions": [in_some_order(one) for one in in_some_order(kind["actions"])]}

    values = rng.integers(0, 4, len(names)).astype(float)
    if seed % 3 == 0:
        values = rng.random(len(names))
    j = np.arange(1.0, len(agents) + 1)
    w = [0 * j + 1, np.sqrt(j), rng.integers(1, 5, len(j)).astype(float)][rng.integers(3)]
    f = [w / j, np.diff(w, prepend=0)][rng.integers(2)]
    return dict(zip(names, values.tolist(), strict=True)), agents, w, f


def twins_game(seed, *, shuffled):
    """Return such a game, which for every other seed is a congestion game."""
    resources, agents, w, f = twins_arguments(seed, shuffled=shuffled)
    if seed % 2 == 0:
        return poa.Game(resources, agents, w, np.abs(f))  # which an epsilon needs
    return poa.Game(resources, agents, latency=w, toll="none")


def crowd(agents, actions):
    """Return a game of identical agents in which every profile is an equilibrium."""
    names = [f"r{r}" for r in range(actions)]
    players = {"a": {"count": agents, "choose": 1, "from": names}}
    return poa.Game(dict.fromkeys(names, 1), players, "power:1", "equal-share")


@pytest.fixture
def as_if_large(monkeypatch):
    """Take agents as identical in whatever order they list their actions, and pause at every chance."""
    monkeypatch.setattr(enumeration, "MAX_ENUMERATION_WORK", 0)
    monkeypatch.setattr(enumeration, "STEPS_PER_CALL", 200)
    monkeypatch.setattr(enumeration, "_SLOTS_PER_BATCH", 12)


def over_all_profiles(work, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(multisets._OptionList, "equals", lambda *_, **__: False)
        return work()


@pytest.mark.parametrize("min_steps_to_compile", [0, 10**18], ids=["compiled", "plain"])
@seed_blocks(1500, 100)
def test_multisets_give_what_brute_force_does(seeds, min_steps_to_compile, as_if_large, monkeypatch):
    monkeypatch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", min_steps_to_compile)
    for seed in seeds:
        resources, agents, w, f = twins_arguments(seed, shuffled=True)
        game = poa.Game(resources, agents, w, f)
        if seed % 2 == 1:
            game = poa.Game(resources, agents, latency=w, toll="none")
            f = -w
            w = -w * np.arange(1, len(w) + 1)
        optimum, equilibria = brute_force(resources, agents, w, f)

        compiled_game = CompiledGame.of(game)
        found = enumerate_game(compiled_game)
        assert found.equilibrium_count == len(equilibria), seed
        assert found.worst_equilibrium_welfare == pytest.approx(min(equilibria.values())), seed
        assert found.best_equilibrium_welfare == pytest.approx(max(equilibria.values())), seed
        worst_profile = profile_of(game.allocation(found.worst_equilibrium))
        assert equilibria[worst_profile] == pytest.approx(min(equilibria.values())), seed
        loads = compiled_game.state(game.choice(game.allocation(found.optimum))).loads
        assert payoffs.welfare(game.arrays, compiled_game.w, loads) == pytest.approx(optimum), seed
        listed = [profile_of(allocation) for allocation in poa.equilibria(game)]
        assert len(listed) == len(equilibria), seed
        assert set(listed) == set(equilibria), seed


@seed_blocks(600, 60)
def test_equilibria_come_in_the_order_of_a_search_of_all_profiles(seeds, as_if_large, monkeypatch):
    for seed in seeds:
        game = twins_game(seed, shuffled=True)

        def listed(game=game, epsilon=(0, 0, 0.3)[seed % 3]):
            return poa.equilibria(game, epsilon=epsilon)

        assert listed() == over_all_profiles(listed, monkeypatch), seed


@pytest.mark.parametrize("shuffled", [False, True])
@seed_blocks(600, 60)
def test_ties_fall_as_in_a_search_of_all_profiles(seeds, shuffled, monkeypatch):
    for seed in seeds:
        game = twins_game(seed, shuffled=shuffled)

        def report(game=game, epsilon=(0, 0, 0.3)[seed % 3]):
            return poa.check(game, epsilon=epsilon, method="enumeration").to_dict()

        assert report() == over_all_profiles(report, monkeypatch), seed


def test_the_one_best_multiset_is_reported_as_its_first_profile(as_if_large):
    lists = {"x": "abc", "y": "cba", "z": "abc"}
    agents = {name: {"choose": 1, "from": list(letters)} for name, letters in lists.items()}
    game = poa.Game({"a": 4, "b": 3, "c": 2.5}, agents, "coverage", "equal-share")
    report = poa.check(game)
    assert report.optimum_allocation == {"x": ["a"], "y": ["c"], "z": ["b"]}
    assert report.equilibrium_allocation == report.optimum_allocation


def test_lists_with_the_same_summary_are_told_apart():
    agents = {"x": {"actions": [["a", "b"], ["c", "d"]]}, "y": {"actions": [["a", "c"], ["b", "d"]]}}
    game = poa.Game(dict.fromkeys("abcd", 1), agents, "coverage")
    assert not Multisets(game.arrays, in_any_order=True).has_twins
    assert not Multisets(game.arrays, in_any_order=False).has_twins


def test_the_work_goes_by_multisets_whatever_the_order_of_the_lists():
    names = [f"r{r}" for r in range(16)]
    rng = np.random.default_rng(0)
    agents = {f"a{i}": {"choose": 1, "from": rng.permutation(names).tolist()} for i in range(8)}
    shuffled = poa.Game(dict.fromkeys(names, 1), agents, "coverage")
    assert enumeration_work(shuffled.arrays) == enumeration_work(crowd(8, 16).arrays)
    assert comb(23, 8) * 16 < enumeration_work(shuffled.arrays) < 16**8


@pytest.mark.parametrize(("agents", "actions"), [(70, 2), (41, 3), (1100, 2)])
def test_a_count_past_64_bits_is_exact(agents, actions):
    report = poa.check(crowd(agents, actions), method="enumeration")
    assert report.equilibria == actions**agents
    assert json.loads(json.dumps(report.to_dict()))["equilibria"] == actions**agents


def test_equilibria_are_listed_among_too_many_profiles_to_try():
    agents = {"a": {"count": 40, "choose": 1, "from": ["large", "small"]}}
    game = poa.Game({"large": 19, "small": 1}, agents, "coverage", "equal-share")
    assert count_profiles(game.arrays) > 10**12
    allocations = poa.equilibria(game)  # two agents share the small resource
    assert len({profile_of(allocation) for allocation in allocations}) == len(allocations) == comb(40, 2)


def test_too_many_equilibria_are_refused_by_their_count_of_profiles():
    with pytest.raises(poa.InputError, match="the number of equilibria is 1,073,741,824"):
        poa.equilibria(crowd(30, 2))


@pytest.mark.parametrize(
    ("agents", "actions", "cause"),
    [
        (20, 20, f"identical agents, is {factorial(39) // factorial(20) // factorial(19):,}, past"),
        (5000, 3, "times that of agents"),
        (10_001, 2, "the number of agents to enumerate"),
    ],
)
def test_too_many_multisets_are_refused(agents, actions, cause):
    game = crowd(agents, actions)
    assert enumeration_work(game.arrays) == 10**18
    with pytest.raises(poa.InputError, match=cause):
        poa.check(game, method="enumeration")


def test_the_share_of_a_search_is_the_rank_of_its_branch():
    pairs = {"choose": 2, "from": list("abcd")}
    singles = {"choose": 1, "from": list("abc")}
    game = poa.Game(dict.fromkeys("abcd", 1), {"p": {"count": 2, **pairs}, "s": {"count": 2, **singles}})
    search = enumeration._Search(CompiledGame.of(game, "power:1", "es"), lists_equilibria=True)
    choices = np.concatenate([batch.copy() for _, batch in search.run()])

    pair_multisets = combinations_with_replacement(combinations("abcd", 2), 2)
    assert len(choices) == len(list(product(pair_multisets, combinations_with_replacement("abc", 2))))
    shares = [search.multisets.share_before(choice, search.tree, depth=6) for choice in choices]
    assert shares == pytest.approx(np.arange(len(choices)) / len(choices))


def test_a_compiled_search_returns_to_python_where_ctrl_c_reaches_it(monkeypatch):
    depths = []

    def counting_calls(loop, _steps):
        def call(*arguments):
            depths.append(payoffs.compiled(loop)(*arguments))
            return depths[-1]

        return call

    monkeypatch.setattr(enumeration, "compiled_if_worthwhile", counting_calls)
    monkeypatch.setattr(enumeration, "STEPS_PER_CALL", 10**6)
    names = [f"r{r}" for r in range(200)]
    agents = {"a": {"count": 3, "choose": 1, "from": names}}
    game = poa.Game({name: r + 1 for r, name in enumerate(names)}, agents, "coverage", "equal-share")
    assert len(list_equilibria(CompiledGame.of(game))) == 6
    assert len(depths) > 3
