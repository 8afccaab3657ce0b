"""The line of progress of a search."""

from functools import partial

from tqdm import tqdm

import pyomo_poa as poa
from helpers.example_games import detection_game


def test_no_progress_is_shown_without_a_terminal(capsys):
    poa.optimum(detection_game(), solver="native", progress=True)
    assert capsys.readouterr().err == ""


def test_progress_is_shown_on_a_terminal(capsys, monkeypatch, ticking_clock):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("tqdm.tqdm", partial(tqdm, mininterval=0))
    poa.optimum(detection_game(), solver="native", progress=True, time_limit=50)
    assert ", bound " in capsys.readouterr().err
