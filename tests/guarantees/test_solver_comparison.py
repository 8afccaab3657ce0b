"""The experiment on solvers and forms treats them all alike, and says how."""

from fractions import Fraction
from math import factorial
from types import SimpleNamespace

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.marks import every_solver
from helpers.reference_programs import reference_poa
from helpers.solver_answers import scale_solvers_values
from pyomo_poa.formulations import building
from pyomo_poa.formulations.origin import linear_origin
from pyomo_poa.formulations.row_sets import Triples
from pyomo_poa.guarantees import solver_trials
from pyomo_poa.solving import row_generation
from pyomo_poa.solving.interfaces.base import SolverRefusal
from pyomo_poa.solving.session import Session
from pyomo_poa.support import limits


def covering_poa(n):
    """Return the best PoA for covering, by Gairing's closed form."""
    total = Fraction(1, (n - 1) * factorial(n - 1)) + sum(Fraction(1, factorial(i)) for i in range(n))
    return float(1 - 1 / total)


def column(report, name):
    return [row[name] for row in report.rows]


@pytest.fixture
def generating(monkeypatch):
    """At n = 5 the full form, with 51 rows, is past the threshold. The reduced one is not."""
    monkeypatch.setattr(building, "WHOLE_UP_TO", 50)


@pytest.fixture
def clock(monkeypatch):
    """A clock that moves only when a test moves it."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr("pyomo_poa.support.clock.now", lambda: clock.now)
    return clock


def test_the_models_rows_stand_beside_those_that_were_generated(cli_json):
    full, reduced = cli_json("solvers -w power:0.5 -n 80 --solver highs")["rows"]
    assert full["model_rows"] == 12_801
    assert reduced["model_rows"] == 3_399
    assert full["rows"] < 1_000
    assert reduced["rows"] < 1_000


@every_solver
def test_every_form_that_can_generates_rows_once_the_full_form_does(solver, generating):
    report = poa.compare_solvers("coverage", n=5, solvers=[solver])
    assert column(report, "method") == ["generated", "generated", "whole"]
    assert column(report, "value") == pytest.approx([covering_poa(5)] * 3)


def test_a_form_is_treated_the_same_when_it_is_the_only_one(generating):
    report = poa.compare_solvers("coverage", n=5, solvers=["highs"], forms=["reduced"])
    assert column(report, "method") == ["generated"]


@every_solver
def test_whole_gives_the_solver_every_row_at_once(solver, generating, cli_json):
    rows = cli_json(f"solvers -w coverage -n 5 --whole --solver {solver}")["rows"]
    assert [row["rows"] for row in rows] == [51, 24, 13]
    assert [row["solves"] for row in rows] == [1, 1, 1]
    assert [row["value"] for row in rows] == pytest.approx([covering_poa(5)] * 3)


@pytest.mark.parametrize(
    "problem",
    ["-w power:0.5", "-w power:0.5 -m es", "-w coverage -w coverage:2", "--latency polynomial:1 --toll none"],
)
def test_model_rows_is_what_the_whole_model_holds(problem, generating, cli_json):
    generated = cli_json(f"solvers {problem} -n 6 --solver highs")["rows"]
    whole = cli_json(f"solvers {problem} -n 6 --solver highs --whole")["rows"]
    assert generated[0]["rows"] < whole[0]["rows"]
    assert [row["model_rows"] for row in generated] == [row["rows"] for row in whole]


def test_several_sizes_share_one_table(cli_json):
    printed = cli_json("solvers -w coverage -n 2,4,3 --solver highs --solver native --form full")
    assert printed["n"] == [2, 4, 3]
    assert printed["poa"] == pytest.approx([covering_poa(n) for n in (2, 4, 3)])
    assert [row["n"] for row in printed["rows"]] == [2, 2, 4, 4, 3, 3]
    assert [row["value"] for row in printed["rows"]] == pytest.approx(np.repeat(printed["poa"], 2))


def test_one_size_keeps_n_and_poa_as_numbers(cli_json):
    printed = cli_json("solvers -w coverage -n 3 --solver native")
    assert printed["n"] == 3
    assert printed["poa"] == pytest.approx(7 / 11)


@pytest.mark.parametrize("sizes", [range(2, 4), np.array([2, 3]), (2.0, 3.0)])
def test_sizes_may_be_any_sequence(sizes):
    assert poa.compare_solvers("coverage", n=sizes, solvers=["native"]).parameters["n"] == [2, 3]


@pytest.mark.parametrize(
    ("welfare", "sizes", "message"),
    [
        ("coverage", [], "empty"),
        ("coverage", [3, 0], "at least 1"),
        ("coverage", [3, 4.5], "whole number"),
        ("power:x", [4, 3], "power"),
        ([1, -1], None, r"w\(2\)"),
    ],
)
def test_bad_input_is_an_error_and_not_a_row(welfare, sizes, message):
    with pytest.raises(poa.InputError, match=message):
        poa.compare_solvers(welfare, n=sizes, solvers=["native"])


def test_no_solver_starts_from_the_rows_of_the_proof(generating, monkeypatch):
    monkeypatch.setattr(Triples, "binding", lambda *_: pytest.fail("a solver got a hint"))
    auto, highs = poa.compare_solvers("coverage", n=5, solvers=["auto", "highs"], forms=["full"]).rows
    assert auto["rows"] == highs["rows"]
    assert auto["solves"] == highs["solves"]


def test_the_first_row_does_not_pay_for_first_calls(clock, monkeypatch):
    seen = set()

    def slow_at_first(function, key):
        def call(*arguments, **keywords):
            clock.now += 1
            if key(*arguments) not in seen:
                seen.add(key(*arguments))
                clock.now += 100
            return function(*arguments, **keywords)

        return call

    monkeypatch.setattr(
        building, "model_of", slow_at_first(building.model_of, lambda program_key: program_key)
    )
    monkeypatch.setattr(Session, "solve", slow_at_first(Session.solve, lambda *_: "solver"))
    for problem in (
        [1, 1, 1],
        [[1, 1, 1], [1, 2, 2], [1, 2, 3]],
        poa.congestion_problem("polynomial:1", n=3),
    ):
        report = poa.compare_solvers(problem, solvers=["highs"])
        assert set(column(report, "build_seconds")) == {1}
        assert set(column(report, "solve_seconds")) == {1}


def test_adding_generated_rows_counts_as_solving(clock, generating, monkeypatch):
    def slow_add_rows(*arguments):
        clock.now += 1
        return building.add_rows(*arguments)

    monkeypatch.setattr(row_generation, "add_rows", slow_add_rows)
    (row,) = poa.compare_solvers("power:0.5", "es", n=5, solvers=["highs"], forms=["full"]).rows
    assert row["solve_seconds"] == row["solves"]


@every_solver
def test_a_retry_on_the_rescaled_model_is_shown_and_billed(solver, clock, monkeypatch):
    honest_solve = Session.solve

    def wrong_unless_scaled(session, instance, **options):
        clock.now += 1
        run = honest_solve(session, instance, **options)
        if linear_origin(instance).magnitudes is None:
            instance.mu.value *= 2
        return run

    monkeypatch.setattr(Session, "solve", wrong_unless_scaled)
    (row,) = poa.compare_solvers([1, 2, 2], solvers=[solver], forms=["full"]).rows
    assert row["value"] == pytest.approx(reference_poa([1, 2, 2]))
    assert row["scaled"] is True
    assert row["solves"] == 2
    assert row["solve_seconds"] == 2
    assert "retry on the rescaled model" in row["message"]
    assert "failed the check" in row["message"]


def test_a_model_past_the_limit_is_a_row(cli_json, monkeypatch):
    monkeypatch.setattr(limits, "MODEL_ROWS", 100)
    small, large = cli_json("solvers -w coverage -n 3,8 --whole --solver highs --form full")["rows"]
    assert small["status"] == "optimal"
    assert large["status"] == "failed"
    assert "129, past the limit" in large["message"]


@pytest.mark.parametrize("sizes", [[3, limits.VALUES + 1], limits.VALUES + 1])
def test_a_size_past_every_limit_is_a_row(sizes):
    report = poa.compare_solvers("coverage", n=sizes, solvers=["highs"])
    assert report.rows[-1]["status"] == "failed"
    assert "past the limit" in report.rows[-1]["message"]


def test_a_solver_that_refuses_the_model_still_shows_its_size(monkeypatch):
    def refuse(*_, **__):
        raise SolverRefusal("the model is too large for the licence")

    monkeypatch.setattr(Session, "solve", refuse)
    (row,) = poa.compare_solvers([1, 2, 2], solvers=["highs"], forms=["full"]).rows
    assert row["status"] == "failed"
    assert row["value"] is None
    assert row["model_rows"] == 19
    assert row["message"] == "the model is too large for the licence"


def test_a_row_says_when_no_solver_ran(monkeypatch):
    monkeypatch.setattr(solver_trials, "make_attempts", lambda *_, **__: [])
    (row,) = poa.compare_solvers([1, 1], [0, 1], solvers=["highs"], forms=["full"]).rows
    assert row["value"] == 0
    assert row["solve_seconds"] is None
    assert "no solver ran" in row["message"]


def test_the_reduced_design_says_when_it_falls_short():
    highs, native = poa.compare_solvers([1, 2, 2], solvers=["highs", "native"], forms=["reduced"]).rows
    assert highs["value"] == pytest.approx(0.8)
    assert highs["message"] == "this form does not reach the best PoA"
    assert native["status"] == "failed"


def test_the_experiment_shows_a_solvers_own_error(monkeypatch):
    scale_solvers_values(monkeypatch, 1 + 5e-7)
    (row,) = poa.compare_solvers([1, 2, 2], solvers=["highs"], forms=["full"]).rows
    assert row["error"] == pytest.approx(9 / 11 * 5e-7, rel=1e-3)


def test_the_experiment_turns_a_failure_into_a_row():
    frame = poa.compare_solvers("coverage", n=5, solvers=["no-such", "highs"]).to_frame()
    assert frame["status"].tolist() == ["failed"] * 3 + ["optimal"] * 3
    assert frame["rows"].tolist()[3:] == [51, 15 + 9, 12 + 1]
    assert frame["value"].tolist()[3:] == pytest.approx([55 / 87] * 3)
