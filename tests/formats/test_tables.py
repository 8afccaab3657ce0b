import io

import pandas as pd
import pytest

import pyomo_poa as poa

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
