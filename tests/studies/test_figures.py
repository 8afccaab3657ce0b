import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from pyomo_poa.plots.result_plots import save_plot
from pyomo_poa.reproduction.reproduce import published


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


@pytest.mark.long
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


def test_a_label_stays_text(tmp_path):
    frame = poa.sweep("coverage", n=[1, 2], mechanisms={"$x_$": "es", "_hidden": "mc"})
    with plt.rc_context({"svg.fonttype": "none"}):
        save_plot(lambda ax: poa.plot_sweep(frame, ax), tmp_path / "p.svg")
    assert all(name in (tmp_path / "p.svg").read_text() for name in ("$x_$", "_hidden"))


def test_curves_differ_in_colour_and_marker():
    lines = poa.plot_mechanism(poa.design_tolls("polynomial:6", n=4)).get_lines()
    assert len({line.get_color() for line in lines}) == len({line.get_marker() for line in lines}) == 7


def test_a_sweep_takes_a_family_of_your_own():
    def saturating(p, j):
        return (1 - (1 - p) ** j) / p

    own, named = (poa.sweep(family, [0.2, 0.8], n=6) for family in (saturating, "vehicle-target"))
    assert own.drop(columns="poa").equals(named.drop(columns="poa"))
    assert own["poa"].tolist() == pytest.approx(named["poa"].tolist(), rel=1e-12)
    assert poa.plot_sweep(own).get_title() == "saturating(p, j), n = 6"
    with pytest.raises(poa.InputError, match="function of the parameter and of j"):
        poa.sweep(lambda j: j, [1], n=3)


@pytest.mark.parametrize(
    ("welfare", "values", "n", "scale"),
    [
        ("coverage", None, [1, 10, 100], "log"),
        ("coverage", None, [2, 10, 50], "linear"),
        ("vehicle-target", [0.001, 0.01, 0.1, 1], 3, "log"),
        ("vehicle-target", [0.01, 0.25, 0.5, 0.75, 1], 3, "linear"),
    ],
)
def test_an_axis_is_logarithmic_where_the_points_span_decades(welfare, values, n, scale):
    assert poa.plot_sweep(poa.sweep(welfare, values, n=n)).get_xscale() == scale


def test_the_curvature_bound_is_a_reference_and_not_a_bar():
    ax = poa.plot_comparison(poa.compare("coverage", n=4))
    assert len(ax.patches) == 3
    assert [line.get_xdata()[0] for line in ax.get_lines()] == [pytest.approx(1 - 1 / np.e)]


def test_latencies_are_labelled_by_degree():
    ax = poa.plot_mechanism(poa.design_tolls("polynomial:2", n=4))
    assert [line.get_label() for line in ax.get_lines()] == ["degree 0", "degree 1", "degree 2"]
    assert ax.get_title().startswith("polynomial:2, n = 4")


def test_fifty_curves_have_fifty_colours():
    lines = poa.plot_mechanism(poa.design_tolls("bpr:50", n=4)).get_lines()
    assert len({line.get_color() for line in lines}) == 50
