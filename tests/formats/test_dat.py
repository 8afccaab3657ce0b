"""The forms of a .dat file, against Pyomo's own reader."""

import pytest

import pyomo_poa as poa
from helpers.input_files import assert_refused, write_file

SIZES = "param n := 3; param m := 2;"
BASES = [[1, 1, 1], [1, 2, 5]]


@pytest.mark.parametrize(
    "text",
    [
        "param w := 1 1 1  1 2 1  1 3 1  2 1 1  2 2 2  2 3 5;",
        "param w default 1 := 2 2 2  2 3 5;",
        "param w (tr) : 1 2 := 1 1 1  2 1 2  3 1 5;",
        "param w := [1,*] 1 1 2 1 3 1 [2,*] 1 1 2 2 3 5;",
        "param w := [*,1] 1 1 2 1 [*,2] 1 1 2 2 [*,3] 1 1 2 5;",
        "param w default 1 : 1 2 3 := 1 . . .  2 . 2 5;",
        "param : w := 1 1 1  1 2 1  1 3 1  2 1 1  2 2 2  2 3 5;",
        "table w(K,J) : K J w := 1 1 1  1 2 1  1 3 1  2 1 1  2 2 2  2 3 5;",
        "table w(K,J) : w J K := 1 1 1  1 2 1  1 3 1  1 1 2  2 2 2  5 3 2;",
        "table columns=3 w(1,2)={3} := 1 1 1  1 2 1  1 3 1  2 1 1  2 2 2  2 3 5;",
    ],
)
def test_several_bases_are_read_as_pyomo_reads_them(text, tmp_path):
    path = write_file(tmp_path / "p.dat", SIZES + text)
    assert poa.read_problem(path).w.tolist() == BASES

    instance = poa.abstract_model("design", layout="bases").create_instance(str(path))
    for k, basis in zip(instance.K, BASES, strict=True):
        assert [instance.w[k, j] for j in instance.J] == basis


@pytest.mark.parametrize(
    "text",
    [
        "param : RESOURCES : value := a 1 b 2 c 2;",
        "set RESOURCES := a b c; param value default 2 := a 1;",
        "table RESOURCES={name} value(name) : name value := a 1 b 2 c 2;",
        "table columns=2 RESOURCES={1} value(RESOURCES)={2} := a 1 b 2 c 2;",
    ],
)
def test_a_game_is_read_as_pyomo_reads_it(text, tmp_path):
    path = tmp_path / "g.dat"
    path.write_text(
        text + "set AGENTS := x; set FROM[x] := a b c; param choose := x 2; param w default 1 := 1 1;"
    )
    assert poa.read_game(path).to_dict()["resources"] == {"a": 1, "b": 2, "c": 2}

    instance = poa.abstract_model("optimum").create_instance(str(path))
    assert poa.solve(instance).welfare == 4


@pytest.mark.parametrize("text", ["default 1 := [2,2] 2 [2,3] 5", ": 1 2 := 1 1 1  2 1 2 : 3 := 1 1  2 5"])
def test_forms_that_only_ampl_has_are_read_too(text, tmp_path):
    (tmp_path / "p.dat").write_text(f"{SIZES} param w {text};")
    assert poa.read_problem(tmp_path / "p.dat").w.tolist() == BASES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("param n := 2\nparam w := 1 1 2 2;", "line 2: unexpected `:=`"),
        (SIZES + "param w := [1,*,*] 1 1 1;", "takes 2 indices"),
        (SIZES + "param w := [1,*] 1 1 2 1 3 1 [1,*] 1 1;", "given twice"),
        ("table w(J) : L w := 1 1;", "no column 'J'"),
        ("param n := 1;\nparam : ;", "line 2: expected a name and `:=`"),
        ("table w(J)={ } : J w := 1 1;", "line 1: the braces after w name no column"),
        ("table w(J) f(J) : J J f := 1 1 1;", "line 1: each of the table's 3 columns needs one label"),
        ("table columns=2 w(J) : J K w := 1 1;", "line 1: each of the table's 2 columns needs one label"),
        ("table columns=3 w(J) : J w := 1 1 1;", "line 1: each of the table's 3 columns needs one label"),
        (SIZES + "param w default 1 : := 1 2 2 2;", "line 1: the matrix of w has no column labels"),
        ("namespace a { param n := 1; };", "`namespace` is not supported"),
    ],
)
def test_a_malformed_statement_is_refused(tmp_path, text, message):
    assert_refused(tmp_path / "p.dat", text, message)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("param n := 1;\ninclude other.dat;", "line 2: `include` is not supported"),
        ("load x.csv : w;", "line 1: `load` is not supported"),
        ("param w := 1 1\n1 2;", "line 2: .* given twice"),
        ("param w := 1 1.0e400;", "line 1: .* outside the range"),
        ("param n := 3;\nparam w := 1 1 2", "line 2: .* cut off"),
        ("set S := 1;", "line 1: unknown set 'S'"),
    ],
)
def test_what_would_be_run_or_dropped_is_refused(tmp_path, text, message):
    assert_refused(tmp_path / "p.dat", text, message)
