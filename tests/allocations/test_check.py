"""`check` against brute force, with `equilibria` and `equilibrium` on the same random games."""

from itertools import product

import pytest

import pyomo_poa as poa
from helpers.marks import every_solver, seed_blocks
from helpers.plain_model import action_sets, utility, welfare
from helpers.reference_games import brute_force, profile_of
from helpers.seeded_games import congestion_game, map_game, mixed_game, random_game

METHODS = ("enumeration", "mip")
MECHANISMS = ("es", "mc", "optimal", "es", "mc")


def solved_game(seed, scale=1):
    """Return a game with scaled values, and the optimum and the equilibria's welfares before scaling."""
    resources, agents, w = random_game(seed)
    f = poa.evaluate(w, MECHANISMS[seed % 5], solver="native").mechanism
    scaled = {name: value * scale for name, value in resources.items()}
    optimum, equilibria = brute_force(resources, agents, w, f)
    return poa.Game(scaled, agents, w, f), optimum, equilibria


@seed_blocks(500, 50)
def test_500_random_games_agree_with_brute_force(seeds):
    for seed in seeds:
        game, optimum, equilibria = solved_game(seed)
        assert set(map(profile_of, poa.equilibria(game))) == set(equilibria), seed
        for order in ("round-robin", "random"):
            assert profile_of(poa.equilibrium(game, order=order, seed=seed).allocation) in equilibria, seed

        extreme_scale = (1e-9, 1e9)[seed // 2 % 2]
        games_by_scale = {1: game, extreme_scale: solved_game(seed, extreme_scale)[0]}
        for scale, method in product(games_by_scale, METHODS):
            report = poa.check(games_by_scale[scale], method=method)
            assert report.optimum / scale == pytest.approx(optimum, rel=1e-9), seed
            assert report.worst_equilibrium / scale == pytest.approx(min(equilibria.values()), rel=1e-9), seed
            assert profile_of(report.equilibrium_allocation) in equilibria, seed
            assert report.status == "optimal", seed
            if optimum == 0:
                assert report.ratio is None, seed
            else:
                assert report.ratio >= report.guarantee * (1 - 1e-9), seed


@every_solver
def test_a_named_solver_finds_the_ratio_by_its_mips(solver):
    for seed in range(24):
        game, optimum, equilibria = solved_game(seed, scale=(1, 1e-9, 1e9)[seed // 8])
        report = poa.check(game, solver=solver)
        assert report.method == "mip"
        assert report.status == "optimal", seed
        if optimum == 0:
            assert report.ratio is None, seed
        else:
            assert report.ratio == pytest.approx(min(equilibria.values()) / optimum, rel=1e-9), seed


def is_epsilon_equilibrium(profile, *, sets, values, f, factor):
    for agent, actions in enumerate(sets):
        present = utility(values, f, profile, agent, profile[agent])
        if any(utility(values, f, profile, agent, action) > factor * present + 1e-12 for action in actions):
            return False
    return True


@seed_blocks(120, 24)
def test_the_epsilon_equilibria_agree_with_brute_force(seeds):
    for seed in seeds:
        if seed % 2:
            game, (values, agents, w, f) = congestion_game(seed)
        else:
            game, (values, agents, w, f) = mixed_game(3 * seed)
        has_negative_payment = game.congested and any(row.max() > 0 for row in f.values())
        if has_negative_payment or game.toll == "optimal":  # those tolls depend on epsilon
            continue

        factor = 1.3
        if game.congested:
            factor = 1 / 1.3
        sets = action_sets(agents)
        welfares = {
            profile: welfare(values, w, profile)
            for profile in product(*sets)
            if is_epsilon_equilibrium(profile, sets=sets, values=values, f=f, factor=factor)
        }
        assert set(map(profile_of, poa.equilibria(game, epsilon=0.3))) == set(welfares), seed
        for method in METHODS:
            report = poa.check(game, epsilon=0.3, method=method)
            assert report.worst_equilibrium == pytest.approx(abs(min(welfares.values()))), seed


def pair_against_one(value):
    """Return a game in which one agent picks between 0.1 + 0.2 and this value."""
    agents = {"x": {"actions": [["a", "b"], ["c"]]}}
    return poa.Game({"a": 0.1, "b": 0.2, "c": value}, agents, "coverage", "es")


def test_both_sides_of_a_tie_are_equilibria():
    assert len(poa.equilibria(pair_against_one(0.3))) == 2


def test_an_agent_does_not_move_for_a_tie():
    assert poa.equilibrium(pair_against_one(0.3), start={"x": ["c"]}).allocation == {"x": ["c"]}


def test_a_near_tie_is_no_equilibrium(solver):
    assert poa.check(pair_against_one(0.3 - 1e-9), solver=solver).equilibrium_allocation == {"x": ["a", "b"]}


@pytest.mark.parametrize("method", METHODS)
def test_a_worthless_game_has_no_ratio(method):
    game = poa.Game({"r": 0}, {"x": {"actions": [["r"], []]}}, "coverage", "es")
    report = poa.check(game, method=method)
    assert report.ratio is None
    assert "no ratio" in str(report)


@pytest.mark.parametrize(("toll", "worst"), [("none", 552), ("marginal-cost", 498), ("optimal", 498)])
@pytest.mark.parametrize("method", METHODS)
def test_tolls_cure_the_braess_paradox(toll, worst, method, cli_json):
    report = cli_json(f"game check data/braess.json --toll {toll} --method {method}")
    assert report["optimum"] == 498
    assert report["worst_equilibrium"] == worst
    assert report["sense"] == "cost"
    assert 1 <= report["ratio"] <= report["guarantee"]


@pytest.mark.parametrize(
    ("agents", "time_limit", "method"),
    [(3, 1e-6, "enumeration"), (8, None, "enumeration"), (8, 60, "enumeration"), (8, 1e-3, "mip")],
)
def test_identical_agents_are_enumerated_if_the_time_limit_allows_it(agents, time_limit, method):
    """Eight agents on ten sites have 10^8 profiles, and 24,310 multisets."""
    game, _, _ = map_game(0, points=20_000, sites=10, agents=agents)
    assert poa.check(game, "es", time_limit=time_limit).method == method


def test_enumeration_that_runs_out_of_time_makes_way_for_the_mips(hasty_clock):
    game, _, _ = map_game(0, points=20_000, sites=12, agents=8)
    report = poa.check(game, "es", time_limit=60)
    assert report.method == "mip"
    assert report.ratio_lower <= poa.check(game, "es").ratio <= report.ratio_upper


def test_a_check_is_refused_by_verify_with_the_reason():
    game, _, _ = map_game(0)
    with pytest.raises(poa.InputError, match="`check` holds no proof"):
        poa.verify(poa.check(game, "es"), game)
