import pytest

import pyomo_poa as poa

each_concept = pytest.mark.parametrize(
    ("flags", "concept_stem"),
    [
        ("--epsilon 0.1", "epsilon-equilibri"),  # which ends in -um or in -a
        ("--concept one-round", "one-round"),
    ],
)


@pytest.mark.parametrize(
    ("verb", "arguments"), [(poa.design, ()), (poa.evaluate, ([1, 1, -1],)), (poa.design_tolls, ())]
)
def test_an_epsilon_of_0_changes_nothing(verb, arguments):
    assert verb([1, 2, 2], *arguments, epsilon=0).to_dict() == verb([1, 2, 2], *arguments).to_dict()


@each_concept
@pytest.mark.parametrize("verb", ["evaluate -m es", "design", "compare"])
def test_text_csv_and_json_name_the_concept(verb, flags, concept_stem, cli, cli_json, folder):
    line = f"{verb} -w 1,2,2 {flags}"
    assert concept_stem in cli(line, "-o", "r.csv").out
    assert concept_stem in (folder / "r.csv").read_text()
    assert concept_stem in cli_json(line)["concept"]


@each_concept
def test_a_saved_design_keeps_its_concept(flags, concept_stem, cli, cli_json):
    assert cli(f"design -w 1,2,2 {flags} -o r.csv").status == 0
    assert cli(f"design -w 1,2,2 {flags} -o r.json").status == 0
    assert concept_stem in cli("verify r.json").out
    assert cli_json("evaluate r.json")["poa"] == cli_json("evaluate r.csv")["poa"]


@each_concept
def test_an_export_names_the_concept(flags, concept_stem, cli):
    assert concept_stem in cli(f"export evaluate -w 1,2,2 -m es {flags} -o m.lp").out


def test_a_sweep_has_a_column_for_epsilon():
    assert poa.sweep("coverage", n=[3], epsilon=0.1)["epsilon"].tolist() == [0.1] * 3


def test_a_comparison_designs_its_optimal_mechanism_for_epsilon():
    comparison = poa.compare("coverage", n=20, epsilon=0.1)
    assert comparison.results["optimal"].poa == pytest.approx(0.597110, abs=1e-6)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("design -w 1,2 --epsilon -0.1", "--epsilon: -0.1 is negative"),
        ("evaluate -w 1,2 -m 1,-1 --epsilon 0.1", "f(2) must not be negative"),
        ("tolls evaluate --latency 1,2 --toll 0,-3 --epsilon 0.1", "f(2) must not be negative"),
        ("design -w coverage -n 5 --concept one-round --min-poa 0.7", "above the best PoA"),
        ("design -w 1,1,3 --concept one-round --min-poa 0.599", "no non-increasing mechanism"),
        ("design -w 1,2 --min-poa 0.5", "goes with --concept one-round"),
        ("design -w 1,2 --concept one-round --epsilon 0.1", "does not go with"),
        ("design -w 1,2 --concept one-round --solver native", "native solver"),
        ("design -w 1,2 --concept one-round --exact", "floating point only; leave --exact out"),
        ("evaluate -w 1,2 -w 1,1 -m es --concept one-round", "one welfare basis"),
        ("evaluate -w 1,2 -m es --epsilon 0.1 --form reduced", "unknown form"),
        ("evaluate -w coverage -n 201 -m es --concept one-round", "past the limit of 200"),
        ("export evaluate -w coverage -n 12 -m es --concept one-round -o m.lp", "past the limit"),
        ("worst-case --latency 1,2 --concept one-round", "one welfare basis"),
        ("game check data/game.json -m es --concept coarse-correlated --epsilon 1", "does not go with"),
        ("game equilibrium data/game.json -m es --dynamics one-round --temperature 2", "log-linear"),
    ],
)
def test_what_a_concept_cannot_do_is_refused_with_the_cause(line, message, cli):
    done = cli(line)
    assert done.status == 2, done.err
    assert message in done.err
