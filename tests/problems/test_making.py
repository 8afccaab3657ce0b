"""One problem, by every route and to every verb, has one answer."""

import json
import math
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from support import reference_poa, seed_blocks

import pyomo_poa as poa

KEYS = {"w": "welfare", "c": "cost", "t": "latency", "f": "mechanism", "toll": "tolls"}


def bare(values, folder, symbol):
    """The routes for one list of numbers."""
    n, text = len(values), [str(Fraction(v)) for v in values]
    (folder / f"{symbol}.txt").write_text("\n".join(map(repr, values)))
    (folder / f"{symbol}.m").write_text(f"{symbol} = [" + "\n".join(map(repr, values)) + "];")
    by_j = pd.Series(values, pd.Index(range(1, n + 1), name="j"))[::-1]
    yield from (values, tuple(values), np.array(values), np.array([values]), text, ",".join(text))
    yield from (pd.Series(values), by_j, by_j.rename("mine").reset_index(), pd.DataFrame({symbol: values}))
    yield from (folder / f"{symbol}.txt", str(folder / f"{symbol}.m"), lambda j: values[j - 1])


def whole(tables, result, folder):
    """The routes for a basis together with its mechanism."""
    frame = pd.DataFrame({"j": range(1, result.n + 1), **tables})
    document = {KEYS[symbol]: values for symbol, values in tables.items()}
    frame[::-1].to_csv(folder / "p.csv")
    (folder / "p.json").write_text(json.dumps(document))
    listed = (
        f"param {s.replace('c', 'w')} := " + " ".join(f"{j} {v}" for j, v in enumerate(values, 1)) + ";"
        for s, values in tables.items()
    )
    (folder / "p.dat").write_text(" ".join(listed) + " param sense := -1;" * ("c" in tables))
    for name in ("r.json", "r.csv"):
        poa.save(result, folder / name)
    files = [folder / name for name in ("p.csv", "p.json", "p.dat", "r.json", "r.csv")]
    yield from (*files, *map(poa.read_problem, files), frame, frame.set_index("j")[::-1], document)
    yield from (pd.read_csv(folder / "p.csv"), result, result.to_frame(), result.to_dict(), result.problem)


def drawn(seed):
    """A concave basis and a mechanism for it, in eighths."""
    rng = np.random.default_rng(seed)
    steps = np.sort(rng.integers(1, 9, rng.integers(2, 5)))[::-1]
    return (np.cumsum(steps) / 8).tolist(), (np.sort(rng.integers(1, 9, len(steps)))[::-1] / 8).tolist()


def two_roads(n):
    return lambda rng: poa.Game({"a": 1, "b": 0.4}, {f"p{i}": {"actions": [["a"], ["b"]]} for i in range(n)})


def welfare_verbs(n):
    """Each takes a basis and a mechanism, and gives the PoA of that mechanism."""
    game = two_roads(n)(None)

    def listed(f):
        return [f] if isinstance(f, dict) else f  # or its keys would be labels

    return [
        lambda w, f: poa.evaluate(w, f, n=n, solver="native").poa,
        lambda w, f: poa.evaluate(w, f, n=n, exact=True).poa,
        lambda w, f: poa.solve(poa.build_model("evaluate", w, f, n=n)).poa,
        lambda w, f: poa.compare_solvers(w, f, n=n, solvers=["native"], forms=["full"]).rows[0]["value"],
        lambda w, f: poa.check(poa.worst_case(w, f, n=n, solver="native")).ratio,
        lambda w, f: poa.equilibrium(game, f, welfare=w).guarantee,
        lambda w, f: poa.check(game, f, welfare=w).guarantee,
        lambda w, f: poa.sweep(w, n=[n], mechanisms=listed(f), solver="native")["poa"][0],
        lambda w, f: poa.study(two_roads(n), 1, welfare=w, mechanisms=listed(f)).summary[0]["guarantee"],
    ]


def basis_verbs(n):
    return [
        lambda w: poa.design(w, n=n, solver="native").poa,
        lambda w: poa.compare(w, n=n, solver="native").results["equal-share"].poa,
        lambda w: poa.corollary1_marginal_contribution(w, n=n),
        lambda w: poa.theorem2(w, "es", n=n),
        lambda w: poa.curvature_bound(w, n=n),
        lambda w: poa.equal_share(w, n=n).ravel()[-1],
        lambda w: poa.optimum(two_roads(n)(None), welfare=w).welfare,
    ]


@seed_blocks(10, 1)
def test_welfare(seeds, tmp_path):
    w, f = drawn(seeds[0])
    both = list(whole({"w": w, "f": f}, poa.evaluate(w, f), tmp_path))
    bases, mechanisms = [*bare(w, tmp_path, "w"), *both], [*bare(f, tmp_path, "f"), *both, [*f, 0.0]]
    expected = pytest.approx(reference_poa(w, f), rel=1e-7)
    for verb in welfare_verbs(len(w)):
        assert [verb(route, f) for route in bases] == [expected] * len(bases)
        assert [verb(w, route) for route in mechanisms] == [expected] * len(mechanisms)
    assert [poa.evaluate(route, solver="native").poa for route in both] == [expected] * len(both)
    for verb in basis_verbs(len(w)):
        assert {verb(route) for route in bases} == {verb(w)}


@seed_blocks(10, 1)
def test_costs_and_tolls(seeds, tmp_path):
    t, toll = drawn(seeds[0])
    n, c, f = len(t), [j * v for j, v in enumerate(t, 1)], [sum(pair) for pair in zip(t, toll, strict=True)]
    expected, best = (pytest.approx(reference_poa(c, g, -1), rel=1e-7) for g in (f, None))
    for evaluate, design, tables in (
        (poa.evaluate_tolls, poa.design_tolls, {"t": t, "toll": toll}),
        (poa.evaluate_costs, poa.design_costs, {"c": c, "f": f}),
    ):
        (symbol, basis), (paid, payoff) = tables.items()
        both = list(whole(tables, evaluate(basis, payoff), tmp_path))
        for route in [*bare(basis, tmp_path, symbol), *both]:
            assert (evaluate(route, payoff, n=n).poa, design(route, n=n).poa) == (expected, best)
        for route in [*bare(payoff, tmp_path, paid), *both]:
            assert evaluate(basis, route, solver="native").poa == expected
        assert [evaluate(route, solver="native").poa for route in both] == [expected] * len(both)
    assert poa.evaluate_costs(poa.evaluate_tolls(t, toll).to_frame()).poa == expected


def test_what_is_passed_over_is_told(tmp_path):
    with pytest.warns(poa.InputWarning, match="does not count the loads"):
        assert poa.design(pd.Series([1, 2, 2], [4, 0, 9])).poa == pytest.approx(9 / 11)
    with pytest.warns(poa.InputWarning, match="named w.* read as the mechanism"):
        poa.evaluate([1, 2], pd.DataFrame({"w": [1, 1]}))
    (tmp_path / "p.txt").write_text("one\n2\n2\n")
    with pytest.warns(poa.InputWarning, match="line 1: 'one' was read as a title"):
        poa.read_problem(tmp_path / "p.txt")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("w = [1\n2\n2\n", "line 1"),
        ("w: 1\n2\n2\n", "line 1"),
        ("1\nw\n2\n2\n", "line 1: there are numbers above the header"),
        ("j,t,toll,f\n1,1,0,1\n2,2,1,9\n", r"mechanism is not t\(j\) \+ toll\(j\)"),
        ("j,t,c\n1,1,1\n2,2,9\n", r"cost is not j t\(j\)"),
        ('{"welfare": "other.csv"}', "unknown basis"),
    ],
)
def test_what_cannot_be_read_whole_is_refused(tmp_path, text, message):
    (tmp_path / "p.txt").write_text(text)
    with pytest.raises(poa.InputError, match=message), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        poa.read_problem(tmp_path / "p.txt", n=2 if "other" in text else None)


def test_a_list_that_was_pasted_from_a_program(tmp_path):
    for text in ("w = [1\n2\n2]", "w <- c(1, 2, 2)", "w = np.array([1, 2, 2])", "j,w_exact\n1,1\n2,2\n3,2"):
        (tmp_path / "w.txt").write_text(text)
        assert poa.design(tmp_path / "w.txt", exact=True).poa_exact == Fraction(9, 11)


def test_each_latency_file_keeps_its_tolls(cli_json, folder):
    (folder / "a.csv").write_text("t\n1\n1\n1\n")
    (folder / "b.csv").write_text("t,toll\n1,0\n2,1\n3,2\n")
    assert cli_json("tolls evaluate --latency a.csv --latency b.csv")["poa"] == pytest.approx(3)
    assert poa.evaluate_tolls(["a.csv", "b.csv"]).poa == pytest.approx(3)


def test_results_long_mechanisms_and_functions():
    w = poa.power(0.5, 6)
    assert poa.evaluate(w, poa.design(w)).poa == pytest.approx(poa.design(w).poa, rel=1e-12)
    assert poa.evaluate("coverage", poa.gairing(50), n=4).mechanism.tolist() == poa.gairing(50)[:4].tolist()
    assert poa.design(lambda j: math.log(1 + j), n=10).poa == pytest.approx(0.823662, abs=1e-6)
    assert poa.design(iter([1, 2, 2])).poa == pytest.approx(9 / 11)
    with pytest.raises(poa.InputError, match=r"w\(1\): the function raised ZeroDivisionError"):
        poa.design(lambda j: 1 / (j - 1), n=3)
    with pytest.raises(poa.InputError, match="needs `n`"):
        poa.design(math.sqrt)


@pytest.mark.parametrize(
    "given",
    [
        "1,2,2",
        (1, 2, 2),
        ["1", "4/2", "2.0"],
        np.array([1, 2, 2], np.int8),
        np.array([[1.0, 2, 2]]),
        pd.Series([1, 2, 2]),
        pd.Series([2, 1, 2], pd.Index([3, 1, 2], name="j")),
        pd.DataFrame({"j": [2, 1, 3], "w": [2, 1, 2]}),
    ],
)
def test_every_container_gives_the_same_problem(given):
    assert poa.design(given, solver="native").mechanism == pytest.approx([1, 8 / 9, 4 / 9])
    assert poa.design(given, exact=True).poa_exact == Fraction(9, 11)


@pytest.mark.parametrize(
    ("welfare", "n", "message"),
    [
        ([1, 0, 2], None, r"w\(2\) = 0 must be positive"),
        ([1, 2, -1], None, r"w\(3\) = -1"),
        (np.array([1, np.nan]), None, r"w\(2\): nan"),
        ([1, math.inf], None, r"w\(2\): inf"),
        ([1, True], None, r"w\(2\): True is not a number"),
        ("1,,2", None, r"w\(2\): a number is missing"),
        ("1,1e999", None, "outside the range"),
        ([], None, "no values"),
        ([1, 2], 3, "lengths differ"),
        ([[1, 2], [1]], None, "w2 has 1 values"),
        (np.ones((3, 1)), None, "flatten"),
        (pd.Series([2, 1], [2, 1]), None, "out of order"),
        ("coverage", 0, "`n` must be a whole number of at least 1"),
        ("coverage", None, "needs `n`"),
        ("coverage:0", 3, "k must be"),
        ("power", 3, "needs a parameter"),
        ("power:999", 30, "outside the range"),
        ("vehicle-target:0", 3, r"\(0, 1\]"),
        ("vehicle-target:1.5", 3, r"\(0, 1\]"),
        ("cubic:2", 3, "unknown basis 'cubic'"),
        ("coverage", 10**9, "past the limit"),
    ],
)
def test_a_bad_basis_names_the_cause_and_the_place(welfare, n, message):
    with pytest.raises(poa.InputError, match=message):
        poa.design(welfare, n=n)


def test_typed_numbers_are_exact_and_stored_ones_say_so():
    assert poa.design("1,1.1,4/3", exact=True).problem.w.tolist() == [[1, Fraction(11, 10), Fraction(4, 3)]]
    typed = poa.design([1, 1.2, 1.24], exact=True)
    assert typed.poa_exact == poa.design("vehicle-target:0.8", n=3, exact=True).poa_exact
    assert not typed.notes
    assert "stored values" in poa.design("power:0.5", n=3, exact=True).notes[0]
