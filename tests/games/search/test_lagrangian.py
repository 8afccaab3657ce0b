import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.example_games import detection_game, with_scaled_values
from helpers.marks import seed_blocks
from helpers.reference_games import brute_force
from helpers.seeded_games import congestion_game, mixed_game, random_game
from pyomo_poa.solving.session import Session


def game_with_one_basis(seed):
    """Return a game and the arguments of `brute_force` for it. In some, one agent alone gives no welfare."""
    resources, agents, w = random_game(seed)
    if seed % 12 == 0:
        w = np.r_[0, w[1:]]
    return poa.Game(resources, agents, w, "es"), (resources, agents, w, w)


GAME_MAKERS = (game_with_one_basis, mixed_game, congestion_game)
SCALE_EXPONENTS = (0, -9, 9, -4, 1)


@seed_blocks(1000, 30)
def test_1000_bounds_never_cut_off_the_optimum(seeds):
    for seed in seeds:
        unscaled_game, brute_force_arguments = GAME_MAKERS[seed % 3](seed)
        unscaled_optimum, _ = brute_force(*brute_force_arguments)
        factor = 10.0 ** SCALE_EXPONENTS[seed % 5]
        game = with_scaled_values(unscaled_game, factor)
        optimal_welfare = factor * unscaled_optimum
        sense = game.game_class.sense

        optima = [poa.optimum(game), poa.optimum(game, solver="native")]
        for result in [*optima, poa.equilibrium(game, bound=True)]:
            assert sense * result.price_bound >= optimal_welfare - 1e-14 * abs(optimal_welfare), seed
            poa.verify(result, game)
        for optimum in optima:
            assert optimum.status == "optimal", seed
            assert sense * optimum.bound == pytest.approx(optimal_welfare, rel=1e-9, abs=0), seed


@pytest.fixture(scope="module")
def native_optimum():
    return poa.optimum(detection_game(), solver="native")


def test_the_prices_come_near_the_relaxation(native_optimum):
    relaxation = poa.build_model("optimum", detection_game())
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(relaxation)
    pyo.SolverFactory("highs").solve(relaxation)
    assert 1 - 1e-9 <= native_optimum.price_bound / pyo.value(relaxation.objective) <= 1.005


def test_the_native_search_reaches_the_welfare_of_the_mip(native_optimum):
    assert native_optimum.solver == "native"
    assert native_optimum.welfare == pytest.approx(poa.optimum(detection_game()).welfare)


def test_the_native_bound_is_that_of_the_prices(native_optimum):
    assert native_optimum.bound == native_optimum.price_bound


def test_the_native_search_is_repeatable(native_optimum):
    assert poa.optimum(detection_game(), solver="native") == native_optimum


def test_a_bound_rounded_to_a_whole_number_closes_the_gap_with_no_mip(monkeypatch):
    monkeypatch.setattr(Session, "__init__", None)  # so that any use of a solver fails
    optimum = poa.optimum(poa.read_game(ROOT / "data/braess.json"))
    assert optimum.cost == 498
    assert optimum.price_bound == 498
    assert optimum.status == "optimal"
    assert optimum.solver == "native"
