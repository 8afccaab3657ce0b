"""Columns under headings that a user chose."""

import io

import pandas as pd
import pytest

import pyomo_poa as poa
from pyomo_poa.formats.headings import ChosenHeadings
from pyomo_poa.formats.tables import frame_table, parse_table

TEXT = "tract,pop %,pop\nA,12,420\n"


def values_in_text(text, heading):
    schema = ChosenHeadings({"point": "tract", "value": heading})
    return parse_table(text, schema, "", allow_other_columns=True).numbers("value")


def values_in_frame(text, heading):
    schema = ChosenHeadings({"point": "tract", "value": heading})
    return frame_table(pd.read_csv(io.StringIO(text)), schema, "", allow_other_columns=True).numbers("value")


@pytest.mark.parametrize("read_values", [values_in_text, values_in_frame])
@pytest.mark.parametrize(("heading", "value"), [("pop", 420), ("POP", 420), ("pop %", 12)])
def test_headings_that_differ_by_a_sign_are_two_columns(read_values, heading, value):
    assert read_values(TEXT, heading) == [[value]]


def test_both_such_columns_can_be_read_at_once():
    schema = ChosenHeadings({"value": "pop", "share": "pop %"})
    assert schema.column_names(["tract", "pop %", "pop"]) == [None, "share", "value"]


def test_another_spelling_serves_if_it_is_the_only_one():
    assert values_in_text("tract,Pop_2020\nA,420\n", "pop 2020") == [[420]]


def test_a_heading_that_fits_two_columns_equally_is_refused():
    with pytest.raises(poa.InputError, match="'pop_' could be the column 'pop %' or 'pop'"):
        values_in_text(TEXT, "pop_")


def test_the_very_same_heading_twice_is_refused():
    with pytest.raises(poa.InputError, match="the column 'pop' is repeated"):
        values_in_text("tract,pop,pop\nA,12,420\n", "pop")


def test_a_share_beside_a_column_of_ours_is_an_unknown_column_and_no_repeat():
    frame = pd.DataFrame({"agent": ["x"], "resource": "r", "value %": 100, "value": 3, "capacity": 1})
    with pytest.raises(poa.InputError, match="unknown column 'value %'"):
        poa.read_game(frame)
