"""The public readers, on our examples, on saved results, and on damaged copies of the examples."""

import json
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, strategies as st

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.input_files import write_file

# An overflow in NumPy counts as a crash. Damaged input may well cause warnings of our own.
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::pyomo_poa.InputWarning")

EXAMPLES = sorted(set((ROOT / "data").iterdir()) - {ROOT / "data/epsilon.dat"})  # which only Pyomo reads
DEBRIS = [b"", b",", b";", b'"', b"\n", b"\0", b"\xff", b"[", b"}", b":=", b"-", b"0", b"1e400", b"1/0", b"#"]
ODD_VALUES = [None, True, -1, 1e308, 1e-320, "", "x", "1,2", [], [[]], {}, [None], [1, [2]], [1e-320, 1, 1]]

# An edit has a position, a number of bytes to delete there, and the bytes to put in their place.
EDITS = st.tuples(st.integers(0, 999), st.integers(0, 4), st.sampled_from(DEBRIS))


@pytest.mark.parametrize("extension", ["csv", "json", "dat"])
def test_several_bases_are_read_in_every_format(extension):
    problem = poa.read_problem(ROOT / f"data/bases.{extension}")
    assert problem.welfare.tolist() == [[1, 1, 1], [1, 2, 2]]
    assert problem.mechanism.tolist() == [[1, 0.5, 0.25], [1, 1, 0.5]]


@pytest.mark.parametrize("extension", ["csv", "json", "dat"])
def test_several_latencies_are_read_in_every_format(extension):
    problem = poa.read_latencies(ROOT / f"data/latencies.{extension}")
    assert problem.t.tolist() == [[1, 1, 1, 1], [1, 2, 3, 4]]


def test_typed_decimals_are_read_exactly(tmp_path):
    path = write_file(tmp_path / "p.csv", "0.1\n1/3\n0.12345678901234567890123\n")
    problem = poa.read_problem(path, exact=True)
    assert problem.welfare.tolist() == [
        Fraction(1, 10),
        Fraction(1, 3),
        Fraction("0.12345678901234567890123"),
    ]


@pytest.mark.parametrize("welfare", ["vehicle-target:0.3", ["coverage", "power:0.5"]])
@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("extension", ["csv", "json"])
def test_a_saved_mechanism_is_read_back_unchanged(tmp_path, extension, exact, welfare):
    path = tmp_path / f"saved.{extension}"
    design = poa.design(welfare, n=7, exact=exact, solver="native")
    poa.save(design, path)
    assert np.array_equal(poa.read_problem(path, exact=exact).w, design.problem.w)
    assert np.array_equal(poa.read_mechanism(path, exact=exact), design.problem.mechanism)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("extension", ["csv", "json"])
def test_saved_tolls_are_read_back_unchanged(tmp_path, extension, exact):
    path = tmp_path / f"saved.{extension}"
    design = poa.design_tolls("polynomial:3", n=7, exact=exact, solver="native")
    poa.save(design, path)
    assert np.array_equal(poa.read_tolls(path, exact=exact), design.problem.tolls)
    assert poa.evaluate_tolls(poa.read_latencies(path)).poa == pytest.approx(design.poa, rel=1e-12)


def use_example(path):
    """Read a copy of a file in data/ with the reader that its name calls for."""
    if path.name.startswith("cover_"):
        layout = path.stem.removeprefix("cover_")
        poa.read_game(path, format=f"orlib-{layout}", agents=2)
    elif path.name.startswith(("game", "search", "braess")):
        use_game(poa.read_game(path))
    elif path.name == "clinics.csv":
        poa.coverage_game(path, "people", 2, site="site", point="village", distance="km", radius=10)
    elif path.name == "clinics_wide.csv":
        poa.coverage_game(path, ROOT / "data/villages.csv", 2, radius=10)
    elif path.name == "villages.csv":
        poa.coverage_game(ROOT / "data/clinics_wide.csv", path, 2, radius=10)
    elif path.name == "nodes.csv":
        poa.caching_game(nodes=path, items=ROOT / "data/items.csv")
    elif path.name == "items.csv":
        poa.caching_game(nodes=ROOT / "data/nodes.csv", items=path)
    else:
        poa.read_problem(path, exact=True)
        with suppress(poa.InputError):  # not every problem has one
            poa.read_mechanism(path)


def use_game(game):
    game.to_dict()
    if game.congested:
        poa.check(game)
    else:
        poa.check(game, "es", welfare=game.welfare or "coverage")


def is_accepted(path):
    """Return whether the file can be used. An error that is not one of ours fails the test."""
    try:
        use_example(path)
    except poa.PoaError:
        return False
    return True


def with_one_odd_value(node):
    """Yield copies of a JSON document, each with an odd value in one place."""
    yield from ODD_VALUES
    if isinstance(node, dict):
        for key, child in node.items():
            for changed_child in with_one_odd_value(child):
                yield node | {key: changed_child}
    elif isinstance(node, list):
        for changed_child in with_one_odd_value(node[0]):
            yield [changed_child, *node[1:]]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_an_undamaged_example_is_read(example):
    assert is_accepted(example)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
@given(edits=st.lists(EDITS, max_size=4))
def test_damaged_bytes_never_cause_a_crash(tmp_path_factory, example, edits):
    data = example.read_bytes()
    for position, deleted_count, debris in edits:
        start = position % len(data)
        data = data[:start] + debris + data[start + deleted_count :]
    path = write_file(tmp_path_factory.getbasetemp() / example.name, data)

    accepted = is_accepted(path)
    if not edits:
        assert accepted


@pytest.mark.parametrize("name", ["problem.json", "bases.json", "latencies.json", "game.json", "braess.json"])
def test_an_odd_value_in_any_place_never_causes_a_crash(tmp_path, name):
    example = json.loads((ROOT / "data" / name).read_text())
    outcomes = set()
    for document in with_one_odd_value(example):
        path = write_file(tmp_path / name, json.dumps(document))
        outcomes.add(is_accepted(path))
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("value", "welfare", "message"),
    [
        (1e308, "coverage", "scale its values"),
        (1, [1e-320, 1], "spans more than"),
        (1, True, "must be a list"),
    ],
)
def test_numbers_at_the_edge_are_refused(value, welfare, message):
    with pytest.raises(poa.InputError, match=message):
        game = poa.Game({"r": value}, {name: {"actions": [["r"], []]} for name in "xy"}, welfare)
        game.to_dict()
        poa.check(game, "es")
