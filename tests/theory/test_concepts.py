import pytest

import pyomo_poa as poa


def test_an_epsilon_of_0_changes_nothing():
    for verb, arguments in ((poa.design, ()), (poa.evaluate, ([1, 1, -1],)), (poa.design_tolls, ())):
        assert verb([1, 2, 2], *arguments, epsilon=0).to_dict() == verb([1, 2, 2], *arguments).to_dict()


def test_a_result_names_its_concept_everywhere(cli, cli_json, folder):
    for flags, concept in (("--epsilon 0.1", "epsilon-equilibri"), ("--concept one-round", "one-round")):
        for verb in ("evaluate -m es", "design", "compare"):
            line = f"{verb} -w 1,2,2 {flags}"
            assert concept in cli(line, "-o", "r.csv").out
            assert concept in (folder / "r.csv").read_text()
            assert concept in cli_json(line)["concept"]
        assert (
            cli(f"design -w 1,2,2 {flags} -o r.csv").status
            == cli(f"design -w 1,2,2 {flags} -o r.json").status
            == 0
        )
        assert concept in cli("verify r.json").out
        assert cli_json("evaluate r.json")["poa"] == cli_json("evaluate r.csv")["poa"]
        assert concept in cli(f"export evaluate -w 1,2,2 -m es {flags} -o m.lp").out
    assert poa.sweep("coverage", n=[3], epsilon=0.1)["epsilon"].tolist() == [0.1] * 3
    assert poa.compare("coverage", n=20, epsilon=0.1).results["optimal"].poa == pytest.approx(
        0.597110, abs=1e-6
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("design -w 1,2 --epsilon -0.1", "--epsilon: -0.1 is negative"),
        ("evaluate -w 1,2 -m 1,-1 --epsilon 0.1", "f(2) must not be negative"),
        ("tolls evaluate --latency 1,2 --toll 0,-3 --epsilon 0.1", "f(2) must not be negative"),
        ("design -w coverage -n 5 --concept one-round --min-poa 0.7", "above the best PoA"),
        ("design -w 1,1,3 --concept one-round --min-poa 0.599", "never rises"),
        ("design -w 1,2 --min-poa 0.5", "goes with --concept one-round"),
        ("design -w 1,2 --concept one-round --epsilon 0.1", "does not go with"),
        ("design -w 1,2 --concept one-round --solver native", "native solver"),
        ("design -w 1,2 --concept one-round --exact", "--exact does not go with"),
        ("evaluate -w 1,2 -w 1,1 -m es --concept one-round", "one welfare basis"),
        ("evaluate -w 1,2 -m es --epsilon 0.1 --form reduced", "unknown form"),
        ("evaluate -w coverage -n 201 -m es --concept one-round", "past the limit of 200"),
        ("export evaluate -w coverage -n 12 -m es --concept one-round -o m.lp", "past the limit"),
        ("worst-case --latency 1,2 --concept one-round", "one welfare basis"),
        ("game check data/game.json -m es --concept coarse-correlated --epsilon 1", "does not go with"),
        ("game equilibrium data/game.json -m es --dynamics one-round --temperature 2", "log-linear"),
    ],
)
def test_refusals(line, message, cli):
    done = cli(line)
    assert (done.status, message in done.err) == (2, True), done.err
