"""One problem, by every route and to every verb, has one answer."""

import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.input_files import write_file
from helpers.marks import seed_blocks
from helpers.reference_programs import reference_poa

# Good input is read with no warning.
pytestmark = pytest.mark.filterwarnings("error::pyomo_poa.InputWarning")

JSON_KEYS = {"w": "welfare", "c": "cost", "t": "latency", "f": "mechanism", "toll": "tolls"}


def routes_for_values(values, symbol, folder):
    """Return every form in which one list of numbers can be given."""
    fractions = [str(Fraction(value)) for value in values]
    column = "\n".join(map(repr, values))
    loads = pd.Index(range(1, len(values) + 1), name="j")
    reversed_series = pd.Series(values, index=loads)[::-1]
    return [
        values,
        tuple(values),
        np.array(values),
        np.array([values]),
        fractions,
        ",".join(fractions),
        pd.Series(values),
        reversed_series,
        reversed_series.rename("mine").reset_index(),
        pd.DataFrame({symbol: values}),
        write_file(folder / f"{symbol}.txt", column),
        str(write_file(folder / f"{symbol}.m", f"{symbol} = [{column}];")),
        lambda j: values[j - 1],
    ]


def routes_for_problem(values_by_symbol, result, folder):
    """Return every form in which a basis can be given together with its payoff. `result` evaluates them."""
    frame = pd.DataFrame({"j": range(1, result.n + 1), **values_by_symbol})
    document = {JSON_KEYS[symbol]: values for symbol, values in values_by_symbol.items()}

    frame[::-1].to_csv(folder / "p.csv")
    write_file(folder / "p.json", json.dumps(document))
    write_file(folder / "p.dat", dat_text(values_by_symbol))
    poa.save(result, folder / "r.json")
    poa.save(result, folder / "r.csv")
    files = [folder / name for name in ("p.csv", "p.json", "p.dat", "r.json", "r.csv")]
    return [
        *files,
        *map(poa.read_problem, files),
        frame,
        frame.set_index("j")[::-1],
        document,
        pd.read_csv(folder / "p.csv"),
        result,
        result.to_frame(),
        result.to_dict(),
        result.problem,
    ]


def dat_text(values_by_symbol):
    """Return a .dat file, in which a cost is called w and has the sense -1."""
    statements = []
    for symbol, values in values_by_symbol.items():
        entries = " ".join(f"{j} {value}" for j, value in enumerate(values, start=1))
        if symbol == "c":
            statements.append(f"param w := {entries};")
        else:
            statements.append(f"param {symbol} := {entries};")
    if "c" in values_by_symbol:
        statements.append("param sense := -1;")
    return " ".join(statements)


def random_basis_and_payoff(seed):
    """Return a concave basis and a falling payoff, in eighths, which every format holds exactly."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 5)
    steps = np.sort(rng.integers(1, 9, n))[::-1]
    payoff = np.sort(rng.integers(1, 9, n))[::-1]
    return (np.cumsum(steps) / 8).tolist(), (payoff / 8).tolist()


def two_roads(n):
    return poa.Game({"a": 1, "b": 0.4}, {f"p{i}": {"actions": [["a"], ["b"]]} for i in range(n)})


def as_mechanisms(f):
    """Return one mechanism as the argument `mechanisms`, where the keys of a dict would be labels."""
    if isinstance(f, dict):
        return [f]
    return f


def verbs_of_basis_and_mechanism(n):
    """Return functions that each give the PoA of a basis under a mechanism."""
    game = two_roads(n)

    def by_study(w, f):
        study = poa.study(lambda rng: two_roads(n), 1, welfare=w, mechanisms=as_mechanisms(f))
        return study.summary[0]["guarantee"]

    return [
        lambda w, f: poa.evaluate(w, f, n=n, solver="native").poa,
        lambda w, f: poa.evaluate(w, f, n=n, exact=True).poa,
        lambda w, f: poa.solve(poa.build_model("evaluate", w, f, n=n)).poa,
        lambda w, f: poa.compare_solvers(w, f, n=n, solvers=["native"], forms=["full"]).rows[0]["value"],
        lambda w, f: poa.check(poa.worst_case(w, f, n=n, solver="native")).ratio,
        lambda w, f: poa.equilibrium(game, f, welfare=w).guarantee,
        lambda w, f: poa.check(game, f, welfare=w).guarantee,
        lambda w, f: poa.sweep(w, n=[n], mechanisms=as_mechanisms(f), solver="native")["poa"][0],
        by_study,
    ]


def verbs_of_basis(n):
    """Return functions that each give some number for a basis."""
    return [
        lambda w: poa.design(w, n=n, solver="native").poa,
        lambda w: poa.compare(w, n=n, solver="native").results["equal-share"].poa,
        lambda w: poa.corollary1_marginal_contribution(w, n=n),
        lambda w: poa.theorem2(w, "es", n=n),
        lambda w: poa.curvature_bound(w, n=n),
        lambda w: poa.equal_share(w, n=n).ravel()[-1],
        lambda w: poa.optimum(two_roads(n), welfare=w).welfare,
    ]


@seed_blocks(10, 1)
def test_every_verb_has_one_answer_for_a_welfare_problem_by_every_route(seeds, tmp_path):
    w, f = random_basis_and_payoff(seeds[0])
    expected = pytest.approx(reference_poa(w, f), rel=1e-7)
    problems = routes_for_problem({"w": w, "f": f}, poa.evaluate(w, f), tmp_path)
    bases = [*routes_for_values(w, "w", tmp_path), *problems]
    longer_mechanism = [*f, 0.0]
    mechanisms = [*routes_for_values(f, "f", tmp_path), *problems, longer_mechanism]

    for verb in verbs_of_basis_and_mechanism(len(w)):
        for basis in bases:
            assert verb(basis, f) == expected
        for mechanism in mechanisms:
            assert verb(w, mechanism) == expected
    for problem in problems:
        assert poa.evaluate(problem, solver="native").poa == expected
    for verb in verbs_of_basis(len(w)):
        assert {verb(basis) for basis in bases} == {verb(w)}


def costs_and_mechanism(t, toll):
    """Return the cost game that latencies and tolls make."""
    c = [j * latency for j, latency in enumerate(t, start=1)]
    f = np.add(t, toll).tolist()
    return c, f


def assert_every_route_agrees(evaluate, design, values_by_symbol, *, c, f, folder):
    """Assert that both verbs give the reference PoA of the cost game c, f, however their input comes."""
    basis_symbol, payoff_symbol = values_by_symbol
    basis, payoff = values_by_symbol.values()
    expected = pytest.approx(reference_poa(c, f, sense=-1), rel=1e-7)
    best = pytest.approx(reference_poa(c, sense=-1), rel=1e-7)
    problems = routes_for_problem(values_by_symbol, evaluate(basis, payoff), folder)

    for route in [*routes_for_values(basis, basis_symbol, folder), *problems]:
        assert evaluate(route, payoff, n=len(c)).poa == expected
        assert design(route, n=len(c)).poa == best
    for route in [*routes_for_values(payoff, payoff_symbol, folder), *problems]:
        assert evaluate(basis, route, solver="native").poa == expected
    for problem in problems:
        assert evaluate(problem, solver="native").poa == expected


@seed_blocks(10, 1)
def test_tolls_have_one_answer_by_every_route(seeds, tmp_path):
    t, toll = random_basis_and_payoff(seeds[0])
    c, f = costs_and_mechanism(t, toll)
    inputs = {"t": t, "toll": toll}
    assert_every_route_agrees(poa.evaluate_tolls, poa.design_tolls, inputs, c=c, f=f, folder=tmp_path)


@seed_blocks(10, 1)
def test_costs_have_one_answer_by_every_route(seeds, tmp_path):
    t, toll = random_basis_and_payoff(seeds[0])
    c, f = costs_and_mechanism(t, toll)
    inputs = {"c": c, "f": f}
    assert_every_route_agrees(poa.evaluate_costs, poa.design_costs, inputs, c=c, f=f, folder=tmp_path)


@seed_blocks(10, 1)
def test_a_table_of_tolls_serves_as_a_cost_problem(seeds):
    t, toll = random_basis_and_payoff(seeds[0])
    c, f = costs_and_mechanism(t, toll)
    table = poa.evaluate_tolls(t, toll).to_frame()
    assert poa.evaluate_costs(table).poa == pytest.approx(reference_poa(c, f, sense=-1), rel=1e-7)
