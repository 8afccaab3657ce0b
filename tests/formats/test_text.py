import pytest
from support import ROOT

import pyomo_poa as poa
from pyomo_poa.support import limits

W, F = [1, 1.5, 1.75], [1, 0.75, 0.5]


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


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(poa.InputError, match="past the limit"):
        poa.read_problem(tmp_path / "huge.csv")
