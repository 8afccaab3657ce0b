"""Problems in JSON files."""

import pytest

import pyomo_poa as poa
from helpers.input_files import assert_refused, write_file


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"n": 2,\n"welfare": [1, NaN]}', r"line 2: w\(2\): nan"),
        ('{"welfare": [1, 2],\n"mechanism": [1, null]}', r"line 2: f\(2\)"),
        ('{"welfare": ["n/a", 2]}', r"line 1: w\(1\): 'n/a'"),
        ('{"welfare": [1, 2], "mechanism": [1]}', "lengths differ"),
    ],
)
def test_bad_values_are_refused_with_their_place(tmp_path, text, message):
    assert_refused(tmp_path / "p.json", text, message)


def test_text_in_a_document_never_names_another_file(tmp_path):
    path = write_file(tmp_path / "p.txt", '{"welfare": "other.csv"}')
    with pytest.raises(poa.InputError, match="unknown basis"):
        poa.read_problem(path, n=2)
