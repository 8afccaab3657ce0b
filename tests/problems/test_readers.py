import codecs
import json
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, strategies as st
from support import ROOT

import pyomo_poa as poa


@pytest.fixture
def written(tmp_path):
    def write(content, name="p.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def values(problem):
    return problem.welfare.tolist(), problem.mechanism.tolist()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("p.csv", "j,w\n1,1\n3,2\n", "line 3: w has no value for j = 2"),
        ("p.csv", "j,w\n1,1\n1,2\n", "line 3: j = 1 is repeated"),
        ("p.csv", "j,w,f\n1,1,1\n2,,1\n", "line 3: the cell in column w is empty"),
        ("p.csv", "j,w\n1,1\n2,nan\n", "line 3, column w: 'nan' is not a finite number"),
        ("p.csv", "j,w\n1,1\n2,-1\n", r"line 3: w\(2\) = -1 must be positive"),
        ("p.csv", "j,w\n0,1\n1,2\n", r"line 2: w\(0\) must be 0"),
        ("p.csv", "j,w\n1,1\n2,1,5\n", "line 3: 3 cells"),
        ("p.csv", "j,w,g\n1,1,1\n", "line 1: unknown column 'g'"),
        ("p.csv", "j,w,W\n1,1,1\n", "line 1: the column 'W' is repeated"),
        ("p.csv", "j,w1,w3\n1,1,1\n", "no gap"),
        ("p.csv", "j;w\n1;1.5\n2;1,75\n", "use one decimal mark"),
        ("p.csv", 'j,w\n1,"1,000"\n', "line 2: the comma .* decimals or thousands"),
        ("p.csv", ",w\n1,2\n0,1\n", "out of order"),
        ("p.csv", "1,1\n2,1.5\n", "line 1: a table of several columns needs a header"),
        ("p.csv", "nan\n1\n2\n", "line 1: 'nan'"),
        ("p.csv", "", "empty"),
        ("p.csv", b"PK\x03\x04", "workbook"),
        ("p.xls", b"\xd0\xcf\x11\xe0", "workbook"),
        ("p.csv", codecs.BOM_UTF8 + b"w\n\xff", "line 2: this is not utf-8"),
        ("p.json", '{"welfare": [1],\n"welfare": [2]}', "line 2: the key 'welfare' is repeated"),
        ("p.json", '{"welfare": [1],\n"mechansim": [2]}', "line 2: unknown key 'mechansim'"),
        ("p.json", '{"welfare":\n [1, 2', "line 2.*cut off"),
        ("p.json", '{"n": 2,\n"welfare": [1, NaN]}', r"line 2: w\(2\): nan"),
        ("p.json", '{"welfare": [1, 2],\n"mechanism": [1, null]}', r"line 2: f\(2\)"),
        ("p.json", '{"welfare": ["n/a", 2]}', r"line 1: w\(1\): 'n/a'"),
        ("p.json", '{"welfare": [1, 2], "mechanism": [1]}', "lengths differ"),
        ("p.json", '{"format_version": 2, "welfare": [1]}', "format_version is 2"),
        ("p.json", "[" * 10**5, "nested deeper"),
        ("p.dat", "param n := 1;\ninclude other.dat;", "line 2: `include` is refused"),
        ("p.dat", "load x.csv : w;", "line 1: `load` is refused"),
        ("p.dat", "param w := 1 1\n1 2;", "line 2: .* given twice"),
        ("p.dat", "param w := 1 1.0e400;", "line 1: .* outside the range"),
        ("p.dat", "param n := 3;\nparam w := 1 1 2 2;", "no value for j = 3"),
        ("p.dat", "param n := 3;\nparam w := 1 1 2", "line 2: .* cut off"),
        ("p.dat", "set S := 1;", "line 1: unknown set 'S'"),
        ("p.dat", "param n := 1e12;", "past the limit"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_broken_file_names_itself_the_line_and_the_cause(written, name, content, message):
    with pytest.raises(poa.InputError, match=f"{name}: .*{message}"):
        poa.read_problem(written(content, name))


@pytest.mark.parametrize("kind", ["csv", "json", "dat"])
def test_several_bases_and_latencies(kind):
    bases = poa.read_problem(ROOT / f"data/bases.{kind}")
    assert values(bases) == ([[1, 1, 1], [1, 2, 2]], [[1, 0.5, 0.25], [1, 1, 0.5]])
    assert poa.read_latencies(ROOT / f"data/latencies.{kind}").t.tolist() == [[1, 1, 1, 1], [1, 2, 3, 4]]


def test_typed_decimals_are_read_exactly(written):
    problem = poa.read_problem(written("0.1\n1/3\n0.12345678901234567890123\n"), exact=True)
    assert problem.welfare.tolist() == [
        Fraction(1, 10),
        Fraction(1, 3),
        Fraction("0.12345678901234567890123"),
    ]


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("kind", ["csv", "json"])
def test_saved_designs_read_back(tmp_path, kind, exact):
    path = tmp_path / f"saved.{kind}"
    for welfare in ("vehicle-target:0.3", ["coverage", "power:0.5"]):
        best = poa.design(welfare, n=7, exact=exact, solver="native")
        poa.save(best, path)
        problem = poa.read_problem(path, exact=exact)
        assert np.array_equal(problem.w, best.problem.w)
        assert np.array_equal(poa.read_mechanism(path, exact=exact), best.problem.mechanism)
    best = poa.design_tolls("polynomial:3", n=7, exact=exact, solver="native")
    poa.save(best, path)
    assert np.array_equal(poa.read_tolls(path, exact=exact), best.problem.tolls)
    assert poa.evaluate_tolls(poa.read_latencies(path)).poa == pytest.approx(best.poa, rel=1e-12)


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
