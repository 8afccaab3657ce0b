import numpy as np
import pytest

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.concave_envelopes import concave_envelopes


def highest_chord(heights, t):
    ends = [(left, right) for left in range(t + 1) for right in range(t, len(heights))]
    return max(np.interp(t, [left, right], heights[[left, right]]) for left, right in ends)


def test_each_envelope_is_the_highest_chord_over_the_loads_within_reach():
    n = 6
    agents = {i: {"choose": 1, "from": list(range(i, n))} for i in range(n)}  # r can reach the load r + 1
    for seed in range(50):
        w = np.random.default_rng(seed).integers(1, 9, n)
        game = poa.Game(dict.fromkeys(range(n), 1), agents, w)
        envelopes, offsets = concave_envelopes(CompiledGame.of(game, with_payoffs=False))
        for r in range(n):
            heights = np.r_[0, w[: r + 1]]
            expected = [highest_chord(heights, t) for t in range(r + 2)]
            assert envelopes[offsets[r] : offsets[r] + r + 2] == pytest.approx(expected), seed
