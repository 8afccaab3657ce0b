"""A game means one thing, whatever form its inputs had, and its file means the same."""

from fractions import Fraction
from functools import cache

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.reference_games import brute_force, profile_of
from helpers.small_games import CARS, ROADS, reread, tables_by_resource

LOADS = np.array([1.0, 2.0, 3.0])
AGENTS = {
    "p": {"actions": [["a"], ["b", "c"]]},
    "q": {"actions": [["a", "b"], ["c"], ["b"]]},
    "r": {"choose": 2, "from": ["a", "b", "c"]},
}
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
    if result.problem.game_class.has_latencies:
        return result.tolls
    return result.mechanism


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


class RandomGame:
    """The arguments of a Game in random forms, and beside them the numbers that each resource should get."""

    def __init__(self, seed, folder):
        self.rng = np.random.default_rng(seed)
        self.inputs = RandomInputs(self.rng, folder)
        self.basis_key, self.payoff_key = [("welfare", "mechanism"), ("latency", "toll")][seed % 2]
        self.design = design_for(self.basis_key, exact=bool(self.rng.integers(2)))
        self._draw_bases()

        self.payoffs = dict.fromkeys("abc", self.rng.integers(1, 9, 3) / 3)
        self.with_own_payoff = []
        if self.rng.random() < 0.4:
            self.with_own_payoff = ["c"]
        ways_to_give_the_payoff = (
            self._give_values,
            self._give_name,
            self._give_design,
            self._give_with_the_basis,
            self._give_several,
        )
        ways_to_give_the_payoff[seed // 2 % 5]()
        for name in self.with_own_payoff:
            self._give_own_payoff(name)

    def build(self):
        """Return the game, after its inputs have been spoilt."""
        game = poa.Game(self.resources, AGENTS, **self.shared)
        self.inputs.spoil()
        return game

    def _draw_bases(self):
        """Draw distinct mixes, of which the first is the game's. Resource a never has a basis of its own."""
        designed_bases = DESIGNED_BASES[self.basis_key]
        mixes = self.rng.permutation([[1, 0], [0, 10], [2, 3], [0.5, 0.25], [7, 1]])[:3]
        self.mix_of = dict.fromkeys("abc", mixes[0])
        self.values = dict(zip("abc", self.rng.integers(1, 9, 3).tolist(), strict=True))
        self.resources = {name: {"value": value} for name, value in self.values.items()}
        for name, mix in zip("bc", mixes[1:], strict=True):
            if self.rng.random() < 0.5:
                self.mix_of[name] = mix
                self.resources[name][self.basis_key] = self.inputs.values(
                    mix @ designed_bases, self.basis_key
                )
        self.bases = {name: mix @ designed_bases for name, mix in self.mix_of.items()}
        self.shared = {self.basis_key: self.inputs.values(self.bases["a"], self.basis_key)}

    def _has_own_basis(self, name):
        return self.basis_key in self.resources[name]

    def _payoff_input(self, name):
        return self.inputs.values(self.payoffs[name], self.payoff_key)

    def _give_values(self):
        self.shared[self.payoff_key] = self._payoff_input("a")

    def _give_name(self):
        if self.basis_key == "welfare":
            self.shared["mechanism"] = "es"
            self.payoffs = {name: w / LOADS for name, w in self.bases.items()}
        else:
            self.shared["toll"] = "marginal-cost"
            self.payoffs = {name: (LOADS - 1) * np.diff(t, prepend=0) for name, t in self.bases.items()}

    def _give_design(self):
        self.shared[self.payoff_key] = self.inputs.result(self.design)
        self.payoffs = {name: mix @ payoffs_of(self.design) for name, mix in self.mix_of.items()}

    def _give_with_the_basis(self):
        evaluate = {"welfare": poa.evaluate, "latency": poa.evaluate_tolls}[self.basis_key]
        result = evaluate(self.bases["a"], self.payoffs["a"], solver="native")
        self.shared[self.basis_key] = self.inputs.result(result)
        # That payoff does not reach a resource that has its own basis.
        self.with_own_payoff = [
            name for name in "bc" if self._has_own_basis(name) or name in self.with_own_payoff
        ]

    def _give_several(self):
        """Give mechanisms in the order of the bases, or tolls by resource."""
        if self.basis_key == "welfare":
            others = [name for name in "bc" if self._has_own_basis(name) and name not in self.with_own_payoff]
            for name in others:
                self.payoffs[name] = self.rng.integers(1, 9, 3) / 3
            self.shared["mechanism"] = [self._payoff_input(name) for name in ["a", *others]]
        else:
            self.shared["toll"] = {"a": self._payoff_input("a"), "b": self.inputs.result(self.design)}
            self.payoffs["b"] = self.mix_of["b"] @ self.design.tolls
            self.payoffs["c"] = np.zeros(3)

    def _give_own_payoff(self, name):
        if self.rng.random() < 0.5:
            self.payoffs[name] = self.mix_of[name] @ payoffs_of(self.design)
            self.resources[name][self.payoff_key] = self.inputs.result(self.design)
        else:
            self.payoffs[name] = self.rng.integers(1, 9, 3) / 7
            self.resources[name][self.payoff_key] = self._payoff_input(name)


@seed_blocks(1500, 100)
def test_a_game_and_its_file_are_what_the_inputs_said(seeds, tmp_path):
    for seed in seeds:
        drawn = RandomGame(seed, tmp_path)
        game = drawn.build()
        w = np.array([drawn.bases[name] for name in "abc"])
        f = np.array([drawn.payoffs[name] for name in "abc"])
        sense = 1
        evaluate = poa.evaluate
        if game.congested:
            sense = -1
            evaluate = poa.evaluate_costs
            f = w + f
            w = LOADS * w
        w_by_resource = dict(zip("abc", sense * w, strict=True))
        f_by_resource = dict(zip("abc", sense * f, strict=True))
        best, equilibria = brute_force(drawn.values, AGENTS, w_by_resource, f_by_resource)
        guarantee = evaluate(w, f, solver="native").poa

        saved_game = reread(game, tmp_path)
        assert saved_game.to_dict() == game.to_dict(), seed
        assert np.array_equal(tables_by_resource(saved_game), tables_by_resource(game)), seed
        assert np.array(tables_by_resource(saved_game)) == pytest.approx(np.array([w, f]), rel=1e-12), seed
        assert set(map(profile_of, poa.equilibria(saved_game))) == set(equilibria), seed
        poa.verify(poa.equilibrium(game), saved_game)
        checked = poa.check(saved_game)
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
    def with_design(value):
        if isinstance(value, dict):
            return {key: with_design(item) for key, item in value.items()}
        return {"the design": poa.design_tolls([1, 2, 3])}.get(value, value)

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
        poa.Game({"road": {"toll": design_for("latency", exact=False)}, "lane": 1}, CARS, latency=[1, 4, 9])


def test_a_mechanism_designed_for_one_basis_serves_two_scales_of_it(tmp_path):
    resources = {"road": {"welfare": [1, 1, 1]}, "lane": {"welfare": [10, 10, 10]}}
    game = poa.Game(resources, CARS, mechanism=poa.design("coverage", n=3))
    assert poa.check(reread(game, tmp_path)).guarantee == pytest.approx(7 / 11)


@pytest.mark.parametrize("key", ["welfare", "mechanism"])
def test_a_file_with_too_few_values_is_named(key, tmp_path):
    (tmp_path / "short.csv").write_text("1\n1\n")
    with pytest.raises(poa.InputError, match="short.csv.*has 2 values, but n is 3"):
        poa.Game(ROADS, CARS, **{key: tmp_path / "short.csv"})


def test_several_tolls_for_one_resource_are_refused_in_a_plain_sentence():
    road = {"latency": [1], "toll": [[0], [1]]}
    with pytest.raises(poa.InputError, match="expected one toll for a game, but 2 were given"):
        poa.Game({"road": road}, {"car": {"actions": [["road"]]}})


def test_a_mechanism_for_other_bases_is_refused_in_a_plain_sentence():
    design = poa.design([[1, 1, 1], [1, 2, 2]])
    with pytest.raises(
        poa.InputError, match="the mechanism was designed for other bases: the game's basis 1, 4"
    ):
        poa.Game({"r": {"welfare": [1, 4, 9], "mechanism": design}}, {"x": {"count": 3, "actions": [["r"]]}})


@cache
def quartic_tolls():
    return poa.design_tolls("polynomial:4", n=10, solver="native")


def toll_for_two_cars(game):
    """Return the toll on the road when the first two agents take it, and the others take the lane."""
    allocation = {agent: ["lane"] for agent in game.agents}
    allocation |= {agent: ["road"] for agent in game.agents[:2]}
    return poa.score(game, allocation).resources.toll[0]


@pytest.mark.parametrize("trucks", [0, 1, 5])
@pytest.mark.parametrize("place", ["game", "resource", "by resource", "beside a SPEC"])
@pytest.mark.parametrize(
    "latency",
    [
        pytest.param("bpr:10,2", id="SPEC"),
        pytest.param(10 + 1.5 * (np.arange(1, 9) / 2) ** 4, id="shorter than the design"),
        pytest.param(10 + 1.5 * (np.arange(1, 13) / 2) ** 4, id="longer than the design"),
    ],
)
def test_a_designed_toll_does_not_depend_on_the_number_of_agents(latency, place, trucks, tmp_path):
    design = quartic_tolls()
    agents = {"car": {"count": 2, "actions": [["road"]]}}
    agents |= {f"truck {k}": {"actions": [["lane"]]} for k in range(trucks)}
    roads = {"road": {}, "lane": {}}
    if place == "resource":
        roads["road"]["toll"] = design
    toll_by_place = {
        "game": design,
        "by resource": {"road": design},
        "beside a SPEC": {"latency": "polynomial:4", "tolls": design.tolls.tolist()},
    }
    game = poa.Game(roads, agents, latency=latency, toll=toll_by_place.get(place))
    expected = 10 * (design.tolls[0][1] + 0.15 / 16 * design.tolls[4][1])
    assert toll_for_two_cars(game) == pytest.approx(expected, rel=1e-9)
    assert toll_for_two_cars(reread(game, tmp_path)) == toll_for_two_cars(game)


def test_a_mechanism_goes_to_its_basis_though_another_agrees_at_the_loads_of_the_game():
    design = poa.design(["coverage:3", "coverage:4"], n=6, solver="native")
    resources = {"road": {"welfare": "coverage:3"}, "lane": {"welfare": "coverage:4"}}
    _, f = tables_by_resource(poa.Game(resources, CARS, mechanism=design))
    assert f == pytest.approx(design.mechanism[:, :3])


@pytest.mark.parametrize("fourth_value", [100, -1])
def test_a_latency_that_is_a_mix_only_at_the_loads_of_the_game_takes_that_mix(fourth_value):
    design = poa.design_tolls("polynomial:1", n=4, solver="native")
    game = poa.Game(ROADS, CARS, latency=[10, 20, 30, fourth_value], toll=design)
    assert toll_for_two_cars(game) == pytest.approx(10 * design.tolls[1][1])


def test_a_design_may_be_negative_beyond_the_loads_of_the_game():
    design = {"latency": [1, 2, 3, -1], "tolls": [0, 1, 2, 3]}
    game = poa.Game(ROADS, CARS, latency="coefficients:0,10", toll=design)
    assert toll_for_two_cars(game) == pytest.approx(10)


@seed_blocks(300, 20)
def test_a_design_for_more_agents_keeps_its_guarantee(seeds):
    design = quartic_tolls()
    for seed in seeds:
        rng = np.random.default_rng(seed)
        roads = {}
        minus_costs = {}
        minus_payments = {}
        for name in "abc":
            coefficients = rng.integers(0, 4, 5) * rng.integers(0, 2, 5) + [1, 0, 0, 0, 0]
            roads[name] = {"latency": "coefficients:" + ",".join(map(str, coefficients))}
            t = np.polynomial.polynomial.polyval(LOADS, coefficients)
            minus_costs[name] = -LOADS * t
            minus_payments[name] = -t - coefficients @ design.tolls[:, :3]
        game = poa.Game(roads, AGENTS, toll=design)
        best, equilibria = brute_force(dict.fromkeys("abc", 1), AGENTS, minus_costs, minus_payments)

        _, f = tables_by_resource(game)
        assert -f == pytest.approx(np.array(list(minus_payments.values())), rel=1e-9), seed
        assert set(map(profile_of, poa.equilibria(game))) == set(equilibria), seed
        assert min(equilibria.values()) / best <= poa.check(game).guarantee * (1 + 1e-9), seed
        assert poa.check(game).guarantee <= design.poa * (1 + 1e-9), seed
