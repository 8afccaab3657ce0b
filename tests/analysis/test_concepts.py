"""Agents who settle for nearly best, stop after one round, or learn."""

import json
from collections import Counter
from itertools import combinations, product

import highspy
import numpy as np
import pandas as pd
import pytest
from support import (
    HARD_SHAPES,
    ROOT,
    SHAPES,
    basis,
    congestion_game,
    contains,
    mixed_game,
    profile_of,
    reference_one_round,
    reference_poa,
    seed_blocks,
)

import pyomo_poa as poa

ROUND = {"concept": "one-round"}


def proved(result):
    poa.verify(json.loads(json.dumps(result.to_dict())))
    return result.poa


def test_the_known_values_with_epsilon():
    found = [poa.evaluate("coverage", f, n=20, epsilon=0.1) for f in ("mc", "gairing")]
    found.append(poa.design("coverage", n=20, epsilon=0.1))
    assert list(map(proved, found)) == pytest.approx([0.476190, 0.594539, 0.597110], abs=5e-7)
    affine = [poa.evaluate_tolls("polynomial:1", n=20, epsilon=e, exact=True) for e in (0.1, 0.5, 1)]
    assert [(str(result.poa_exact), poa.verify(result))[0] for result in affine] == ["55/19", "33/7", "22/3"]


def test_an_epsilon_of_0_changes_nothing():
    for verb, arguments in ((poa.design, ()), (poa.evaluate, ([1, 1, -1],)), (poa.design_tolls, ())):
        assert verb([1, 2, 2], *arguments, epsilon=0).to_dict() == verb([1, 2, 2], *arguments).to_dict()


@seed_blocks(120, 24)
def test_epsilon_against_one_dense_program(seeds):
    for seed in seeds:
        w, rng, sense = (
            basis(list(SHAPES)[seed % 3], seed, 6),
            np.random.default_rng(seed),
            1 - 2 * (seed % 2),
        )
        f, epsilon = np.r_[1, rng.uniform(0.1, 2, len(w) - 1)], float(rng.choice([0.01, 0.25, 1, 4]))
        evaluate, design = (poa.evaluate, poa.design) if sense > 0 else (poa.evaluate_costs, poa.design_costs)
        for verb, given in ((evaluate, [f]), (design, [])):
            found, exact = (verb(w, *given, epsilon=epsilon, exact=exact) for exact in (False, True))
            expected = pytest.approx(reference_poa(w, f if given else None, sense, epsilon), rel=1e-7)
            assert (proved(found), proved(exact), found.solver) == (expected, expected, "highs"), seed
            assert contains(found, exact.poa_exact), seed
        assert evaluate(w, "optimal", epsilon=epsilon).mechanism.tolist() == found.mechanism.tolist()


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_epsilon_on_hard_bases(shape):
    for seed, design in product(range(2), (poa.design, poa.design_costs)):
        w = basis(shape, seed, 16)
        found, exact = design(w, epsilon=0.125, solver="native"), design(w, epsilon=0.125, exact=True)
        assert proved(found) == pytest.approx(exact.poa, rel=1e-9, abs=0)


def test_epsilon_for_several_bases_and_tolls_on_every_solver(solver):
    bases = [[1, 1, 1], [1, 2, 2]]
    best = poa.design(bases, epsilon=0.2, solver=solver)
    assert proved(best) == pytest.approx(min(reference_poa(w, epsilon=0.2) for w in bases))
    assert proved(poa.evaluate(bases, best, epsilon=0.2, solver=solver)) == pytest.approx(best.poa)
    tolls = poa.design_tolls("polynomial:2", n=5, epsilon=0.2, solver=solver)
    assert proved(tolls) == pytest.approx(reference_poa(np.arange(1.0, 6) ** 3, None, -1, 0.2))
    assert not tolls.tolls[0].any()
    constant = poa.design_tolls("polynomial:2", n=5, epsilon=0.2, constant=True, solver=solver)
    assert tolls.poa < proved(constant) < poa.evaluate_tolls("polynomial:2", n=5, epsilon=0.2).poa
    capped = poa.design([1, 1, 1], epsilon=0.2, constraints=lambda m: m.f[1, 2] >= m.f[1, 1], solver=solver)
    assert (proved(capped) < capped.full_poa, capped.epsilon) == (True, 0.2)


def test_a_large_design_with_epsilon():
    best = poa.design("power:0.5", n=400, epsilon=0.1)
    assert proved(best) == pytest.approx(poa.evaluate(best, epsilon=0.1).poa, rel=1e-11)
    assert poa.design("power:0.5", n=400, epsilon=0.1, solver="highs").run.objective == pytest.approx(
        1 / best.poa
    )


def profiles_of(agents):
    listed = (
        a.get("actions") or combinations(a["from"], min(a["choose"], len(a["from"]))) for a in agents.values()
    )
    return [sorted(set(map(frozenset, actions)), key=sorted) for actions in listed]


def utility(values, f, profile, agent, action):
    load = Counter(r for i, held in enumerate(profile) for r in (action if i == agent else held))
    return sum(values[r] * f[r][load[r] - 1] for r in action)


def welfare(values, w, profile):
    return sum(values[r] * w[r][t - 1] for r, t in Counter(r for held in profile for r in held).items())


@seed_blocks(120, 24)
def test_the_epsilon_equilibria_of_a_game(seeds):
    for seed in seeds:
        game, (values, agents, w, f) = congestion_game(seed) if seed % 2 else mixed_game(3 * seed)
        if any(game.congested and row.max() > 0 for row in f.values()) or game.toll == "optimal":
            continue  # a negative payment, or tolls that depend on epsilon
        sets, factor = profiles_of(agents), 1 / 1.3 if game.congested else 1.3
        nearly = {
            p: welfare(values, w, p)
            for p in product(*sets)
            if all(
                utility(values, f, p, i, other) <= factor * utility(values, f, p, i, p[i]) + 1e-12
                for i in range(len(p))
                for other in sets[i]
            )
        }
        assert set(map(profile_of, poa.equilibria(game, epsilon=0.3))) == set(nearly), seed
        for method in ("enumeration", "mip"):
            found = poa.check(game, epsilon=0.3, method=method)
            assert found.worst_equilibrium == pytest.approx(abs(min(nearly.values()))), seed


@pytest.mark.parametrize(
    "given",
    ["-w coverage -n 4 -m gairing", "-w 1,3,2,5 -m optimal", "--latency polynomial:1 -n 4 --toll optimal"],
)
def test_the_worst_case_attains_the_epsilon_poa(given, cli, cli_json):
    expected = cli_json(f"{'tolls ' * ('latency' in given)}evaluate {given} --epsilon 0.25")
    assert cli(f"worst-case {given} --epsilon 0.25 -o w.json").status == 0
    for method in ("enumeration", "mip"):
        found = cli_json(f"game check w.json --epsilon 0.25 --method {method}")
        assert (found["ratio"], found["concept"]) == (
            pytest.approx(expected["poa"], abs=1e-7),
            expected["concept"],
        )


@pytest.mark.parametrize(
    ("mechanism", "values"),
    [
        ("mc", [1 / 2] * 4),
        ("es", [2 / 5, 0.3243243, 0.2611670, 0.2198895]),
        ("gairing", [7 / 17, 0.3503185, 0.2982874, 0.2630277]),
    ],
)
def test_the_known_values_after_one_round(mechanism, values):
    found = [poa.evaluate("coverage", mechanism, n=n, **ROUND) for n in (3, 5, 10, 20)]
    assert list(map(proved, found)) == pytest.approx(values, abs=5e-8)
    assert all(result.upper - result.lower < 1e-10 for result in found)


def test_one_round_in_fractions():
    found = [poa.evaluate("coverage", f, n=3, exact=True, **ROUND) for f in ("mc", "es", "gairing")]
    assert [(str(result.poa_exact), proved(result))[0] for result in found] == ["1/2", "2/5", "7/17"]


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_one_round_on_hard_bases(shape):
    for seed, mechanism in enumerate(("es", "mc")):
        w = basis(shape, seed, 7)
        found, exact = (poa.evaluate(w, mechanism, exact=exact, **ROUND) for exact in (False, True))
        assert proved(found) == pytest.approx(proved(exact), rel=1e-9, abs=0)


def worst_round(game):
    """Over every way to break ties: the least welfare after one round, over the optimum."""
    stated = game.to_dict()
    values, sets = stated["resources"], profiles_of(stated["agents"])
    w, f = (dict.fromkeys(values, stated[key]) for key in ("welfare", "mechanism"))
    ends = [()]
    for i, actions in enumerate(sets):
        offers = [(end, {a: utility(values, f, (*end, a), i, a) for a in actions}) for end in ends]
        ends = [(*end, a) for end, own in offers for a in own if own[a] >= max(own.values()) - 1e-12]
    return min(welfare(values, w, end) for end in ends) / max(welfare(values, w, p) for p in product(*sets))


@seed_blocks(90, 18)
def test_one_round_against_the_whole_program_and_brute_force(seeds):
    for seed in seeds:
        w = basis(list(SHAPES)[seed % 3], seed, 5)
        random = np.r_[1, np.random.default_rng(seed).uniform(-0.5, 2, len(w) - 1)]
        found = poa.evaluate(w, ["es", "mc", "optimal", random][seed % 4], **ROUND)
        expected = pytest.approx(reference_one_round(w, found.mechanism), abs=1e-7)
        whole = poa.solve(poa.build_model("evaluate", found, **ROUND))
        assert (proved(found), 1 / whole.run.objective, whole.run.rows) == (
            expected,
            expected,
            4 ** len(w) - 1,
        ), seed
        game = poa.worst_case(found, **ROUND)
        played = poa.equilibrium(game, dynamics="one-round")
        assert (worst_round(game), played.welfare / poa.optimum(game).welfare, played.guarantee) == (
            expected,
        ) * 3, seed


def test_one_round_on_every_solver(solver):
    for n, scaled in ((4, True), (9, False)):
        instance = poa.build_model("evaluate", "coverage", "es", n=n, lazy=True, scaled=scaled, **ROUND)
        found = poa.solve(instance, solver=solver)
        assert found.run.objective == pytest.approx(1 / found.poa, rel=1e-7)
    half = poa.design((np.arange(1, 9) + 1) / 2, solver=solver, **ROUND)
    assert (proved(half), half.simple_guarantee) == pytest.approx((3 / 4, 3 / 4))
    assert half.mechanism == pytest.approx([1] + [2 / 3] * 7)


@pytest.mark.parametrize(("floor", "value"), [(None, 1 / 2), (0.55, 11 / 24), (0.6, 3 / 7), (0.63, 0.36)])
def test_the_design_for_one_round(floor, value):
    found = poa.design("coverage", n=20, min_poa=floor, **ROUND)
    assert found.simple_guarantee == pytest.approx(value, abs=1e-8)
    assert proved(found) == poa.evaluate(found, **ROUND).poa >= value - 1e-8
    assert found.equilibrium_poa == pytest.approx(poa.evaluate(found).poa)
    assert found.equilibrium_poa >= (floor or 0) - 1e-8
    assert "may do better" in str(found)
    assert "no mechanism does better" not in str(found)


def test_the_trade_off(cli_json, folder):
    rows = pd.DataFrame(cli_json("trade-off -w coverage -n 6 --points 5 --plot t.png")["rows"])
    curve = rows[rows["mechanism"] == "one-round design"]
    assert curve["equilibrium"].is_monotonic_increasing and curve["one_round"].is_monotonic_decreasing
    assert curve["equilibrium"].iloc[[0, -1]].tolist() == pytest.approx([1 / 2, 1031 / 1631], abs=1e-6)
    assert (folder / "t.png").exists()


def test_one_round_plays_in_order_from_nothing():
    agents = {"x": {"choose": 2, "from": ["c", "b", "a"]}, "y": {"actions": [["a"], ["b"]]}}
    game = poa.Game({"a": 3, "b": 2, "c": 1.9}, agents, "coverage")
    found = poa.equilibrium(game, "mc", dynamics="one-round")
    assert (found.allocation, found.rounds, found.concept) == ({"x": ["b", "a"], "y": ["a"]}, 1, "one-round")
    roads = poa.equilibrium(poa.read_game(ROOT / "data/braess.json"), dynamics="one-round")
    assert (roads.guarantee, "no guarantee" in roads.notes[0]) == (None, True)


def worst_correlated(values, agents, w, f):
    sets, highs = profiles_of(agents), highspy.Highs()
    highs.silent()
    chance = {p: highs.addVariable(0) for p in product(*sets)}
    highs.addConstr(sum(chance.values()) == 1)
    for i, other in ((i, other) for i, actions in enumerate(sets) for other in actions):
        gains = {
            p: round(utility(values, f, p, i, other) - utility(values, f, p, i, p[i]), 8) for p in chance
        }
        highs.addConstr(sum(chance[p] * float(gain) for p, gain in gains.items()) <= 0)
    highs.minimize(sum(x * float(welfare(values, w, p)) for p, x in chance.items()))
    return highs.getObjectiveValue()


@seed_blocks(200, 20)
def test_no_coarse_correlated_equilibrium_of_200_games_falls_below_the_poa(seeds):
    for seed in seeds:
        game, reference = (mixed_game, congestion_game)[seed % 2](seed)
        found, sense = poa.check(game, concept="coarse-correlated"), -1 if game.congested else 1
        assert found.worst_equilibrium == pytest.approx(
            sense * worst_correlated(*reference), rel=1e-5, abs=1e-7
        ), seed
        assert None in (found.ratio, found.guarantee) or sense * (found.ratio - found.guarantee) >= -1e-9, (
            seed
        )
        assert sum(row["probability"] for row in found.distribution) == pytest.approx(1)


def test_a_solvers_noise_is_no_part_of_the_distribution():
    """HiGHS gives one profile of this game a probability of 1e-12, which would leave some agents a regret."""
    game, reference = congestion_game(197)
    found = poa.check(game, concept="coarse-correlated")
    assert found.worst_equilibrium == pytest.approx(-worst_correlated(*reference))
    assert len(found.distribution) == 1


def test_coarse_correlated_on_every_solver(solver, cli):
    assert poa.check(
        poa.worst_case([1, 2, 2], "optimal"), concept="coarse-correlated", solver=solver
    ).ratio == pytest.approx(9 / 11)
    links = poa.Game({r: {"latency": [1, 2]} for r in "ab"}, {"car": {"count": 2, "actions": [["a"], ["b"]]}})
    found = poa.check(links, concept="coarse-correlated", solver=solver)
    assert (poa.check(links).ratio, found.ratio) == (1, pytest.approx(3 / 2))  # as under independent coins
    assert "the cost" in cli("export coarse-correlated data/braess.json -o c.lp").out


def test_a_near_tie_is_not_taken_for_a_coarse_correlated_equilibrium():
    values = {"a": 1, "b": 1 - 1e-10, "nothing": 0}
    game = poa.Game(
        values, {"x": {"actions": [["a"], ["b"], ["nothing"]]}, "y": {"actions": [["b"]]}}, [1, 1], [1, 1]
    )
    with pytest.raises(poa.SolverError, match="cannot tell"):
        poa.check(game, concept="coarse-correlated")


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
