"""The search for the optimum and the MIP after it, when a limit, a fault or Ctrl-C stops them."""

import json

import pytest

import pyomo_poa as poa
from helpers.example_games import detection_game
from helpers.seeded_games import hard_covering
from pyomo_poa.allocations import optimum_search, timed_mips
from pyomo_poa.games.search.lagrangian import LagrangianBound
from pyomo_poa.solving.interfaces.highs import Highs


def test_a_mip_whose_bound_the_search_refutes_is_ignored(monkeypatch):
    game = detection_game()
    poor_choice = game.choice(dict.fromkeys(game.agents, 0))
    false_answer = timed_mips.MipAnswer(poor_choice, bound=1.0, status=poa.Status.OPTIMAL, solver="highs")
    monkeypatch.setattr(timed_mips, "solve_mip", lambda *_, **__: false_answer)
    best = poa.optimum(game)
    assert best.status == "feasible"
    assert best.bound == best.price_bound
    assert best.welfare > 25


def test_the_search_stands_in_for_a_mip_that_fails_unless_a_solver_is_named(monkeypatch):
    def fail(*_, **__):
        raise poa.SolverError("it broke")

    monkeypatch.setattr(timed_mips, "solve_mip", fail)
    game = detection_game()
    assert poa.optimum(game).notes == (
        "this result is from the search alone, since the MIP failed: it broke.",
    )
    with pytest.raises(poa.SolverError, match="it broke"):
        poa.optimum(game, solver="highs")


@pytest.mark.parametrize(("owner", "method"), [(LagrangianBound, "step"), (Highs, "run")])
def test_ctrl_c_prints_the_best_so_far(cli, monkeypatch, owner, method):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    poa.save(detection_game(), "g.json")
    monkeypatch.setattr(owner, method, interrupt)
    done = cli("game optimum g.json --json -o best.json")
    assert done.status == 1
    assert json.loads(done.out)["status"] == "feasible"
    poa.verify("best.json", detection_game())


def crowded_roads(drivers):
    """Return a game whose relaxation spreads two cyclists evenly over four roads, as no allocation does."""
    agents = {
        "x": {"actions": [["a", "b"], ["c", "d"]]},
        "y": {"actions": [["a", "c"], ["b", "d"]]},
        "driver": {"count": drivers, "actions": [["a", "b", "c", "d"]]},
    }
    return poa.Game(dict.fromkeys("abcd", 1), agents, latency="coefficients:0,1")


def test_a_mip_with_very_many_loads_is_left_out_unless_a_solver_is_named(monkeypatch):
    monkeypatch.setattr(optimum_search, "_MANY_LEVELS", 300)
    assert poa.optimum(crowded_roads(71)).solver == "highs"

    game = crowded_roads(77)
    searched = poa.optimum(game)
    solved = poa.optimum(game, solver="highs")
    assert searched.status == "feasible"
    assert "name a solver" in searched.notes[0]
    assert solved.status == "optimal"
    assert searched.bound < solved.cost <= searched.cost


def record_mip_entries(monkeypatch):
    """Return a list that gets the size of each MIP, in place of solving it."""
    sizes = []
    monkeypatch.setattr(optimum_search, "solve_mip_in_time", lambda *_, entries, **__: sizes.append(entries))
    return sizes


def test_the_size_of_a_mip_counts_its_loads(monkeypatch):
    sizes = record_mip_entries(monkeypatch)
    poa.optimum(crowded_roads(5000))
    assert sizes[0] > timed_mips._IN_PROCESS_UP_TO  # so a time limit is kept, in a child process


@pytest.mark.parametrize(("solver", "mip_count"), [("auto", 0), ("highs", 1)])
def test_a_mip_too_large_for_the_time_is_left_out_unless_a_solver_is_named(solver, mip_count, monkeypatch):
    sizes = record_mip_entries(monkeypatch)
    monkeypatch.setattr(optimum_search, "_ENTRIES_PER_SECOND", 1)
    monkeypatch.setattr(optimum_search, "_use_time_left", lambda _: None)
    poa.optimum(crowded_roads(100), solver=solver, time_limit=100)
    assert len(sizes) == mip_count


def test_a_resource_too_small_for_the_solver_is_still_taken():
    agents = {"x": {"actions": [["big"]]}, "y": {"actions": [[], ["dust"]]}}
    game = poa.Game({"big": 1, "dust": 1e-14}, agents, "coverage")
    assert poa.optimum(game).allocation["y"] == ["dust"]


def assert_an_allocation_and_a_true_bound(game, best):
    game.choice(best.allocation)  # which refuses anything but an allocation of this game
    covered = set().union(*best.allocation.values())
    assert best.welfare == len(covered)
    assert best.welfare <= best.bound <= 400


def test_a_limit_that_is_up_at_once_gives_an_allocation_and_a_true_bound(solver, hasty_clock):
    game = hard_covering(35)
    best = poa.optimum(game, solver=solver, time_limit=60)
    assert best.status == "time_limit"
    assert best.welfare < 380 < best.bound  # the linear relaxation covers nearly everything
    assert_an_allocation_and_a_true_bound(game, best)


@pytest.mark.long
def test_wherever_a_limit_stops_a_solver_there_is_an_allocation_and_a_true_bound(solver):
    game = hard_covering(35)
    best = poa.optimum(game, solver=solver, time_limit=3)
    if best.bound == best.welfare:
        assert best.status == "optimal"
    else:
        assert best.status == "time_limit"
    assert best.bound >= poa.equilibrium(game, "mc", dynamics="log-linear").welfare
    assert_an_allocation_and_a_true_bound(game, best)


def test_an_allowed_gap_is_not_called_optimal():
    best = poa.optimum(hard_covering(35), solver_options={"mip_rel_gap": 0.9})
    assert best.status == "feasible"
    assert best.bound > best.welfare


def test_a_caching_game_of_the_papers_size_is_solved_and_bounds_its_equilibrium():
    game = poa.caching_study(1).game(0)
    best = poa.optimum(game)
    assert best.status == "optimal"
    assert best.bound == best.welfare

    end = poa.equilibrium(game, "optimal")
    assert end.guarantee * best.welfare < end.welfare <= best.welfare
    assert end.history[-1] == end.history[-2] == end.welfare
    assert end.round_bound == 100**2 * 1000 * 10
