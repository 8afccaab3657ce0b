"""The MIPs on games at the edge of a solver's tolerances."""

import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.seeded_games import near_tie_game


def game_of_single_picks(values, pools, w, f):
    """Return a game in which each agent picks one letter of its pool. A dash stands for no resource."""
    agents = {}
    for number, pool in enumerate(pools):
        actions = [list(letter.strip("-")) for letter in pool]
        agents[f"p{number}"] = {"actions": actions}
    return poa.Game(values, agents, w, f)


def test_values_over_seven_decades_give_the_true_ratio(solver):
    values = {"a": 3, "c": 1, "b": 1e7, "d": 1e7, "e": 1e7}
    game = game_of_single_picks(values, ["bdc", "ba", "edb"], "power:2", "es")
    assert poa.check(game, method="mip", solver=solver).ratio == pytest.approx(0.555556, abs=1e-6)


NEAR_TIE = game_of_single_picks(
    {"a": 1e6, "b": 1e6, "c": 1e6 + 1, "d": 2}, ["a-", "db", "bd", "a"], w=[3, 2, 4, 4], f=[2, 0, 3, -1]
)


def test_check_cuts_off_a_near_tie(solver):
    assert poa.check(NEAR_TIE, method="mip", solver=solver).worst_equilibrium == 5_000_006


def test_solve_cuts_off_a_near_tie(solver):
    instance = poa.build_model("worst-equilibrium", NEAR_TIE)
    assert poa.solve(instance, solver=solver).welfare == 5_000_006


def mips_settle_game(seed, solver):
    """Return whether the MIPs give an answer. If they do, it must be that of enumeration."""
    game = near_tie_game(seed)
    try:
        report = poa.check(game, method="mip", solver=solver)
    except poa.SolverError as error:
        assert solver in str(error).lower()
        assert "infeasible" not in str(error)
        return False
    if report.status != "optimal":
        return False
    expected = poa.check(game, method="enumeration")
    assert report.optimum == pytest.approx(expected.optimum, rel=1e-9, abs=0), seed
    assert report.worst_equilibrium == pytest.approx(expected.worst_equilibrium, rel=1e-9, abs=0), seed
    return True


@seed_blocks(2000, 50)
def test_highs_settles_2000_games_with_near_ties(seeds):
    assert [seed for seed in seeds if not mips_settle_game(seed, "highs")] == []


@seed_blocks(200, 10)
def test_the_other_solvers_are_right_or_say_so(seeds, solver):
    unsettled_seeds = [seed for seed in seeds if not mips_settle_game(seed, solver)]
    assert len(unsettled_seeds) <= 1
