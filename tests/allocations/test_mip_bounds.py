"""A bound is never on the wrong side of the optimum. The reference is brute force in fractions."""

from fractions import Fraction
from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.marks import every_solver, seed_blocks
from helpers.plain_model import loads_of
from pyomo_poa.allocations import mip_bounds, optimum_search
from pyomo_poa.formulations.origin import game_origin
from pyomo_poa.formulations.program_table import OPTIMUM
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.status import Status

TIES = Fraction(1, 10**11)  # what the manual allows, unless all numbers are whole
FINE_SOLVERS = ("highs", "cbc")  # those whose tolerance lies within that


def game_with_a_large_value(large):
    """Best response can stop at 6 beside the large value, and the optimum has 7."""
    agents = {
        "p": {"actions": [["c"], ["a", "b"]]},
        "q": {"actions": [["a"], ["a", "b"]]},
        "z": {"actions": [["Z"]]},
    }
    return poa.Game({"a": 5, "b": 1, "c": 1, "Z": large}, agents, "coverage", "es")


def game_with_two_large_values(large):
    return poa.Game({"a": large, "b": large + 1}, {"p": {"actions": [["a"], ["b"]]}}, "coverage", "es")


@pytest.fixture
def no_enumeration(monkeypatch):
    """Treat every game as too large to enumerate."""
    monkeypatch.setattr(mip_bounds, "MAX_ENUMERATION_WORK", 0)
    monkeypatch.setattr(optimum_search, "MAX_ENUMERATION_WORK", 0)


@pytest.mark.parametrize("large", [10**9, 10**13, 10**15])
@pytest.mark.parametrize("route", ["auto", "native"])
def test_a_large_value_hides_no_gain(large, route):
    best = poa.optimum(game_with_a_large_value(large), solver=route)
    assert best.status == "optimal"
    assert best.welfare == best.bound == large + 7


@pytest.mark.parametrize("large", [10**9, 10**15])
def test_a_large_value_hides_no_gain_from_any_solver(large, solver):
    game = game_with_a_large_value(large)
    assert poa.optimum(game, solver=solver).bound == large + 7
    assert poa.check(game, solver=solver).optimum == large + 7


@pytest.mark.parametrize("large", [10**9, 10**15])
def test_a_large_value_hides_no_gain_from_enumeration(large):
    game = game_with_a_large_value(large)
    assert poa.check(game).optimum == large + 7
    worst_without_it = poa.check(game_with_a_large_value(0)).worst_equilibrium
    assert poa.check(game).worst_equilibrium == large + worst_without_it
    assert poa.compare_game(game, starts=1).bound == large + 7


@pytest.mark.parametrize("route", ["auto", "native", "highs"])
def test_whole_numbers_never_tie(route):
    game = game_with_two_large_values(10**13)
    assert poa.optimum(game, solver=route).bound == 10**13 + 1
    assert poa.check(game, solver=route).optimum == 10**13 + 1


def test_a_gap_that_the_solver_cannot_see_stays_open(no_enumeration):
    best = poa.optimum(game_with_two_large_values(10**15), solver="highs")
    assert best.status == "feasible"
    assert best.bound >= 10**15 + 1
    assert best.notes[0].startswith("HiGHS finished, but allocations in this game can differ by less than")


def test_your_own_solve_gets_a_true_bound(no_enumeration):
    instance = poa.build_model("optimum", game_with_a_large_value(10**13))
    results = pyo.SolverFactory("highs").solve(instance)
    assert poa.answer(instance, results).bound >= 10**13 + 7


def test_enumeration_does_not_overrule_your_constraint():
    instance = poa.build_model("optimum", game_with_a_large_value(10**15))
    instance.take[1, 1].fix(0)
    assert poa.solve(instance).allocation["p"] == ["a", "b"]


def game_with_close_sums(large, least_gain=0.01):
    """No two values lie within 1 of each other, but the two actions differ only by the least gain."""
    values = {"a": 10.5, "b": 40.25, "c": 20.5, "d": 30.25 + least_gain, "Z": large}
    agents = {"p": {"actions": [["a", "b"], ["c", "d"]]}, "z": {"actions": [["Z"]]}}
    return poa.Game(values, agents, "coverage", "es")


@pytest.mark.parametrize("large", [4e6, 1e9])
def test_a_bound_allows_for_sums_that_lie_closer_than_any_two_values(large, no_enumeration):
    instance = poa.build_model("optimum", game_with_close_sums(large))
    origin = game_origin(instance)
    worse = origin.compiled_game.game.choice({"p": ["a", "b"], "z": ["Z"]})  # GLPK overlooks the cent
    run = SolverRun("glpk", Status.OPTIMAL, "optimal", (large + 50.75) / origin.unit)
    best = mip_bounds.bounded_result(OPTIMUM, origin, run, worse, restricted=False)
    assert best.status == "feasible"
    assert best.bound >= large + 50.76


@every_solver
def test_a_gap_below_one_cent_is_closed_if_all_values_are_cents(solver, no_enumeration):
    best = poa.optimum(game_with_close_sums(1000.0), solver=solver)
    assert best.status == "optimal"
    assert best.bound == pytest.approx(1050.76, rel=1e-14)


def test_the_default_solver_closes_the_gap_for_values_with_no_common_step(no_enumeration):
    game = game_with_close_sums(1000 / 3, least_gain=1e-6 / 7)
    assert poa.check(game, method="mip").status == "optimal"


def drawn_values(rng, kind):
    """Return eight values of one kind: plain, over many decades, or nearly equal; whole or not."""
    small = rng.integers(1, 10, 8).astype(float)
    if kind % 2:
        small = small + rng.random(8)
    large = 10.0 ** rng.integers(5, 14)
    if kind // 2 == 1:
        return small + large * (np.arange(8) < 2)
    if kind // 2 == 2:
        return small + large * rng.integers(1, 3, 8)
    return small


class DrawnGame:
    """A seeded game under equal share or with no toll, and its exact optimum and worst equilibrium."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.is_whole = seed % 2 == 0
        self.is_plain = seed % 6 < 2
        self.values = drawn_values(rng, kind=seed % 6)
        if not self.is_whole:
            self.values *= 10.0 ** rng.integers(-12, 1)
        self.actions = [[rng.choice(8, 2, replace=False).tolist() for _ in range(3)] for _ in range(4)]
        agents = {f"a{i}": {"actions": actions} for i, actions in enumerate(self.actions)}
        if seed // 6 % 2:
            self.sense = -1
            self.w = [0, -1, -4, -9, -16]
            roads = {r: {"value": value, "latency": [1, 2, 3, 4]} for r, value in enumerate(self.values)}
            self.game = poa.Game(roads, agents, toll="none")
        else:
            self.sense = 1
            self.w = [[0, 1, 1, 1, 1], [0, 2, 3, 4, 4], [0, 1, 3, 4, 6]][rng.integers(3)]
            self.game = poa.Game(dict(enumerate(self.values)), agents, self.w[1:], "es")

    def welfare(self, profile):
        return sum(Fraction(self.values[r]) * self.w[load] for r, load in loads_of(profile).items())

    def allowance(self, welfare):
        if self.is_whole:
            return 0
        return TIES * abs(welfare)

    def optimum(self):
        return max(map(self.welfare, product(*self.actions)))

    def worst_equilibrium(self):
        return min(self.welfare(allocation.values()) for allocation in poa.equilibria(self.game))


def assert_true_bound(drawn, best, seed):
    optimum = drawn.optimum()
    assert drawn.sense * Fraction(best.bound) >= optimum - drawn.allowance(optimum), seed
    if best.status == "optimal":
        assert drawn.welfare(best.allocation.values()) >= optimum - drawn.allowance(optimum), seed


def assert_true_check(drawn, report, seed):
    optimum = drawn.optimum()
    worst = drawn.worst_equilibrium()
    if report.status == "optimal":
        assert drawn.sense * Fraction(report.optimum) >= optimum - drawn.allowance(optimum), seed
        assert drawn.sense * Fraction(report.worst_equilibrium) <= worst + drawn.allowance(worst), seed
    assert report.ratio_lower * (1 - 2 * TIES) <= worst / optimum <= report.ratio_upper * (1 + 2 * TIES), seed


@seed_blocks(360, 12)
def test_small_games_are_solved_exactly_without_a_named_solver(seeds):
    for seed in seeds:
        drawn = DrawnGame(seed)
        for route in ("auto", "native"):
            best = poa.optimum(drawn.game, solver=route)
            assert best.status == "optimal", seed
            assert_true_bound(drawn, best, seed)
            poa.verify(best, drawn.game)
        assert_true_check(drawn, poa.check(drawn.game), seed)


@every_solver
@seed_blocks(60, 12)
def test_a_solvers_bounds_hold_in_games_too_large_to_enumerate(seeds, solver, no_enumeration):
    for seed in seeds:
        drawn = DrawnGame(seed)
        best = poa.solve(poa.build_model("optimum", drawn.game), solver=solver)
        assert_true_bound(drawn, best, seed)
        try:
            report = poa.check(drawn.game, solver=solver)
        except poa.SolverError as error:
            is_numerical = "only within its tolerance" in str(error) or "probably numerical" in str(error)
            if drawn.is_plain or not is_numerical:
                raise
            continue  # near ties can defeat a solver, and then it must say so
        assert_true_check(drawn, report, seed)
        if drawn.is_plain and (drawn.is_whole or solver in FINE_SOLVERS):
            assert best.status == "optimal", seed
            assert report.status == "optimal", seed


@seed_blocks(120, 6)
def test_the_search_alone_closes_no_gap_that_is_open(seeds, no_enumeration):
    for seed in seeds:
        drawn = DrawnGame(seed)
        assert_true_bound(drawn, poa.optimum(drawn.game, solver="native"), seed)
