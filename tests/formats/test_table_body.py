"""A large table has the readings and the messages of a small one."""

import csv
import random
import subprocess
import sys
from pathlib import Path

import pytest

from helpers.messy_tables import LAYOUTS, messy_table, reading_of
from pyomo_poa.errors import InputError
from pyomo_poa.formats import cell_arrays, large_text, table_body, table_rows
from pyomo_poa.formats.large_text import split_with_pandas
from pyomo_poa.formats.table_rows import split_rows
from pyomo_poa.support import limits


def treat_all_as_large(monkeypatch, piece_size=100):
    """Let pandas cut every text that it can, and let a few rows span several blocks."""
    monkeypatch.setattr(table_body, "LEAST_CHARACTERS_FOR_PANDAS", 0)
    monkeypatch.setattr(table_body, "_CELLS_PER_BATCH", 7)
    monkeypatch.setattr(cell_arrays, "_LEAST_CELLS_FOR_PANDAS", 0)
    monkeypatch.setattr(large_text, "_SCAN_BYTES", 11)
    monkeypatch.setattr(large_text, "_PIECE_CHARACTERS", piece_size)
    monkeypatch.setattr(large_text, "_PIECE_CHARACTERS_PER_COLUMN", 0)
    monkeypatch.setattr(table_rows, "_BLOCK_CHARACTERS", 9)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("seeds", [range(100), pytest.param(range(100, 1500), marks=pytest.mark.long)])
def test_messy_tables_are_read_alike_on_both_sides_of_the_threshold(tmp_path, monkeypatch, layout, seeds):
    path = tmp_path / "table.csv"
    error_count = 0
    for seed in seeds:
        path.write_bytes(messy_table(layout, seed))
        outcome, messages = reading_of(layout, path)
        with monkeypatch.context() as patch:
            treat_all_as_large(patch)
            assert reading_of(layout, path) == (outcome, messages), seed
        error_count += outcome.startswith("error")
    assert 0.2 < error_count / len(seeds) < 0.8


def rows_of_body(text, delimiter):
    try:
        body = table_body.split_body(text, delimiter, header_line=1, width=2)
    except InputError as error:
        return str(error)
    return list(zip(body.lines, body.cell_counts, body.is_too_long, *body.columns, strict=True))


def rows_one_by_one(text, delimiter):
    try:
        _, *rows = split_rows(text, delimiter)
    except InputError as error:
        return str(error)
    return [(line, len(cells), any(cells[2:]), *[*cells, ""][:2]) for line, cells in rows]


@pytest.mark.parametrize("delimiter", [",", "\t", " "])
@pytest.mark.parametrize("count", [500, pytest.param(10_000, marks=pytest.mark.long)])
def test_any_text_is_cut_as_the_csv_module_cuts_it(monkeypatch, delimiter, count):
    treat_all_as_large(monkeypatch, piece_size=8)
    rng = random.Random(0)
    pieces = ["a", "1", "\n", delimiter] * 4 + ['"', '""', '"a"', '"\n"', f'"{delimiter}"', " ", "\t", "\f"]
    pieces += ["\xa0", "\ufeff", "\xe9", "\\", "#", "x" * 70]
    for _ in range(count):
        text = "h\n" + "".join(rng.choices(pieces, k=rng.randrange(12)))
        assert rows_of_body(text, delimiter) == rows_one_by_one(text, delimiter), repr(text)


@pytest.mark.parametrize(
    "text", ["a,1\nb,2", '"a, ""b""","1"\n', 'a,"two\nlines"\n', "a, 1\n\n# note\nb,2,,\n", "\xe9,NA\n"]
)
def test_pandas_takes_the_usual_forms(monkeypatch, text):
    treat_all_as_large(monkeypatch, piece_size=1)
    assert split_with_pandas(text, ",", start=0) is not None


@pytest.mark.parametrize("piece_size", [399, 1000])
def test_one_very_long_row_does_not_widen_all_the_others(monkeypatch, piece_size):
    treat_all_as_large(monkeypatch, piece_size)
    assert split_with_pandas("a,1\n" * 100 + "," * 100, ",", start=0) is None


def test_a_cell_past_the_limit_is_refused_in_a_large_text_too(monkeypatch):
    treat_all_as_large(monkeypatch)
    text = "h\na," + "1" * (csv.field_size_limit() + limits.DIGITS)
    assert "field larger than" in rows_of_body(text, ",")


def test_a_small_table_loads_no_pandas():
    code = "import sys, pyomo_poa as poa; poa.coverage_game(sys.argv[1], 'people', radius=10, site='site',"
    code += "point='village', distance='km'); assert 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-c", code, Path(__file__).parents[2] / "data/clinics.csv"], check=True)
