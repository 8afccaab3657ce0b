"""Encodings and line ends, and files that are not text."""

import codecs

import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.input_files import EXAMPLE_MECHANISM, EXAMPLE_WELFARE, assert_refused, write_file
from pyomo_poa.formats.text import decode
from pyomo_poa.support import limits


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("extension", ["csv", "json", "dat"])
def test_any_encoding_line_end_and_case_of_extension_is_read(tmp_path, extension, encoding, line_end):
    text = (ROOT / f"data/problem.{extension}").read_text().replace("\n", line_end)
    path = write_file(tmp_path / f"P.{extension.upper()}", text.encode(encoding))
    problem = poa.read_problem(path)
    assert problem.welfare.tolist() == EXAMPLE_WELFARE
    assert problem.mechanism.tolist() == EXAMPLE_MECHANISM


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("p.csv", "", "empty"),
        ("p.csv", b"PK\x03\x04", "workbook"),
        ("p.xls", b"\xd0\xcf\x11\xe0", "workbook"),
        ("p.csv", codecs.BOM_UTF8 + b"w\n\xff", "line 2: this is not utf-8"),
    ],
)
def test_a_file_that_holds_no_text_is_refused(tmp_path, name, content, message):
    assert_refused(tmp_path / name, content, message)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(poa.InputError, match="past the limit"):
        poa.read_problem(tmp_path / "huge.csv")


def test_the_first_control_character_is_found_far_into_a_text():
    with pytest.raises(poa.InputError, match="line 100001: a control character"):
        decode(b"1,2\n" * 100_000 + b"\x1b\n\x01")
