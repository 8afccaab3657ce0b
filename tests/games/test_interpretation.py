"""A game means one thing, whatever form its inputs had, and its file means the same."""

import json
from fractions import Fraction
from functools import cache

import numpy as np
import pandas as pd
import pytest
from support import ROOT, brute_force, profile_of, seed_blocks

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame

LOADS = np.array([1.0, 2.0, 3.0])
AGENTS = {
    "p": {"actions": [["a"], ["b", "c"]]},
    "q": {"actions": [["a", "b"], ["c"], ["b"]]},
    "r": {"choose": 2, "from": ["a", "b", "c"]},
}
CARS = {"car": {"count": 3, "actions": [["road"], ["lane"]]}}
ROADS = {"road": 1, "lane": 1}
AGENTS_OF_FORMAT_1 = {"x": {"actions": [["road"]]}, "y": {"actions": [["lane"]]}}
SYMBOLS = {"welfare": "w", "mechanism": "f", "latency": "t", "toll": "toll"}

# Every basis in the random games is a mix of two of these.
DESIGNED_BASES = {
    "welfare": np.array([[1.0, 1.0, 1.0], [1.0, 2.0, 2.0]]),
    "latency": np.array([[1.0, 1.0, 1.0], [1.0, 2.0, 3.0]]),
}
VALUE_FORMS = (
    "list",
    "tuple",
    "array",
    "text",
    "fractions",
    "function",
    "iterator",
    "series",
    "frame",
    "csv",
)
RESULT_FORMS = ("live", "problem", "dict", "json")


@cache
def design_for(basis_key, exact):
    if basis_key == "latency":
        return poa.design_tolls(DESIGNED_BASES[basis_key], exact=exact, solver="native")
    return poa.design(DESIGNED_BASES[basis_key], exact=exact, solver="native")


def payoffs_of(result):
    if result.problem.t is None:
        return result.mechanism
    return result.tolls


def reread(game, folder):
    poa.save(game, folder / "game.json")
    return poa.read_game(folder / "game.json")


def tables_by_resource(game, **overrides):
    """Return each resource's w and f, as the verbs compute with them."""
    compiled_game = CompiledGame.of(game, **overrides)
    rows = compiled_game.table_offsets // (len(game.agents) + 2)
    return compiled_game.problem.w[rows], compiled_game.problem.f[rows]


class RandomInputs:
    """Puts numbers into random forms. `spoil` then changes or deletes all that a user could."""

    def __init__(self, rng, folder):
        self.rng = rng
        self.folder = folder
        self.sequences = []
        self.paths = []

    def pick(self, options):
        return options[self.rng.integers(len(options))]

    def new_path(self, extension):
        self.paths.append(self.folder / f"input{len(self.paths)}.{extension}")
        return self.paths[-1]

    def values(self, numbers, key):
        listed = [float(number) for number in numbers]
        array = np.array(listed)
        series = pd.Series(listed)
        self.sequences += [listed, array, series]
        form = self.pick(VALUE_FORMS)
        if form == "csv":
            path = self.new_path("csv")
            pd.DataFrame({"j": [1, 2, 3], SYMBOLS[key]: listed}).to_csv(path, index=False)
            return self.pick([path, str(path)])
        return {
            "list": listed,
            "tuple": tuple(listed),
            "array": array,
            "text": ",".join(map(repr, listed)),
            "fractions": [Fraction(number) for number in listed],
            "function": lambda j: listed[j - 1],
            "iterator": iter(listed),
            "series": series,
            "frame": pd.DataFrame({SYMBOLS[key]: listed}),
        }[form]

    def result(self, result):
        form = self.pick(RESULT_FORMS)
        if form == "json":
            path = self.new_path("json")
            poa.save(result, path)
            return path
        return {"live": result, "problem": result.problem, "dict": result.to_dict()}[form]

    def spoil(self):
        for sequence in self.sequences:
            sequence[0] = 77.0
        for path in self.paths:
            if self.rng.random() < 0.5:
                path.unlink()
            else:
                path.write_text("77\n77\n77\n")


def random_game(seed, folder):
    """Return a game whose inputs have since been spoilt, and each resource's value, basis and payoff."""
    rng = np.random.default_rng(seed)
    inputs = RandomInputs(rng, folder)
    basis_key, payoff_key = [("welfare", "mechanism"), ("latency", "toll")][seed % 2]
    design = design_for(basis_key, exact=bool(rng.integers(2)))
    style = ("values", "name", "design", "with the basis", "in order or by resource")[seed // 2 % 5]

    # Distinct mixes, of which the first is the game's. Resource a never has a basis of its own.
    mixes = rng.permutation([[1, 0], [0, 10], [2, 3], [0.5, 0.25], [7, 1]])[:3]
    mix_of = dict.fromkeys("abc", mixes[0])
    values = dict(zip("abc", rng.integers(1, 9, 3).tolist(), strict=True))
    resources = {name: {"value": value} for name, value in values.items()}
    for name, mix in zip("bc", mixes[1:], strict=True):
        if rng.random() < 0.5:
            mix_of[name] = mix
            resources[name][basis_key] = inputs.values(mix @ DESIGNED_BASES[basis_key], basis_key)
    bases = {name: mix @ DESIGNED_BASES[basis_key] for name, mix in mix_of.items()}

    shared = {basis_key: inputs.values(bases["a"], basis_key)}
    payoffs = dict.fromkeys("abc", rng.integers(1, 9, 3) / 3)
    own_payoff_for = [name for name in "c" if rng.random() < 0.4]
    if style == "values":
        shared[payoff_key] = inputs.values(payoffs["a"], payoff_key)
    elif style == "name" and basis_key == "welfare":
        shared[payoff_key] = "es"
        payoffs = {name: w / LOADS for name, w in bases.items()}
    elif style == "name":
        shared[payoff_key] = "marginal-cost"
        payoffs = {name: (LOADS - 1) * np.diff(t, prepend=0) for name, t in bases.items()}
    elif style == "design":
        shared[payoff_key] = inputs.result(design)
        payoffs = {name: mix @ payoffs_of(design) for name, mix in mix_of.items()}
    elif style == "with the basis":
        evaluate = {"welfare": poa.evaluate, "latency": poa.evaluate_tolls}[basis_key]
        shared[basis_key] = inputs.result(evaluate(bases["a"], payoffs["a"], solver="native"))
        own_payoff_for = [name for name in "bc" if basis_key in resources[name] or name in own_payoff_for]
    elif basis_key == "welfare":
        served = [name for name in "abc" if name == "a" or basis_key in resources[name]]
        served = [name for name in served if name not in own_payoff_for]
        payoffs |= {name: rng.integers(1, 9, 3) / 3 for name in served[1:]}
        shared[payoff_key] = [inputs.values(payoffs[name], payoff_key) for name in served]
    else:
        shared[payoff_key] = {"a": inputs.values(payoffs["a"], payoff_key), "b": inputs.result(design)}
        payoffs |= {"b": mix_of["b"] @ design.tolls, "c": np.zeros(3)}

    for name in own_payoff_for:
        if rng.random() < 0.5:
            payoffs[name] = mix_of[name] @ payoffs_of(design)
            resources[name][payoff_key] = inputs.result(design)
        else:
            payoffs[name] = rng.integers(1, 9, 3) / 7
            resources[name][payoff_key] = inputs.values(payoffs[name], payoff_key)

    game = poa.Game(resources, AGENTS, **shared)
    inputs.spoil()
    return game, values, np.array(list(bases.values())), np.array([payoffs[name] for name in "abc"])


@seed_blocks(1500, 100)
def test_a_game_and_its_file_are_what_the_inputs_said(seeds, tmp_path):
    for seed in seeds:
        game, values, w, f = random_game(seed, tmp_path)
        sense = 1
        evaluate = poa.evaluate
        if game.congested:
            sense = -1
            evaluate = poa.evaluate_costs
            f = w + f
            w = LOADS * w
        best, equilibria = brute_force(
            values, AGENTS, dict(zip("abc", sense * w, strict=True)), dict(zip("abc", sense * f, strict=True))
        )
        guarantee = evaluate(w, f, solver="native").poa

        again = reread(game, tmp_path)
        assert again.to_dict() == game.to_dict(), seed
        assert np.array_equal(tables_by_resource(again), tables_by_resource(game)), seed
        assert np.array(tables_by_resource(again)) == pytest.approx(np.array([w, f]), rel=1e-12), seed
        assert set(map(profile_of, poa.equilibria(again))) == set(equilibria), seed
        poa.verify(poa.equilibrium(game), again)
        checked = poa.check(again)
        assert checked.optimum == pytest.approx(sense * best), seed
        assert checked.guarantee == pytest.approx(guarantee), seed


def test_tolls_designed_at_another_scale_keep_their_guarantee(tmp_path):
    game = poa.Game(ROADS, CARS, latency=[10, 20, 30], toll=poa.design_tolls([1, 2, 3]))
    assert poa.check(reread(game, tmp_path)).guarantee == pytest.approx(21 / 11)


@pytest.mark.parametrize(
    ("lane", "toll"),
    [
        pytest.param({"toll": "optimal"}, "the design", id="beside a resource's own toll"),
        pytest.param({"toll": "the design"}, "optimal", id="on a resource"),
        pytest.param({}, {"road": "the design", "lane": "optimal"}, id="by resource"),
    ],
)
def test_a_design_is_scaled_to_the_latency_wherever_it_stands(lane, toll):
    def with_design(stated):
        if isinstance(stated, dict):
            return {key: with_design(item) for key, item in stated.items()}
        return {"the design": poa.design_tolls([1, 2, 3])}.get(stated, stated)

    game = poa.Game(
        {"road": 1, "lane": with_design(lane)}, CARS, latency=[10, 20, 30], toll=with_design(toll)
    )
    assert poa.check(game).guarantee == pytest.approx(21 / 11)


def test_a_resource_keeps_a_toll_that_was_designed_for_another_latency():
    design = poa.design_tolls([1, 4, 9])
    game = poa.Game({"road": {"toll": design}, "lane": 1}, CARS, latency=[10, 20, 30])
    assert game.to_dict()["resources"]["road"]["toll"] == design.tolls.tolist()


def test_a_resource_refuses_a_design_for_several_other_latencies():
    with pytest.raises(poa.InputError, match="resource 'road'.*other bases"):
        poa.Game({"road": {"toll": design_for("latency", False)}, "lane": 1}, CARS, latency=[1, 4, 9])


def test_a_mechanism_designed_for_one_basis_serves_two_scales_of_it(tmp_path):
    resources = {"road": {"welfare": [1, 1, 1]}, "lane": {"welfare": [10, 10, 10]}}
    game = poa.Game(resources, CARS, mechanism=poa.design("coverage", n=3))
    assert poa.check(reread(game, tmp_path)).guarantee == pytest.approx(7 / 11)


def test_tolls_by_resource_are_saved(tmp_path):
    game = poa.Game(ROADS, CARS, latency=[10, 20, 30], toll={"road": [0, 20, 20]})
    _, f = tables_by_resource(reread(game, tmp_path))
    assert f.tolist() == [[10, 40, 50], [10, 20, 30]]


def test_tolls_by_resource_outlive_their_file(tmp_path):
    path = tmp_path / "tolls.json"
    path.write_text(json.dumps({"road": [0, 20, 20]}))
    game = poa.Game(ROADS, CARS, latency=[10, 20, 30], toll=path)
    path.unlink()
    _, f = tables_by_resource(reread(game, tmp_path))
    assert f.tolist() == [[10, 40, 50], [10, 20, 30]]


def test_tolls_designed_for_polynomials_are_saved_with_the_braess_network(tmp_path):
    game = poa.read_game(ROOT / "data/braess.json")
    game.toll = poa.design_tolls("polynomial:1", n=8)
    assert poa.check(reread(game, tmp_path)).worst_equilibrium == 498


def test_a_design_is_saved_with_resources_that_are_named_like_its_keys(tmp_path):
    cars = {"car": {"count": 3, "actions": [["tolls"], ["latency"]]}}
    game = poa.Game({"tolls": 1, "latency": 1}, cars, latency=[10, 20, 30], toll=poa.design_tolls([1, 2, 3]))
    assert poa.check(reread(game, tmp_path)).guarantee == pytest.approx(21 / 11)


@pytest.mark.parametrize("welfare", [None, [1, 1, 1]])
def test_a_saved_design_follows_a_welfare_override(welfare, tmp_path):
    design = design_for("welfare", False)
    again = reread(poa.Game(ROADS, CARS, welfare, design), tmp_path)
    _, f = tables_by_resource(again, welfare=[5, 8, 8])
    assert f[0] == pytest.approx([2, 3] @ design.mechanism)


def test_a_welfare_override_replaces_the_mechanism_that_came_with_the_saved_basis(tmp_path):
    again = reread(poa.Game(ROADS, CARS, poa.design("coverage", n=3)), tmp_path)
    assert poa.check(again, welfare=poa.design([1, 2, 2])).guarantee == pytest.approx(9 / 11)


def test_names_and_specs_stay_names_in_the_file():
    saved = poa.Game(ROADS, AGENTS_OF_FORMAT_1, "power:0.5", "optimal").to_dict()
    assert (saved["format_version"], saved["welfare"], saved["mechanism"]) == (1, "power:0.5", "optimal")


def test_a_design_for_the_one_basis_is_saved_in_format_1():
    design = poa.design("coverage", n=2)
    saved = poa.Game(ROADS, AGENTS_OF_FORMAT_1, "coverage", design).to_dict()
    assert (saved["format_version"], saved["mechanism"]) == (1, design.mechanism.tolist())


def test_a_basis_that_brings_its_mechanism_is_saved_in_format_2():
    saved = poa.Game(ROADS, AGENTS_OF_FORMAT_1, poa.design("coverage", n=2)).to_dict()
    assert saved["format_version"] == 2


def test_an_attribute_reads_as_it_was_given():
    welfare = [1, 2, 2]
    design = poa.design(welfare)
    game = poa.Game(ROADS, CARS, welfare, design)
    welfare[0] = 77
    assert game.welfare == [1, 2, 2]
    assert game.mechanism is design
    assert game.toll is None


def test_an_assigned_attribute_is_used_and_saved(tmp_path):
    game = poa.Game(ROADS, CARS, [1, 2, 2], "es")
    game.welfare = "coverage"
    game.mechanism = lambda j: float(j == 1)
    w, f = tables_by_resource(reread(game, tmp_path))
    assert (w[0].tolist(), f[0].tolist()) == ([1, 1, 1], [1, 0, 0])


def test_assigning_none_removes_the_mechanism():
    game = poa.Game(ROADS, CARS, "coverage", "es")
    game.mechanism = None
    with pytest.raises(poa.InputError, match="the game has no mechanism"):
        poa.check(game)


@pytest.mark.parametrize("key", ["welfare", "mechanism"])
def test_a_file_with_too_few_values_is_named(key, tmp_path):
    (tmp_path / "short.csv").write_text("1\n1\n")
    with pytest.raises(poa.InputError, match="short.csv.*has 2 values, but n is 3"):
        poa.Game(ROADS, CARS, **{key: tmp_path / "short.csv"})
