import pandas as pd
import pytest

import pyomo_poa as poa


def test_a_higher_floor_costs_some_of_the_guarantee_after_one_round(cli_json, folder):
    rows = pd.DataFrame(cli_json("trade-off -w coverage -n 6 --points 5 --plot t.png")["rows"])
    curve = rows[rows["mechanism"] == "one-round design"]
    assert curve["equilibrium"].is_monotonic_increasing
    assert curve["one_round"].is_monotonic_decreasing
    assert curve["equilibrium"].iloc[[0, -1]].tolist() == pytest.approx([1 / 2, 1031 / 1631], abs=1e-6)
    assert (folder / "t.png").exists()


def test_printed_guarantees_are_rounded_down_and_the_rows_are_not():
    report = poa.trade_off("coverage", n=2, points=2)
    assert "0.666666" in str(report)
    assert "0.666667" not in str(report)
    assert "0.666667" not in report._repr_html_()
    assert report.rows[-1]["equilibrium"] == pytest.approx(2 / 3, rel=1e-12)
    assert report.to_dict()["rows"] == report.rows


def test_the_trade_off_goes_by_the_name_report():
    report = poa.trade_off("coverage", n=2, points=2)
    assert repr(report) == "<Report: rows=5, n=2>"


def test_no_printed_figure_exceeds_its_guarantee():
    report = poa.trade_off("coverage", n=4, points=3)
    lines = str(report).splitlines()[1 : len(report.rows) + 1]
    for line, row in zip(lines, report.rows, strict=True):
        *_, equilibrium, one_round = line.split()
        assert -1e-14 <= row["equilibrium"] - float(equilibrium) <= 1e-6
        assert -1e-14 <= row["one_round"] - float(one_round) <= 1e-6


def test_the_note_on_a_curve_that_stops_early_names_no_argument_that_it_lacks():
    note = poa.trade_off([1, 1, 3], points=5).notes[0]
    assert "the solver found no non-increasing mechanism" in note
    assert "min_poa" not in note
