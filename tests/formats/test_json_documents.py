"""Strict JSON."""

import pytest

from helpers.input_files import assert_refused


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"welfare": [1],\n"welfare": [2]}', "line 2: the key 'welfare' is repeated"),
        ('{"welfare": [1],\n"mechansim": [2]}', "line 2: unknown key 'mechansim'"),
        ('{"welfare":\n [1, 2', "line 2.*cut off"),
        ('{"format_version": 2, "welfare": [1]}', "format_version is 2"),
        ("[" * 10**5, "nested deeper"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_json_that_cannot_be_read_whole_is_refused(tmp_path, text, message):
    assert_refused(tmp_path / "p.json", text, message)
