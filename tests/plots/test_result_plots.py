import matplotlib.pyplot as plt
import numpy as np
import pytest

import pyomo_poa as poa


@pytest.mark.parametrize(
    ("plot", "make_result"),
    [
        (poa.plot_mechanism, lambda: poa.design("coverage", n=5000)),
        (poa.plot_mechanism, lambda: poa.design_tolls("polynomial:3", n=20)),
        (poa.plot_comparison, lambda: poa.compare([1, 3, 2])),
        (poa.plot_sweep, lambda: poa.sweep("coverage", [1, 2], n=4)),
        (poa.plot_study, lambda: poa.vehicle_target_study(20)),
        (poa.plot_study, lambda: poa.caching_study(3, alpha=[0.6, 0.9])),
    ],
)
def test_a_plot_is_labelled_and_its_legend_is_clear_of_the_data(plot, make_result):
    figure, ax = plt.subplots(layout="constrained")
    assert plot(make_result(), ax) is ax
    figure.draw_without_rendering()
    assert ax.get_xlabel()
    assert ax.get_ylabel()
    assert ax.has_data()
    if ax.get_legend():
        assert ax.get_legend().get_window_extent().y0 >= ax.get_window_extent().y1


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


def test_equal_roads_are_not_labelled_as_a_family_of_capacities():
    ax = poa.plot_mechanism(poa.design_tolls(["bpr:10,4", "bpr:10,4"], n=3))
    assert [line.get_label() for line in ax.get_lines()] == ["latency 1", "latency 2"]


def test_the_title_names_the_latency_and_the_size():
    ax = poa.plot_mechanism(poa.design_tolls("polynomial:2", n=4))
    assert ax.get_title().startswith("polynomial:2, n = 4")
