import itertools
import time

import pytest
from support import basis, brute_force, every_solver, hard_covering, profile_of, random_game, seed_blocks

import pyomo_poa as poa
from pyomo_poa.games import payoffs

MECHANISMS = ("es", "mc", "optimal", "es", "mc")


def case(seed, scale=1):
    resources, agents, w = random_game(seed)
    f = poa.evaluate(w, MECHANISMS[seed % 5], solver="native").mechanism
    scaled = {name: value * scale for name, value in resources.items()}
    return poa.Game(scaled, agents, w, f), *brute_force(resources, agents, w, f)


@seed_blocks(500, 50)
def test_500_random_games_against_brute_force(seeds):
    for seed in seeds:
        game, best, equilibria = case(seed)
        assert set(map(profile_of, poa.equilibria(game))) == set(equilibria), seed
        for order in ("round-robin", "random"):
            assert profile_of(poa.equilibrium(game, order=order, seed=seed).allocation) in equilibria, seed
        worst, scale = min(equilibria.values()), (1e-9, 1e9)[seed // 2 % 2]
        for method, factor in (("enumeration", 1), ("mip", 1), ("enumeration", scale), ("mip", scale)):
            found = poa.check(game if factor == 1 else case(seed, factor)[0], method=method)
            assert (found.optimum / factor, found.worst_equilibrium / factor) == pytest.approx(
                (best, worst), rel=1e-9
            ), seed
            assert profile_of(found.equilibrium_allocation) in equilibria, seed
            assert found.status == "optimal"
            assert found.ratio is None if best == 0 else found.ratio >= found.guarantee * (1 - 1e-9), seed


@every_solver
def test_a_sample_on_every_solver(solver):
    for seed in range(24):
        game, best, equilibria = case(seed, (1, 1e-9, 1e9)[seed // 8])
        found = poa.check(game, solver=solver)
        assert (found.method, found.status) == ("mip", "optimal")
        assert found.ratio == (pytest.approx(min(equilibria.values()) / best, rel=1e-9) if best else None), (
            seed
        )


def test_the_compiled_loops_give_the_same(monkeypatch):
    games = [case(seed)[0] for seed in range(60)]
    monkeypatch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", 10**18)
    plain = [(poa.equilibria(game), poa.equilibrium(game).allocation) for game in games]
    monkeypatch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", 0)
    assert plain == [(poa.equilibria(game), poa.equilibrium(game).allocation) for game in games]


@pytest.mark.parametrize("mechanism", ["es", "mc", "optimal"])
@pytest.mark.parametrize(
    "w",
    [
        poa.power(0.5, 6),
        poa.coverage(5),
        poa.power(2, 5),
        [1, 3, 2, 5],
        [1],
        *(basis("uneven", s) for s in range(4)),
    ],
)
def test_the_worst_case_attains_the_poa(w, mechanism):
    game, expected = poa.worst_case(w, mechanism), poa.evaluate(w, mechanism).poa
    for method in ("enumeration", "mip"):
        assert poa.check(game, method=method).ratio == pytest.approx(expected, abs=1e-9)


def test_the_worst_case_of_a_repelling_mechanism():
    assert poa.check(poa.worst_case([1, 2], [-1, 1])).ratio == 0


def test_a_tie_is_a_tie_and_a_near_tie_is_not(solver):
    def game(value):
        return poa.Game(
            {"a": 0.1, "b": 0.2, "c": value}, {"x": {"actions": [["a", "b"], ["c"]]}}, "coverage", "es"
        )

    assert len(poa.equilibria(game(0.3))) == 2
    assert poa.equilibrium(game(0.3), start={"x": ["c"]}).allocation == {"x": ["c"]}
    assert poa.check(game(0.3 - 1e-9), solver=solver).equilibrium_allocation == {"x": ["a", "b"]}


def test_a_resource_too_small_for_the_solver_is_still_taken():
    game = poa.Game(
        {"big": 1, "dust": 1e-14}, {"x": {"actions": [["big"]]}, "y": {"actions": [[], ["dust"]]}}, "coverage"
    )
    assert poa.optimum(game).allocation["y"] == ["dust"]


def test_a_worthless_game_has_no_ratio():
    for method in ("enumeration", "mip"):
        found = poa.check(
            poa.Game({"r": 0}, {"x": {"actions": [["r"], []]}}, "coverage", "es"), method=method
        )
        assert found.ratio is None
        assert "no ratio" in str(found)


@pytest.fixture
def hasty_clock(monkeypatch):
    """A clock that moves on by an hour each time that it is read."""
    hours = itertools.count()
    monkeypatch.setattr(time, "perf_counter", lambda: 3600.0 * next(hours))


def assert_an_allocation_and_a_true_bound(game, result):
    game.choice(result.allocation)
    assert result.welfare == len({r for held in result.allocation.values() for r in held})
    assert result.welfare <= result.bound <= 400


def test_a_limit_that_is_up_at_once_gives_an_allocation_and_a_true_bound(solver, hasty_clock):
    game = hard_covering(35)
    result = poa.optimum(game, solver=solver, time_limit=60)
    assert result.status == "time_limit"
    assert result.welfare < 380 < result.bound  # the linear relaxation covers nearly everything
    assert_an_allocation_and_a_true_bound(game, result)


@pytest.mark.long
def test_wherever_a_limit_stops_a_solver_there_is_an_allocation_and_a_true_bound(solver):
    game = hard_covering(35)
    result = poa.optimum(game, solver=solver, time_limit=3)
    assert result.status == ("optimal" if result.bound == result.welfare else "time_limit")
    assert result.bound >= poa.equilibrium(game, "mc", dynamics="log-linear").welfare
    assert_an_allocation_and_a_true_bound(game, result)


def test_an_unfinished_check_does_not_look_settled(hasty_clock):
    found = poa.check(hard_covering(3), "es", time_limit=60)
    assert found.status == "time_limit"
    assert f"at most {found.ratio:.10g}" in str(found)


def test_an_allowed_gap_is_not_called_optimal():
    found = poa.optimum(hard_covering(35), solver_options={"mip_rel_gap": 0.9})
    assert (found.status, found.bound > found.welfare) == ("feasible", True)


def test_identical_agents_are_merged_and_a_concave_basis_needs_no_binary_levels():
    instance = poa.build_model("optimum", hard_covering(35))
    assert sum(v.is_integer() for v in instance.component_data_objects(instance.take.ctype)) == 1500
    assert len(instance.level) == 400


def test_a_caching_game_of_the_papers_size():
    game = poa.caching_study(1).game(0)
    best, reached = poa.optimum(game), poa.equilibrium(game, "optimal")
    assert (best.status, best.bound) == ("optimal", best.welfare)
    assert reached.guarantee * best.welfare < reached.welfare <= best.welfare
    assert reached.history[-1] == reached.history[-2] == reached.welfare
    assert reached.round_bound == 100**2 * 1000 * 10
