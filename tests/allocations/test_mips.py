"""The MIPs on games at the edge of a solver's tolerances."""

import pyomo.environ as pyo
import pytest
from support import near_tie_game, seed_blocks

import pyomo_poa as poa
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import SolverRun


def pick_one(values, pools, w, f):
    agents = {f"p{i}": {"actions": [[r] * (r != "-") for r in pool]} for i, pool in enumerate(pools)}
    return poa.Game(values, agents, w, f)


SPREAD = pick_one({"a": 3, "c": 1, **dict.fromkeys("bde", 1e7)}, ["bdc", "ba", "edb"], "power:2", "es")
NEAR = pick_one(
    {"a": 1e6, "b": 1e6, "c": 1e6 + 1, "d": 2}, ["a-", "db", "bd", "a"], [3, 2, 4, 4], [2, 0, 3, -1]
)


def test_a_wide_spread_and_a_near_tie(solver):
    assert poa.check(SPREAD, method="mip", solver=solver).ratio == pytest.approx(0.555556, abs=1e-6)
    assert poa.check(NEAR, method="mip", solver=solver).worst_equilibrium == 5_000_006
    assert poa.solve(poa.build_model("worst-equilibrium", NEAR), solver=solver).welfare == 5_000_006


def settles(seed, solver):
    """Whether the MIPs give an answer. If they do, it must be that of enumeration."""
    game = near_tie_game(seed)
    try:
        found = poa.check(game, method="mip", solver=solver)
    except poa.SolverError as error:
        assert solver in str(error)
        assert "infeasible" not in str(error)
        return False
    expected = poa.check(game, method="enumeration")
    figures = [(check.optimum, check.worst_equilibrium) for check in (found, expected)]
    assert found.status != "optimal" or figures[0] == pytest.approx(figures[1], rel=1e-9, abs=0), seed
    return found.status == "optimal"


@seed_blocks(2000, 50)
def test_2000_games_on_highs(seeds):
    assert [seed for seed in seeds if not settles(seed, "highs")] == []


@seed_blocks(200, 10)
def test_the_other_solvers_are_right_or_say_so(seeds, solver):
    assert sum(not settles(seed, solver) for seed in seeds) <= 1


def test_a_game_is_never_called_infeasible(monkeypatch):
    monkeypatch.setattr(
        Session, "solve", lambda *_, **__: SolverRun("highs", poa.Status.INFEASIBLE, "", None)
    )
    with pytest.raises(poa.SolverError, match="cannot tell") as error:
        poa.check(NEAR, method="mip")
    assert "infeasible" not in str(error.value)


def test_a_near_tie_from_your_own_solve_is_not_passed_off_as_an_equilibrium():
    game = pick_one({"a": 1, "b": 1 - 1e-8}, ["ab"], "coverage", "es")
    instance = poa.build_model("worst-equilibrium", game)
    instance.pick[1, 1].fix(0)
    with pytest.raises(poa.SolverError, match="only nearly an equilibrium"):
        poa.answer(instance, pyo.SolverFactory("highs").solve(instance))
