import pytest

import pyomo_poa as poa


def test_printed_guarantees_are_rounded_down_and_the_rows_are_not():
    report = poa.trade_off("coverage", n=2, points=2)
    assert "0.666666" in str(report)
    assert "0.666667" not in str(report)
    assert "0.666667" not in report._repr_html_()
    assert report.rows[-1]["equilibrium"] == pytest.approx(2 / 3, rel=1e-12)
    assert report.to_dict()["rows"] == report.rows
    assert repr(report) == "<Report: rows=5, n=2>"


def test_no_printed_figure_exceeds_its_guarantee():
    report = poa.trade_off("coverage", n=4, points=3)
    lines = str(report).splitlines()[1 : len(report.rows) + 1]
    for line, row in zip(lines, report.rows, strict=True):
        *_, equilibrium, one_round = line.split()
        assert -1e-14 <= row["equilibrium"] - float(equilibrium) <= 1e-6
        assert -1e-14 <= row["one_round"] - float(one_round) <= 1e-6
