import numpy as np
import pyomo.environ as pyo
import pytest
from support import (
    ROOT,
    brute_force,
    congestion_game,
    mixed_game,
    random_game,
    seed_blocks,
)

import pyomo_poa as poa
from pyomo_poa.allocations import bounding

BRAESS = poa.read_game(ROOT / "data/braess.json")


def plain_game(seed):
    resources, agents, w = random_game(seed)
    w = np.r_[0, w[1:]] if seed % 12 == 0 else w
    return poa.Game(resources, agents, w, "es"), (resources, agents, w, w)


def scaled(game, factor):
    stated = game.to_dict()
    del stated["format_version"]
    for name, own in stated["resources"].items():
        stated["resources"][name] = (
            own | {"value": own["value"] * factor} if isinstance(own, dict) else own * factor
        )
    return poa.Game(**stated)


@seed_blocks(1000, 30)
def test_1000_bounds_never_cut_off_the_optimum(seeds):
    for seed in seeds:
        game, reference = (plain_game, mixed_game, congestion_game)[seed % 3](seed)
        factor, sense = 10.0 ** [0, -9, 9, -4, 1][seed % 5], -1 if game.congested else 1
        best, game = factor * brute_force(*reference)[0], scaled(game, factor)
        for found in (
            poa.optimum(game),
            poa.optimum(game, solver="native"),
            poa.equilibrium(game, bound=True),
        ):
            assert sense * found.price_bound >= best - 1e-14 * abs(best), seed
            poa.verify(found, game)
            if hasattr(found, "status"):
                assert (found.status, sense * found.bound) == (
                    "optimal",
                    pytest.approx(best, rel=1e-9, abs=0),
                ), seed


def covering(seed=1, points=60, sites=150, agents=6):
    return poa.coverage_game(
        np.random.default_rng(seed).random((points, sites)) < 0.1, None, agents, "detection:0.7"
    )


def test_the_prices_come_near_the_relaxation():
    game = covering()
    relaxed = poa.build_model("optimum", game)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(relaxed)
    pyo.SolverFactory("highs").solve(relaxed)
    found, best = poa.optimum(game, solver="native"), poa.optimum(game)
    assert 1 - 1e-9 <= found.price_bound / pyo.value(relaxed.objective) <= 1.005
    assert (found.welfare, found.solver, found.bound) == (
        pytest.approx(best.welfare),
        "native",
        found.price_bound,
    )
    assert found == poa.optimum(game, solver="native")


def test_whole_values_round_the_bound_down_and_the_search_stops_when_they_meet(monkeypatch):
    monkeypatch.setattr(bounding, "solve_mip", None)
    found = poa.optimum(BRAESS)
    assert (found.cost, found.price_bound, found.status, found.solver) == (498, 498, "optimal", "native")
