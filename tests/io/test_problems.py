import codecs
import io
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from support import ROOT

import pyomo_poa as poa
from pyomo_poa.support import limits

W, F = [1, 1.5, 1.75], [1, 0.75, 0.5]
CLEAN = "j,w,f\n1,1,1\n2,1.5,0.75\n3,1.75,0.5\n"
FRAME = pd.read_csv(io.StringIO(CLEAN))


@pytest.fixture
def written(tmp_path):
    def write(content, name="p.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def values(problem):
    return problem.welfare.tolist(), problem.mechanism.tolist()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("kind", ["csv", "json", "dat"])
def test_any_encoding_line_end_and_extension(written, kind, encoding, end):
    text = (ROOT / f"data/problem.{kind}").read_text().replace("\n", end)
    assert values(poa.read_problem(written(text.encode(encoding), f"P.{kind.upper()}"))) == (W, F)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "\t").replace(".", ","),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", "   "),
        CLEAN.replace("\n", ",,\n,,,,\n"),
        CLEAN.replace("j,w,f", "J, Welfare ,MECHANISM"),
        CLEAN.replace("j,w,f", "j,w(j),f(j)"),
        CLEAN.replace("1.5,0.75", "3/2,3/4"),
        CLEAN.replace("\n", "\n0,0,0\n", 1),
        CLEAN.replace("\n", "\n0,0,\n", 1),
        "Welfare, as of May 2026\n\n" + CLEAN,
        "welfare\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        FRAME.to_csv(),
        FRAME.assign(Remarks=["measured", "", "1,5 or 1.7"]).to_csv(),
        FRAME.iloc[[2, 0, 1]].to_csv(),
        FRAME[["f", "w"]].to_csv(),
        FRAME.astype(float).to_csv(index=False, quoting=1),
    ],
)
def test_tables_as_people_save_them(written, text):
    assert values(poa.read_problem(written(text))) == (W, F)


@pytest.mark.parametrize(
    "text",
    [
        "1,1.5,1.75",
        "1;1,5;1,75\n",
        "1\n1,5\n1,75\n",
        "w\n1\n1,5\n1,75\n",
        "   1.0000000e+00   1.5000000e+00   1.7500000e+00\n",
        "1.000000000000000000e+00\n1.500000000000000000e+00\n1.750000000000000000e+00\n",
        "# my basis\n1\n3/2\n7/4\n",
        "[1, 1.5, 1.75]",
        pd.Series(W).to_csv(),
    ],
)
@pytest.mark.parametrize("name", ["p.csv", "p.txt", "p.dat"])
def test_bare_numbers(written, text, name):
    assert poa.read_problem(written(text, name)).welfare.tolist() == W
    if not text.startswith("w"):
        assert poa.read_mechanism(written(text, name)).tolist() == W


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


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(poa.InputError, match="past the limit"):
        poa.read_problem(tmp_path / "huge.csv")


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
