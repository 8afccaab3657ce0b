"""The forms of a .dat file, against Pyomo's own reader."""

import pytest

import pyomo_poa as poa

HEAD = "param n := 3; param m := 2;"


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
def test_several_bases(text, tmp_path):
    (tmp_path / "p.dat").write_text(HEAD + text)
    assert poa.read_problem(tmp_path / "p.dat").w.tolist() == [[1, 1, 1], [1, 2, 5]]
    m = poa.abstract_model("design", layout="bases").create_instance(str(tmp_path / "p.dat"))
    assert [[m.w[k, j] for j in m.J] for k in m.K] == [[1, 1, 1], [1, 2, 5]]


@pytest.mark.parametrize(
    "text",
    [
        "param : RESOURCES : value := a 1 b 2 c 2;",
        "set RESOURCES := a b c; param value default 2 := a 1;",
        "table RESOURCES={name} value(name) : name value := a 1 b 2 c 2;",
        "table columns=2 RESOURCES={1} value(RESOURCES)={2} := a 1 b 2 c 2;",
    ],
)
def test_games(text, tmp_path):
    path = tmp_path / "g.dat"
    path.write_text(
        text + "set AGENTS := x; set FROM[x] := a b c; param choose := x 2; param w default 1 := 1 1;"
    )
    assert poa.read_game(path).to_dict()["resources"] == {"a": 1, "b": 2, "c": 2}
    assert poa.solve(poa.abstract_model("optimum").create_instance(str(path))).welfare == 4


@pytest.mark.parametrize("text", ["default 1 := [2,2] 2 [2,3] 5", ": 1 2 := 1 1 1  2 1 2 : 3 := 1 1  2 5"])
def test_forms_that_only_ampl_has(text, tmp_path):
    (tmp_path / "p.dat").write_text(f"{HEAD} param w {text};")
    assert poa.read_problem(tmp_path / "p.dat").w.tolist() == [[1, 1, 1], [1, 2, 5]]


def test_one_latency_as_the_toll_models_take_it(tmp_path):
    (tmp_path / "p.dat").write_text("param n := 2; param t := 1 1 3  1 2 4;")
    assert poa.read_latencies(tmp_path / "p.dat").t.tolist() == [[3, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("param w default 1 := 1 1;", "needs `param n`"),
        ("param n := 2\nparam w := 1 1 2 2;", "line 2: unexpected `:=`"),
        (HEAD + "param w := [1,*,*] 1 1 1;", "takes 2 indices"),
        (HEAD + "param w := [1,*] 1 1 2 1 3 1 [1,*] 1 1;", "given twice"),
        ("table w(J) : L w := 1 1;", "no column 'J'"),
        ("param n := 1;\nparam : ;", "line 2: expected a name and `:=`"),
        ("table w(J)={ } : J w := 1 1;", "line 1: the braces after w name no column"),
        ("table w(J) f(J) : J J f := 1 1 1;", "line 1: each of the table's 3 columns needs one label"),
        ("table columns=2 w(J) : J K w := 1 1;", "line 1: each of the table's 2 columns needs one label"),
        ("table columns=3 w(J) : J w := 1 1 1;", "line 1: each of the table's 3 columns needs one label"),
        (HEAD + "param w default 1 : := 1 2 2 2;", "line 1: the matrix of w has no column labels"),
        ("namespace a { param n := 1; };", "`namespace` is refused"),
    ],
)
def test_refusals(text, message, tmp_path):
    (tmp_path / "p.dat").write_text(text)
    with pytest.raises(poa.InputError, match=message):
        poa.read_problem(tmp_path / "p.dat")
