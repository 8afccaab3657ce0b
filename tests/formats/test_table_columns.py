"""A column's cells as names, and a last row of totals."""

import pytest

import pyomo_poa as poa
from helpers.placements import NO_OTHER_WARNINGS
from pyomo_poa.formats.column import Column
from pyomo_poa.formats.table_columns import Table

pytestmark = NO_OTHER_WARNINGS


def table_of(names):
    return Table({"name": Column(names)}, lines=range(1, len(names) + 1))


@pytest.mark.parametrize(
    "names",
    [["479.10", "479.1"], ["07", "7"], ["7", "7.0"], ["00", "0"], ["Mill", "mill."], ["\ufb01r", "Fir"]],
)
def test_names_that_look_alike_stay_apart_with_a_warning(names):
    with pytest.warns(poa.InputWarning, match="line 2: .* two different names"):
        assert table_of(names).names("name") == names


def test_zeros_that_change_a_number_make_another_name():
    names = ["1", "10", "100.0", "1.01", "1.1", "0.1", "0", "1"]
    assert table_of(names).names("name") == names


@pytest.mark.parametrize("name", ["Total", "Grand totals:", "SUM", "All", "Subtotal"])
def test_a_last_row_with_the_name_and_the_numbers_of_totals_is_refused(name):
    with pytest.raises(poa.InputError, match="line 3: this is a row of totals"):
        table_of(["X", "Y", name]).refuse_row_of_totals("name", [[2, 3, 5]])
