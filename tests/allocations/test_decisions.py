"""One agent's decision, against brute force in fractions and against the dynamics."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.fresh_python import run_python
from helpers.marks import seed_blocks
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.best_response import play_to_equilibrium

VALUES = {"bay": 1.0, "reef": 0.6}
ROUTES = {"north": ["bay"], "south": ["reef"]}
F = [1.0, 0.5]


class Case(NamedTuple):
    game: poa.Game
    actions: dict  # by agent, and then by name
    values: dict
    mechanism: object  # as `best_response` takes it
    f: dict  # by resource, as utilities
    start: dict


def seeded_values(rng, resources, kind):
    """Return values that are all different, that often tie, or that tie but for their last bit."""
    if kind == 0:
        values = rng.random(len(resources))
    else:
        values = rng.integers(1, 4, len(resources)) / 10
    if kind == 2:
        values = np.nextafter(values, values + rng.integers(-1, 2, len(resources)))
    return dict(zip(resources, values.tolist(), strict=True))


def seeded_actions(rng, resources):
    subsets = [subset for size in range(4) for subset in combinations(resources, size)]
    positions = rng.permutation(len(subsets))[: rng.integers(2, 9)]
    return {f"action {k}": rng.permutation(subsets[k]).tolist() for k in positions}


def seeded_case(seed):
    """Return a game under a design, a list with both signs, a list for each resource, or tolls."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 8))
    resources = [f"r{r}" for r in range(rng.integers(3, 8))]
    values = seeded_values(rng, resources, kind=seed % 3)
    actions = {f"agent {i}": seeded_actions(rng, resources) for i in range(n)}
    agents = {agent: {"actions": actions[agent]} for agent in actions}
    start = {agent: str(rng.choice(list(actions[agent]))) for agent in actions}

    if seed % 4 == 0:
        mechanism = poa.design("vehicle-target:0.5", n=n, solver="native")
        f = dict.fromkeys(resources, mechanism.mechanism)
        game = poa.Game(values, agents, "vehicle-target:0.5", mechanism)
    elif seed % 4 == 1:
        mechanism = [3, *rng.integers(-1, 4, n - 1).tolist()]
        f = dict.fromkeys(resources, mechanism)
        game = poa.Game(values, agents, "coverage", mechanism)
    elif seed % 4 == 2:
        mechanism = {r: rng.integers(1, 4, n) / np.arange(1, n + 1) for r in resources}
        f = mechanism
        game = poa.Game({r: {"value": values[r], "mechanism": f[r]} for r in resources}, agents, "coverage")
    else:
        latencies = {r: np.cumsum(rng.integers(1, 3, n)) for r in resources}
        tolls = {r: rng.integers(0, 3, n) for r in resources}
        mechanism = {r: poa.evaluate_tolls(latencies[r], tolls[r], solver="native") for r in resources}
        f = {r: -(latencies[r] + tolls[r]) for r in resources}
        roads = {r: {"value": values[r], "latency": latencies[r], "toll": tolls[r]} for r in resources}
        game = poa.Game(roads, agents)
    return Case(game=game, actions=actions, values=values, mechanism=mechanism, f=f, start=start)


def loads_of_others(case, held, agent):
    loads = Counter()
    for other in held.keys() - {agent}:
        loads.update(case.actions[other][held[other]])
    return loads


def exact_utility(case, agent, name):
    """Return an agent's utility after it moves from the start, by counting the agents on each resource."""
    held = case.start | {agent: name}
    total = Fraction(0)
    for r in case.actions[agent][name]:
        load = sum(r in case.actions[other][held[other]] for other in held)
        total += Fraction(case.values[r]) * Fraction(float(case.f[r][load - 1]))
    return total


def play_round(case, held):
    """Return what each agent holds after a round of `best_response`."""
    held = dict(held)
    for agent, actions in case.actions.items():
        loads = loads_of_others(case, held, agent)
        held[agent] = poa.best_response(actions, case.values, loads, case.mechanism, held.get(agent))
    return held


@seed_blocks(500, 36)
def test_utility_equals_brute_force(seeds):
    for seed in seeds:
        case = seeded_case(seed)
        for agent, actions in case.actions.items():
            loads = loads_of_others(case, case.start, agent)
            for name, action in actions.items():
                utility = poa.utility(action, case.values, loads, case.mechanism)
                assert utility == pytest.approx(exact_utility(case, agent, name), rel=1e-14, abs=1e-15), seed


@seed_blocks(500, 36)
def test_an_agent_stays_on_a_best_action_and_otherwise_takes_the_first(seeds):
    for seed in seeds:
        case = seeded_case(seed)
        for agent, actions in case.actions.items():
            loads = loads_of_others(case, case.start, agent)
            utilities = {name: exact_utility(case, agent, name) for name in actions}
            # In these games, utilities either differ by rounding alone, or by far more than this.
            best = [name for name in actions if utilities[name] > max(utilities.values()) - 1e-13]
            for current in [None, *actions]:
                expected = best[0]
                if current in best:
                    expected = current
                assert poa.best_response(actions, case.values, loads, case.mechanism, current) == expected, (
                    seed
                )


@seed_blocks(500, 36)
def test_the_moves_are_those_of_equilibrium_round_by_round(seeds):
    for seed in seeds:
        case = seeded_case(seed)
        compiled_game = CompiledGame.of(case.game)
        state = compiled_game.state(case.game.choice(case.start))
        held = case.start
        rounds = 0
        for _ in play_to_equilibrium(compiled_game, state):
            held = play_round(case, held)
            rounds += 1
            assert case.game.choice(held).tolist() == state.choice.tolist(), seed

        result = poa.equilibrium(case.game, start=case.start)
        assert result.actions == held, seed
        assert result.rounds == rounds, seed


@seed_blocks(500, 36)
def test_agents_who_hold_nothing_move_as_in_one_round(seeds):
    for seed in seeds:
        case = seeded_case(seed)
        assert play_round(case, held={}) == poa.equilibrium(case.game, dynamics="one-round").actions, seed


@pytest.mark.parametrize(("current", "expected"), [(None, 2), (0, 2), (1, 3), (2, 2), (3, 3)])
def test_in_a_chain_of_ties_each_action_is_set_against_the_one_then_held(current, expected):
    values = {k: 1 + k * 1.5e-12 for k in range(4)}  # each ties with its neighbours alone
    actions = {k: [k] for k in values}
    game = poa.Game(values, {"agent": {"actions": actions}}, [1], [1])
    assert poa.equilibrium(game, start={"agent": [current or 0]}).allocation == {"agent": [expected]}
    assert poa.best_response(actions, values, {}, [1], current) == expected


def test_a_tie_is_measured_by_the_terms_even_if_they_cancel():
    values = {"gain": 1.0, "loss": 1.0, "crumb": 1e-13}
    assert poa.best_response([["gain", "loss"], ["crumb"]], values, {"loss": 1}, [1, -1], current=0) == 0


@pytest.mark.parametrize(
    ("actions", "expected"),
    [
        (ROUTES, "south"),
        (pd.Series(ROUTES), "south"),
        ([["bay"], ["reef"]], 1),
        (({"bay"}, ("reef",)), 1),
        (np.array([["bay"], ["reef"]]), 1),
    ],
)
def test_the_answer_is_a_name_or_a_position(actions, expected):
    assert poa.best_response(actions, VALUES, {"bay": 1}, F) == expected


def test_a_position_from_numpy_comes_back_as_an_int():
    assert type(poa.best_response([["bay"]], VALUES, {}, F, current=np.int64(0))) is int


def test_the_empty_action_is_worth_nothing():
    assert poa.utility([], VALUES, {}, F) == 0


def test_changes_in_place_reach_the_next_call():
    values = dict(VALUES)
    loads = {}
    f = np.array(F)
    assert poa.best_response(ROUTES, values, loads, f) == "north"
    loads["bay"] = 1
    assert poa.best_response(ROUTES, values, loads, f) == "south"
    values["bay"] = 2
    assert poa.best_response(ROUTES, values, loads, f) == "north"
    f[1] = 0.1
    assert poa.best_response(ROUTES, values, loads, f) == "south"


@pytest.mark.parametrize("current", ["west", 0, ["bay"], math.nan, np.array([0, 1])])
def test_a_current_that_is_no_name_is_refused(current):
    with pytest.raises(poa.InputError, match="not one of the actions"):
        poa.best_response(ROUTES, VALUES, {}, F, current)


@pytest.mark.parametrize("current", [2, -1, 0.5, True, np.True_, "0", ("bay",)])
def test_a_current_that_is_no_position_is_refused(current):
    with pytest.raises(poa.InputError, match="not one of the actions"):
        poa.best_response([["bay"], ["reef"]], VALUES, {}, F, current)


@pytest.mark.parametrize(
    ("actions", "message"),
    [
        ([], "has no action"),
        ({}, "has no action"),
        ("bay", "must be a list, or a mapping"),
        ({("bay",), ("reef",)}, "must be a list, or a mapping"),
        (["bay", "reef"], "action 0: expected a list of resources, not 'bay'"),
        ({"north": ["bay"], "west": ["cove"]}, "action 'west': resource 'cove': it is missing from `values`"),
        (pd.Series([["bay"], ["reef"]], index=["north", "north"]), "`actions` repeats 'north'"),
    ],
)
def test_bad_actions_are_refused(actions, message):
    with pytest.raises(poa.InputError, match=message):
        poa.best_response(actions, VALUES, {}, F)


def test_a_utility_that_overflows_is_refused():
    values = {"bay": 1e308, "reef": 1e308}
    with pytest.raises(poa.InputError, match="outside the range"):
        poa.utility(["bay", "reef"], values, {}, F)
    with pytest.raises(poa.InputError, match="outside the range"):
        poa.best_response([[], ["bay", "reef"]], values, {"reef": 1}, [10, -10])


def test_a_decision_loads_no_heavy_library(folder):
    poa.save(poa.design("coverage", n=2, solver="native"), "design.json")
    code = """
        import sys
        import pyomo_poa as poa
        for mechanism in ([1, 0.5], {"a": [1, 0.5]}, poa.read_result("design.json")):
            poa.utility(["a"], {"a": 1}, {"a": 1}, mechanism)
            poa.best_response([[], ["a"]], {"a": 1}, {"a": 1}, mechanism)
        print(sorted({"pyomo", "pandas", "numba"} & set(sys.modules)))
    """
    assert run_python(code) == "[]\n"
