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


@pytest.mark.parametrize(
    ("family", "label"),
    [
        ("power", "exponent d"),
        ("vehicle-target", "success probability p"),
        (lambda d, j: 1 - np.exp(-j / d), "d"),
        (lambda p, j: j**p, "p"),
        (lambda epsilon, j: j**epsilon, "epsilon"),
    ],
)
def test_the_axis_of_a_sweep_carries_the_familys_own_parameter(family, label):
    assert poa.plot_sweep(poa.sweep(family, [0.25, 0.5], n=3)).get_xlabel() == label


def test_a_fractional_k_gets_fractional_ticks():
    ax = poa.plot_sweep(poa.sweep(lambda k, j: min(j, k), [1.2, 1.5, 2], n=3))
    assert any(tick % 1 for tick in ax.get_xticks())


def test_a_guarantee_after_one_round_is_not_called_a_poa():
    assert poa.plot_sweep(poa.sweep("coverage", n=[2, 3], concept="one-round")).get_ylabel() == "guarantee"
    result = poa.evaluate("coverage", "mc", n=3, concept="one-round")
    assert poa.plot_mechanism(result).get_lines()[0].get_label().endswith("(guarantee 0.5)")


def test_a_guarantee_is_rounded_to_the_safe_side():
    assert poa.plot_mechanism(poa.design([1, 1])).get_lines()[0].get_label().endswith("(PoA 0.6666)")
    no_toll = poa.evaluate_tolls("polynomial:2", "none", n=5)  # whose PoA is 115/12
    assert poa.plot_mechanism(no_toll).get_title().endswith("PoA 9.584")
    labels = [text.get_text() for text in poa.plot_comparison(poa.compare([1, 1])).texts]
    assert labels == ["0.6666", "0.5", "0.6666"]


def test_two_results_on_one_axes_each_show_their_own_poa():
    ax = poa.plot_mechanism(poa.evaluate("coverage", "es", n=3))
    poa.plot_mechanism(poa.evaluate("coverage", "mc", n=3), ax)
    assert ax.get_title() == "coverage, n = 3"
    assert ax.get_legend_handles_labels()[1] == ["equal share (PoA 0.6)", "marginal contribution (PoA 0.5)"]


def test_rounding_noise_is_not_stretched_over_an_axis():
    frame = poa.sweep("power:1", n=[2, 3], mechanisms="es")
    frame.loc[0, "poa"] -= 1e-10
    low, high = poa.plot_sweep(frame).get_ylim()
    assert high - low > 0.01


def test_each_plot_function_refuses_anothers_result_and_names_the_right_one():
    result_by_function = {
        "plot_mechanism": poa.design([1, 2]),
        "plot_comparison": poa.compare([1, 2]),
        "plot_trade_off": poa.trade_off("coverage", n=2, points=2),
        "plot_sweep": poa.sweep("coverage", n=[2]),
        "plot_study": poa.vehicle_target_study(2, vehicles=2),
    }
    for function, own_result in result_by_function.items():
        plot = getattr(poa, function)
        for right_function in result_by_function.keys() - {function}:
            with pytest.raises(poa.InputError, match=f"`{function}` expects .* use `{right_function}`"):
                plot(result_by_function[right_function])
        with pytest.raises(poa.InputError, match="this list is not one"):
            plot([1, 2])
        with pytest.raises(poa.InputError, match="`ax` must be Matplotlib axes"):
            plot(own_result, "box")


def test_the_axis_says_if_the_mechanism_is_on_another_scale_than_the_basis():
    assert poa.plot_mechanism(poa.design([120, 200])).get_ylabel() == "mechanism f(j), scaled to f(1) = 1"
    assert poa.plot_mechanism(poa.evaluate([120, 200], [120, 100])).get_ylabel() == "mechanism f(j)"


def test_a_low_toll_is_not_flattened_by_a_high_one():
    ax = poa.plot_mechanism(poa.design_tolls("polynomial:3", n=10))
    assert ax.get_yscale() != "linear"
    assert ax.get_ylabel() == "optimal toll"
