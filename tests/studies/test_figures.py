import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from pyomo_poa.studies.plots import save_plot
from pyomo_poa.studies.reproduction import published


@pytest.mark.parametrize(
    ("name", "family", "n"),
    [
        ("fig2_power_concave_n20", "power", 20),
        ("fig3_vehicle_target_n10", "vehicle-target", 10),
        ("fig10_power_convex_n20", "power", 20),
    ],
)
def test_every_published_point(name, family, n):
    theirs = published(name)
    x, *curves = theirs.columns
    ours = poa.sweep(family, theirs[x], n=n).pivot(index=x, columns="mechanism", values="poa")
    assert ours[curves].to_numpy() == pytest.approx(theirs[curves].to_numpy(), abs=1e-8)


def test_figure_4_and_its_known_error():
    theirs, ours = published("fig4_mechanisms_p05_n10"), poa.compare("vehicle-target:0.5", n=10).results
    for name in ("equal-share", "optimal"):
        assert ours[name].mechanism == pytest.approx(theirs[name].to_numpy(), abs=1e-8)
    marginal = ours["marginal-contribution"].mechanism
    assert marginal == pytest.approx(0.5 ** np.arange(10))
    assert marginal[2:] == pytest.approx(theirs["marginal-contribution"].to_numpy()[1:-1], abs=1e-8)


def test_a_sweep_over_n():
    frame = poa.sweep("coverage", n=range(1, 6), mechanisms={"mine": 1 / np.arange(1, 9)}).query(
        "mechanism == 'mine'"
    )
    assert frame["poa"].tolist() == pytest.approx([n / (2 * n - 1) for n in range(1, 6)])


def test_reproduce_finds_only_the_known_errors(tmp_path):
    report = poa.reproduce(tmp_path, quick=True, workers=1).to_frame()
    known = report[report["verdict"] != "agrees"]
    assert known["verdict"].str.startswith("known error").all()
    assert set(known["figure"]) == {4, 5, 8, 9}
    assert report.query("figure == 5 and not quantity.str.contains('marginal')")["difference"].max() <= 0.015
    assert report.query("quantity.str.contains('below the guarantee')")["ours"].tolist() == [0, 0, 0]
    assert report.query("quantity.str.startswith('mean W')")["ours"].tolist() == pytest.approx(
        [0.768, 0.827], abs=0.005
    )
    for number in (2, 3, 4, 5, 7, 8, 9, 10):
        assert plt.imread(tmp_path / f"figure{number}.png").std() > 0
        assert len(pd.read_csv(tmp_path / f"figure{number}.csv")) >= 8


@pytest.mark.parametrize(
    ("plot", "result"),
    [
        (poa.plot_mechanism, lambda: poa.design("coverage", n=5000)),
        (poa.plot_mechanism, lambda: poa.design_tolls("polynomial:3", n=20)),
        (poa.plot_comparison, lambda: poa.compare([1, 3, 2])),
        (poa.plot_sweep, lambda: poa.sweep("coverage", [1, 2], n=4)),
        (poa.plot_study, lambda: poa.vehicle_target_study(20)),
        (poa.plot_study, lambda: poa.caching_study(3, alpha=[0.6, 0.9])),
    ],
)
def test_a_plot_is_labelled_and_its_legend_is_clear_of_the_data(plot, result):
    figure, ax = plt.subplots(layout="constrained")
    assert plot(result(), ax) is ax
    figure.draw_without_rendering()
    assert ax.get_xlabel() and ax.get_ylabel() and ax.has_data()
    if ax.get_legend():
        assert ax.get_legend().get_window_extent().y0 >= ax.get_window_extent().y1
    plt.close(figure)


def test_a_label_stays_text(tmp_path):
    frame = poa.sweep("coverage", n=[1, 2], mechanisms={"$x_$": "es", "_hidden": "mc"})
    with plt.rc_context({"svg.fonttype": "none"}):
        save_plot(lambda ax: poa.plot_sweep(frame, ax), tmp_path / "p.svg")
    assert all(name in (tmp_path / "p.svg").read_text() for name in ("$x_$", "_hidden"))


def test_curves_differ_in_colour_and_marker():
    lines = poa.plot_mechanism(poa.design_tolls("polynomial:6", n=4)).get_lines()
    assert len({line.get_color() for line in lines}) == len({line.get_marker() for line in lines}) == 7
