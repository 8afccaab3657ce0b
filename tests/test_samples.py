"""Every file that a release wrote opens whole."""

import json
import shutil
from fractions import Fraction

import highspy
import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from pyomo_poa.games.builders.allocation_files import read_allocation

SAMPLES_V2 = ROOT / "tests/samples/v2"


GAMES = ["game_bases.json", "game_congestion.json", "game_cover.json", "game_tolls.json"]
GAME_OF_ALLOCATION = {
    "equilibrium_bases.json": "game_bases.json",
    "equilibrium_congestion.json": "game_congestion.json",
    "equilibrium_cover.csv": "game_cover.json",
    "equilibrium_cover.json": "game_cover.json",
    "equilibrium_learning.json": "game_bases.json",
    "equilibrium_one_round.json": "game_cover.json",
    "optimum_bases.json": "game_bases.json",
    "optimum_congestion.json": "game_congestion.json",
    "optimum_cover.csv": "game_cover.json",
    "optimum_cover.json": "game_cover.json",
    "optimum_cover_basis.json": "game_cover.json",
    "optimum_cover_native.json": "game_cover.json",
}
GUARANTEES = [
    "design_reduced.json",
    "epsilon_design.csv",
    "epsilon_design.json",
    "epsilon_design_exact.json",
    "epsilon_evaluate.json",
    "epsilon_tolls_constant.json",
    "epsilon_tolls_design.json",
    "epsilon_tolls_evaluate.json",
    "one_round_design.csv",
    "one_round_design.json",
    "one_round_evaluate.json",
    "one_round_evaluate_exact.csv",
    "one_round_evaluate_exact.json",
    "tolls.json",
]
COMMAND_OF_REPORT = {
    "check_congestion.csv": "game check data/braess.json --toll none",
    "check_congestion.json": "game check data/braess.json --toll none",
    "check_correlated.json": "game check data/search.json -m mc --concept coarse-correlated",
    "check_epsilon.json": "game check data/search.json -m mc --epsilon 0.1",
    "compare_one_round.json": "compare -w coverage -n 4 --concept one-round",
    "game_compare.csv": "game compare game_cover.json --starts 3",
    "game_compare.json": "game compare game_cover.json --starts 3",
    "solvers.csv": "solvers -w 1,2,2 --solver highs --form full",
    "solvers.json": "solvers -w 1,2,2 --solver highs --form full",
    "trade_off.csv": "trade-off -w coverage -n 4 --points 3",
    "trade_off.json": "trade-off -w coverage -n 4 --points 3",
}
NORMAL_FORM = "game_cover.nfg"


def json_of(name):
    """Return the JSON sample of this name, or that which was written with this CSV sample."""
    return json.loads((SAMPLES_V2 / name).with_suffix(".json").read_text())


def key_paths(node):
    """Return the path to each key in a JSON document."""
    paths = set()
    if isinstance(node, list):
        for item in node:
            paths |= key_paths(item)
    if isinstance(node, dict):
        for key, value in node.items():
            paths.add((key,))
            paths |= {(key, *path) for path in key_paths(value)}
    return paths


def test_every_sample_but_the_checkpoints_is_listed_here():
    files = {path.name for path in SAMPLES_V2.iterdir() if path.is_file()}
    assert files == {*GAMES, *GAME_OF_ALLOCATION, *GUARANTEES, *COMMAND_OF_REPORT, NORMAL_FORM}


@pytest.mark.parametrize("name", GAMES)
def test_a_game_is_written_again_as_it_was_stored(name):
    assert poa.read_game(SAMPLES_V2 / name).to_dict() == json_of(name)


def test_the_stored_worst_case_of_marginal_cost_tolls_attains_their_poa():
    checked = poa.check(poa.read_game(SAMPLES_V2 / "game_tolls.json"))
    assert checked.ratio == pytest.approx(poa.evaluate_tolls("polynomial:1", "marginal-cost", n=3).poa)


@pytest.mark.parametrize("name", GAME_OF_ALLOCATION)
def test_an_allocation_opens(name):
    game = poa.read_game(SAMPLES_V2 / GAME_OF_ALLOCATION[name])
    assert read_allocation(SAMPLES_V2 / name, game) == json_of(name)["allocation"]


@pytest.mark.parametrize("name", [name for name in GAME_OF_ALLOCATION if name.startswith("optimum")])
def test_a_stored_game_has_its_stored_optimum(name):
    stored = json_of(name)
    best = poa.optimum(poa.read_game(SAMPLES_V2 / GAME_OF_ALLOCATION[name]), welfare=stored.get("basis"))
    assert (best.welfare, best.cost) == pytest.approx((stored.get("welfare"), stored.get("cost")))


@pytest.mark.parametrize("name", [*GUARANTEES, *GAME_OF_ALLOCATION])
def test_a_result_opens_with_every_key(name):
    path = (SAMPLES_V2 / name).with_suffix(".json")
    assert poa.read_result(path) == json_of(name)


@pytest.mark.parametrize("name", GUARANTEES)
def test_a_result_opens_as_a_problem_with_the_stored_guarantee(name):
    stored = json_of(name)
    problem = poa.read_problem(SAMPLES_V2 / name)
    if "latency" in stored:
        result = poa.evaluate_tolls(problem, epsilon=stored["epsilon"], solver="native")
    else:
        result = poa.evaluate(problem, concept=stored["concept"], epsilon=stored["epsilon"], solver="native")
    assert result.poa == pytest.approx(stored["poa"], rel=1e-8)


@pytest.mark.parametrize("name", GUARANTEES)
def test_a_result_opens_as_a_mechanism_or_as_tolls(name):
    stored = json_of(name)
    if "tolls" in stored:
        assert np.array_equal(poa.read_tolls(SAMPLES_V2 / name), stored["tolls"])
    else:
        assert np.array_equal(poa.read_mechanism(SAMPLES_V2 / name), stored["mechanism"])


@pytest.mark.parametrize("name", ["one_round_evaluate_exact.csv", "one_round_evaluate_exact.json"])
def test_an_exact_result_opens_in_fractions(name):
    assert poa.evaluate(SAMPLES_V2 / name, concept="one-round", exact=True).poa_exact == Fraction(7, 17)


@pytest.mark.parametrize("name", COMMAND_OF_REPORT)
def test_a_report_keeps_its_keys_or_columns(name, cli, folder):
    (folder / "game_cover.json").write_bytes((SAMPLES_V2 / "game_cover.json").read_bytes())
    assert cli(COMMAND_OF_REPORT[name], "-o", name).status == 0
    if name.endswith(".csv"):
        assert set(pd.read_csv(SAMPLES_V2 / name).columns) <= set(pd.read_csv(folder / name).columns)
    else:
        assert key_paths(json_of(name)) <= key_paths(json.loads((folder / name).read_text()))


def test_the_normal_form_is_written_again_as_it_was_stored(tmp_path):
    game = poa.read_game(SAMPLES_V2 / "game_cover.json")
    poa.export(game, tmp_path / NORMAL_FORM, mechanism="es")
    assert (tmp_path / NORMAL_FORM).read_text() == (SAMPLES_V2 / NORMAL_FORM).read_text()


SAMPLES_V1 = ROOT / "tests/samples/v1"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("design", 9 / 11),
        ("design_exact", 9 / 11),
        ("evaluate", 1 / 4),
        ("bases", 7 / 11),
        ("tolls", 21 / 11),
        ("constant", 2),
    ],
)
def test_a_result_of_release_1_opens(name, expected):
    poa.verify(poa.read_result(SAMPLES_V1 / f"{name}.json"))
    for kind in ("json", "csv"):
        problem = poa.read_problem(SAMPLES_V1 / f"{name}.{kind}")
        assert (poa.evaluate if problem.t is None else poa.evaluate_tolls)(problem).poa == pytest.approx(
            expected
        )


def test_the_game_and_the_allocations_of_release_1_open():
    game = poa.read_game(SAMPLES_V1 / "game.json")
    assert poa.check(game).ratio == pytest.approx(1 / 4)
    for name in ("optimum.json", "optimum.csv", "equilibrium.json", "equilibrium.csv"):
        assert list(read_allocation(SAMPLES_V1 / name, game)) == list(game.agents)


def test_a_checkpoint_of_release_1_resumes(tmp_path):
    kept = shutil.copytree(SAMPLES_V1 / "checkpoint", tmp_path / "kept")
    before = {path: path.stat().st_mtime_ns for path in kept.iterdir()}
    resumed = poa.vehicle_target_study(5, checkpoint=kept)
    assert resumed.summary == [pytest.approx(row) for row in poa.vehicle_target_study(5).summary]
    assert before == {path: path.stat().st_mtime_ns for path in kept.iterdir()}


def keys(node):
    if isinstance(node, list):
        return set().union(*map(keys, node))
    if isinstance(node, dict):
        return set(node) | {(key, inner) for key in node for inner in keys(node[key])}
    return set()


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("compare", "compare -w 1,2,2"),
        ("check", "game check data/search.json -m es"),
        ("sweep", "sweep -w coverage -n 1:3"),
        ("solvers", "solvers -w 1,2,2 --solver highs --form full"),
        ("vehicle_target", "study vehicle-target --instances 2"),
        ("caching", "study caching --instances 2 --nodes 5 --items 20 --optimum-sample 1"),
    ],
)
def test_a_report_keeps_the_keys_and_columns_of_release_1(cli, folder, name, command):
    for kind, read in (("json", lambda path: keys(json.loads(path.read_text()))), ("csv", pd.read_csv)):
        assert cli(f"{command} -o new.{kind}").status == 0
        assert set(read(SAMPLES_V1 / f"{name}.{kind}")) <= set(read(folder / f"new.{kind}"))


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_an_export_keeps_the_names_of_release_1(cli, folder, kind):
    def names(path):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(path))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(11 / 9)
        return {*highs.getLp().col_names_, *highs.getLp().row_names_}

    cli(f"export design -w 1,2,2 -o new.{kind}")
    assert names(folder / f"new.{kind}") == names(SAMPLES_V1 / f"design.{kind}")
