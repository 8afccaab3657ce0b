import json
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from support import (
    HARD_SHAPES,
    SHAPES,
    basis,
    reference_one_round,
    seed_blocks,
)

import pyomo_poa as poa

ROUND = {"concept": "one-round"}


def proved(result):
    poa.verify(json.loads(json.dumps(result.to_dict())))
    return result.poa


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


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_one_round_on_hard_bases(shape):
    for seed, mechanism in enumerate(("es", "mc")):
        w = basis(shape, seed, 7)
        found, exact = (poa.evaluate(w, mechanism, exact=exact, **ROUND) for exact in (False, True))
        assert proved(found) == pytest.approx(proved(exact), rel=1e-9, abs=0)


def worst_round(game):
    """Over every way to break ties: the least welfare after one round, over the optimum."""
    stated = game.to_dict()
    values, sets = stated["resources"], profiles_of(stated["agents"])
    w, f = (dict.fromkeys(values, stated[key]) for key in ("welfare", "mechanism"))
    ends = [()]
    for i, actions in enumerate(sets):
        offers = [(end, {a: utility(values, f, (*end, a), i, a) for a in actions}) for end in ends]
        ends = [(*end, a) for end, own in offers for a in own if own[a] >= max(own.values()) - 1e-12]
    return min(welfare(values, w, end) for end in ends) / max(welfare(values, w, p) for p in product(*sets))


@seed_blocks(90, 18)
def test_one_round_against_the_whole_program_and_brute_force(seeds):
    for seed in seeds:
        w = basis(list(SHAPES)[seed % 3], seed, 5)
        random = np.r_[1, np.random.default_rng(seed).uniform(-0.5, 2, len(w) - 1)]
        found = poa.evaluate(w, ["es", "mc", "optimal", random][seed % 4], **ROUND)
        expected = pytest.approx(reference_one_round(w, found.mechanism), abs=1e-7)
        whole = poa.solve(poa.build_model("evaluate", found, **ROUND))
        assert (proved(found), 1 / whole.run.objective, whole.run.rows) == (
            expected,
            expected,
            4 ** len(w) - 1,
        ), seed
        game = poa.worst_case(found, **ROUND)
        played = poa.equilibrium(game, dynamics="one-round")
        assert (worst_round(game), played.welfare / poa.optimum(game).welfare, played.guarantee) == (
            expected,
        ) * 3, seed
