"""The example notebook, and the outputs that are stored with it."""

import json
import re

import pytest

from helpers.notebook_outputs import NOTEBOOK, code_cells, read_notebook, run_notebook

_DECIMAL = re.compile(r"(\d+\.\d+)")
_LAST_BITS = 1e-11  # relative; a float's last digits vary with the processor


def words_and_numbers(outputs):
    """Return the outputs as pieces of text and as floats. Pictures vary with Matplotlib, and are left out."""
    text = re.sub(r'"image/png": "[^"]*"', "a picture", json.dumps(outputs, sort_keys=True))
    pieces = _DECIMAL.split(text)
    return pieces[::2], [float(number) for number in pieces[1::2]]


@pytest.fixture(scope="module")
def fresh_run(tmp_path_factory):
    """The notebook with new outputs, and its variables."""
    notebook = read_notebook()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("notebook"))
        variables = run_notebook(notebook)
    return notebook, variables


def test_the_stored_outputs_are_those_of_a_fresh_run(fresh_run):
    notebook, _ = fresh_run
    for stored, fresh in zip(code_cells(read_notebook()), code_cells(notebook), strict=True):
        advice = f"cell {fresh['execution_count']} has other outputs now; run `make notebook`"
        stored_words, stored_numbers = words_and_numbers(stored["outputs"])
        fresh_words, fresh_numbers = words_and_numbers(fresh["outputs"])
        assert stored_words == fresh_words, advice
        assert stored_numbers == pytest.approx(fresh_numbers, rel=_LAST_BITS), advice


def test_the_map_shows_every_drone_and_some_share_a_station(fresh_run):
    _, variables = fresh_run
    counts = [int(text.get_text()) for text in variables["ax"].texts]
    assert sum(counts) == variables["drones"]
    assert 1 < max(counts) < variables["drones"]


def test_the_notebook_stays_small_and_records_no_run():
    assert NOTEBOOK.stat().st_size < 200_000
    assert all(cell["metadata"] == {} for cell in read_notebook()["cells"])
