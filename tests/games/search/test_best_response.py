"""The tie rule, against the manual's statement of it in plain Python."""

from collections import Counter

import numpy as np
import pytest

import pyomo_poa as poa
from pyomo_poa.games import payoffs


@pytest.fixture(params=[10**18, 0], ids=["plain", "compiled"])
def plain_and_compiled(request, monkeypatch):
    monkeypatch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", request.param)


def move_of_one_agent(values, agent, start):
    game = poa.Game(values, {"x": agent}, "coverage", "equal-share")
    return poa.equilibrium(game, start={"x": start}).allocation["x"]


def test_an_agent_takes_the_first_of_two_actions_that_tie():
    values = {"a": 0.1, "b": 0.6, "c": 0.7}
    assert move_of_one_agent(values, {"actions": [[], ["c"], ["a", "b"]]}, []) == ["c"]
    assert move_of_one_agent(values, {"actions": [[], ["a", "b"], ["c"]]}, []) == ["a", "b"]


def test_an_agent_who_chooses_keeps_a_resource_that_ties():
    values = {"a": 3, "b": 3, "c": 2, "d": 3}
    assert move_of_one_agent(values, {"choose": 2, "from": list(values)}, ["c", "d"]) == ["a", "d"]


def beats(terms, other_terms):
    return sum(terms) - sum(other_terms) > 1e-12 * sum(map(abs, [*terms, *other_terms]))


def reference_move(agent, held, utility):
    """Return the resources that an agent holds after its turn."""
    if "actions" in agent:
        for action in agent["actions"]:
            if beats([utility[r] for r in action], [utility[r] for r in held]):
                held = action
        return held

    def better(r, other):
        return beats([utility[r]], [utility[other]])

    held = [r for r in agent["from"] if r in held]
    for r in [r for r in agent["from"] if r not in held]:
        weakest = min(held, key=utility.get)
        candidates = [h for h in held if better(r, h) and not better(h, weakest)]
        if candidates:
            held.remove(candidates[-1])
            held.append(r)
    return [r for r in agent["from"] if r in held]


def first_action(agent):
    if "actions" in agent:
        return agent["actions"][0]
    return agent["from"][: agent["choose"]]


def reference_round(values, agents, f, allocation):
    """Return the allocation after a round. An agent that holds nothing yet starts on its first action."""
    allocation = dict(allocation)
    for name, agent in agents.items():
        loads = Counter(r for other, action in allocation.items() if other != name for r in action)
        utility = {r: value * f[loads[r]] for r, value in values.items()}
        allocation[name] = reference_move(agent, allocation.get(name, first_action(agent)), utility)
    return allocation


def game_with_near_ties(seed):
    """Return values, agents, a mechanism and a start. Values differ by nothing, a bit, or most of a tie."""
    rng = np.random.default_rng(seed)
    names = [f"r{r}" for r in range(16)]
    step = [0, 2e-16, 0.77e-12][seed % 3]
    numbers = rng.choice([0.1, 0.2, 0.3, 0.6], len(names)) * (1 + step * rng.integers(6, size=len(names)))
    agents = {}
    start = {}
    for name in "wxyz":
        pool = rng.permutation(names).tolist()
        if rng.random() < 0.6:
            picks = int(rng.integers(1, 10))
            agents[name] = {"choose": picks, "from": pool}
            start[name] = [pool[k] for k in sorted(rng.permutation(len(pool))[:picks])]
        else:
            agents[name] = {"actions": [pool[k : k + rng.integers(1, 3)] for k in range(0, len(pool), 2)]}
            start[name] = agents[name]["actions"][-1]
    f = [[1, 1 / 2, 1 / 3, 1 / 4], [1, 0, 0, 0], [1, -1, -2, -3], [1, 1, 2, 2]][seed % 4]
    return dict(zip(names, numbers.tolist(), strict=True)), agents, f, start


def test_best_response_makes_the_moves_of_the_manual(plain_and_compiled):
    for seed in range(96):
        values, agents, f, start = game_with_near_ties(seed)
        allocations = [start, reference_round(values, agents, f, start)]
        while allocations[-1] != allocations[-2]:
            allocations.append(reference_round(values, agents, f, allocations[-1]))
        reached = poa.equilibrium(poa.Game(values, agents, "coverage", f), start=start)
        assert reached.allocation == allocations[-1], seed
        assert reached.rounds == len(allocations) - 1, seed


def test_one_round_makes_the_moves_of_the_manual():
    for seed in range(48):
        values, agents, f, _ = game_with_near_ties(seed)
        reached = poa.equilibrium(poa.Game(values, agents, "coverage", f), dynamics="one-round")
        assert reached.allocation == reference_round(values, agents, f, {}), seed


VALUES = {"a": 3, "b": 2, "c": 2, "d": 1}


def test_an_agent_who_chooses_keeps_what_it_holds_in_a_tie():
    agent = {"choose": 2, "from": ["d", "c", "b", "a"]}
    assert move_of_one_agent(VALUES, agent, start=["a", "b"]) == ["b", "a"]


def test_an_agent_who_chooses_takes_the_first_of_two_resources_that_tie():
    agent = {"choose": 2, "from": ["d", "c", "b", "a"]}
    assert move_of_one_agent(VALUES, agent, start=["a", "d"]) == ["c", "a"]


def test_an_agent_takes_the_first_of_two_equal_actions():
    agent = {"actions": [["d"], ["c"], ["b"]]}
    assert move_of_one_agent(VALUES, agent, start=["d"]) == ["c"]


def huge_matroid_game():
    values = {f"r{r}": r for r in range(2000)}
    return poa.Game(values, {"x": {"choose": 1000, "from": list(values)}}, "coverage", "es")


def test_a_huge_matroid_is_never_enumerated_for_a_best_response():
    assert poa.equilibrium(huge_matroid_game()).welfare == sum(range(1000, 2000))


def test_enumeration_refuses_a_huge_matroid():
    with pytest.raises(poa.InputError, match='method="mip"'):
        poa.check(huge_matroid_game(), method="enumeration")


@pytest.mark.parametrize(
    ("actions", "bound"),
    [(["a", "b"], 4), (["ab", "ac", "bc"], 8), (["a", "bc"], None), (["ab", "cd"], None), (["", "a"], None)],
)
def test_proposition_1_applies_to_matroids_only(actions, bound):
    agent = {"actions": [list(letters) for letters in actions]}
    game = poa.Game(VALUES, {"x": agent}, "coverage", "es")
    assert poa.equilibrium(game).round_bound == bound
