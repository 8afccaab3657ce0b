"""Damaged copies of the examples are read or refused. Nothing else may happen."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, strategies as st
from support import ROOT

import pyomo_poa as poa

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::pyomo_poa.InputWarning")

EXAMPLES = sorted(set((ROOT / "data").iterdir()) - {ROOT / "data/epsilon.dat"})  # which only Pyomo reads
PIECES = [b"", b",", b";", b'"', b"\n", b"\0", b"\xff", b"[", b"}", b":=", b"-", b"0", b"1e400", b"1/0", b"#"]
STRANGERS = [None, True, -1, 1e308, 1e-320, "", "x", "1,2", [], [[]], {}, [None], [1, [2]], [1e-320, 1, 1]]


def use(path, name):
    """Whether the file was read."""
    with suppress(poa.PoaError):
        if name.startswith("cover_"):
            poa.read_game(path, format=f"orlib-{name[6:-4]}", agents=2)
        elif name.startswith(("game", "search", "braess")):
            game = poa.read_game(path)
            game.to_dict()
            poa.check(game) if game.congested else poa.check(game, "es", welfare=game.welfare or "coverage")
        elif name == "clinics.csv":
            poa.coverage_game(path, "people", 2, site="site", point="village", distance="km", radius=10)
        elif name in ("nodes.csv", "items.csv"):
            tables = {key: ROOT / f"data/{key}.csv" for key in ("nodes", "items")}
            poa.caching_game(**tables | {name[:-4]: path})
        else:
            poa.read_problem(path, exact=True)
            with suppress(poa.InputError):
                poa.read_mechanism(path)
        return True
    return False


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
@given(edits=st.lists(st.tuples(st.integers(0, 999), st.integers(0, 4), st.sampled_from(PIECES)), max_size=4))
def test_damaged_bytes(tmp_path_factory, example, edits):
    data, path = example.read_bytes(), tmp_path_factory.getbasetemp() / example.name
    for position, cut, piece in edits:
        at = position % len(data)
        data = data[:at] + piece + data[at + cut :]
    path.write_bytes(data)
    assert use(path, example.name) or edits


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_an_undamaged_example_is_read(example):
    assert use(example, example.name)


def test_the_data_of_an_epsilon_model_is_not_taken_for_a_problem():
    with pytest.raises(poa.InputError, match=r"line 4: .*not part of a problem: give `?epsilon"):
        poa.read_problem(ROOT / "data/epsilon.dat")


def with_one_stranger(node):
    yield from STRANGERS
    if isinstance(node, dict):
        yield from (node | {key: new} for key in node for new in with_one_stranger(node[key]))
    elif isinstance(node, list):
        yield from ([new, *node[1:]] for new in with_one_stranger(node[0]))


@pytest.mark.parametrize("name", ["problem.json", "bases.json", "latencies.json", "game.json", "braess.json"])
def test_any_value_in_any_place(tmp_path, name):
    outcomes = set()
    for document in with_one_stranger(json.loads((ROOT / "data" / name).read_text())):
        (tmp_path / name).write_text(json.dumps(document))
        outcomes.add(use(tmp_path / name, name))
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
