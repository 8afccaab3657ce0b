"""A refusal at a limit names a path that works. Each test triggers one, and then follows the advice."""

import pytest

import pyomo_poa as poa
from pyomo_poa.support import limits

PAST_EPSILON = limits.EPSILON_DESIGN_AGENTS + 1
PAST_ONE_ROUND = limits.ONE_ROUND_AGENTS + 1
PAST_SOLVERS = limits.ROW_GENERATION + 1
PAST_WORST_CASE = limits.WORST_CASE + 1
PAST_WHOLE_MODEL = 708

EQUILIBRIUM_INSTEAD = "`evaluate` and `design` give the PoA at equilibrium for a larger n"
NATIVE_DESIGN = "use `design` (or `tolls design`) with --solver native"
NATIVE_EVALUATION = "use `evaluate` (or `tolls evaluate`) with --solver native"


@pytest.mark.parametrize(
    ("refused", "advice", "advised"),
    [
        (
            f"design -w coverage -n {limits.EXACT_DESIGN + 1} --exact",
            "leave --exact out",
            [f"design -w coverage -n {limits.EXACT_DESIGN + 1}"],
        ),
        (
            f"evaluate -w coverage -m es -n {limits.EXACT_ONE_ROUND + 1} --concept one-round --exact",
            "leave --exact out",
            [f"evaluate -w coverage -m es -n {limits.EXACT_ONE_ROUND + 1} --concept one-round"],
        ),
        (
            f"design -w coverage -n {PAST_EPSILON} --epsilon 0.1",
            "design without --epsilon, and then evaluate the result with --epsilon",
            [f"design -w coverage -n {PAST_EPSILON} -o f.json", "evaluate f.json --epsilon 0.1"],
        ),
        (
            f"evaluate -w coverage -m optimal -n {PAST_EPSILON} --epsilon 0.1",
            "design without --epsilon, and then evaluate the result with --epsilon",
            [],  # as above
        ),
        (f"design -w coverage -n {limits.VALUES + 1}", "use a smaller -n", ["design -w coverage -n 10"]),
        (
            f"evaluate -w coverage -m es -n {PAST_ONE_ROUND} --concept one-round",
            EQUILIBRIUM_INSTEAD,
            [f"evaluate -w coverage -m es -n {PAST_ONE_ROUND}"],
        ),
        (
            f"trade-off -w coverage -n {PAST_ONE_ROUND}",
            EQUILIBRIUM_INSTEAD,
            [f"design -w coverage -n {PAST_ONE_ROUND}"],
        ),
        (
            f"design -w coverage -n {PAST_SOLVERS} --solver highs",
            NATIVE_DESIGN,
            [f"design -w coverage -n {PAST_SOLVERS} --solver native"],
        ),
        (
            f"design -w coverage:2 -n {PAST_SOLVERS} --form reduced --solver highs",
            f"{NATIVE_DESIGN} and --form full",
            [f"design -w coverage:2 -n {PAST_SOLVERS} --form full --solver native"],
        ),
        (
            f"tolls evaluate --latency power:1 -n {PAST_SOLVERS} --solver highs",
            NATIVE_EVALUATION,
            [f"tolls evaluate --latency power:1 -n {PAST_SOLVERS} --solver native"],
        ),
        (
            f"evaluate -w coverage -m es -n {PAST_WHOLE_MODEL} --form primal --solver highs",
            NATIVE_EVALUATION,
            [f"evaluate -w coverage -m es -n {PAST_WHOLE_MODEL} --form primal --solver native"],
        ),
        (
            f"export design -w coverage -n {PAST_WHOLE_MODEL} -o m.lp",
            "use a smaller -n, or another --form if the basis allows one",
            [f"export design -w coverage -n {PAST_WHOLE_MODEL} --form covering -o m.lp"],
        ),
        (
            "export design --latency polynomial:3 -n 400 -o m.lp",
            "use a smaller -n. To solve",
            ["export design --latency polynomial:3 -n 4 -o m.lp"],
        ),
        (
            f"export design -w coverage -n {PAST_WHOLE_MODEL} -o m.lp",
            NATIVE_DESIGN,
            [f"design -w coverage -n {PAST_WHOLE_MODEL} --solver native"],
        ),
        (
            f"export constant-tolls --latency power:1 -n {PAST_WHOLE_MODEL} -o m.lp",
            NATIVE_DESIGN,
            [f"tolls design --constant --latency power:1 -n {PAST_WHOLE_MODEL} --solver native"],
        ),
        (
            "export one-round-evaluate -w coverage -m es -n 10 -o m.lp",
            NATIVE_EVALUATION,
            ["evaluate -w coverage -m es -n 10 --concept one-round --solver native"],
        ),
        (
            f"worst-case -w coverage -m es -n {PAST_WORST_CASE}",
            "`evaluate` (or `tolls evaluate`) gives the PoA and its proof",
            [f"evaluate -w coverage -m es -n {PAST_WORST_CASE} -o r.json", "verify r.json"],
        ),
        (
            "sweep -w power -n 2 --values 0:1:0.000001",
            "use a larger step",
            ["sweep -w power -n 2 --values 0:1:0.5"],
        ),
    ],
)
def test_the_advice_of_a_refused_command_works(refused, advice, advised, cli):
    done = cli(refused)
    assert done.status == 2
    assert "past the limit" in done.err
    assert advice in done.err
    for line in advised:
        assert cli(line).status == 0


def test_the_messages_of_solvers_name_flags_on_the_command_line(cli):
    printed = cli(
        f"solvers -w coverage -n {PAST_WHOLE_MODEL},{PAST_SOLVERS} --solver highs --form full --whole"
    ).out
    assert printed.count("leave --whole out") == 1  # which would not help at the larger size
    assert NATIVE_DESIGN in printed
    assert "solver=" not in printed


def test_a_large_design_under_constraints_is_told_to_drop_them():
    with pytest.raises(poa.InputError, match='`solver="native"`, and with no added constraints'):
        poa.design("coverage", n=PAST_SOLVERS, constraints=lambda m: m.f[2] <= m.f[1])
    assert poa.design("coverage", n=PAST_SOLVERS, solver="native").poa == pytest.approx(0.632, abs=1e-3)


def test_a_model_file_for_one_round_points_to_evaluate(cli, folder):
    ones = " ".join(f"{j} 1" for j in range(1, 11))
    (folder / "p.dat").write_text(f"param n := 10; param w := {ones}; param f := {ones};")
    refused = cli("export --model models/one_round_evaluate.py p.dat -o m.lp")
    assert "past the limit" in refused.err
    assert "use `evaluate` with --concept one-round" in refused.err
    assert cli("evaluate p.dat --concept one-round").status == 0


def test_a_data_file_with_too_many_values_names_its_sizes(cli, folder):
    (folder / "p.dat").write_text(f"param n := {limits.VALUES}; param m := 2; param w default 1;")
    assert "use a smaller n or m" in cli("design p.dat").err
    (folder / "p.dat").write_text("param n := 3; param m := 2; param w default 1;")
    assert cli("design p.dat").status == 0


def test_a_number_that_is_too_long_is_to_be_rounded(cli):
    assert "round it to fewer digits" in cli(f"design -w 1,1.{'3' * limits.DIGITS}").err
    assert cli("design -w 1,1.333").status == 0
