import matplotlib.pyplot as plt
import pytest
from matplotlib.colors import to_hex

import pyomo_poa as poa
from pyomo_poa.plots.result_plots import save_plot
from pyomo_poa.plots.styles import styles_by_name
from pyomo_poa.theory.concepts import ONE_ROUND
from pyomo_poa.theory.mechanisms import MECHANISMS, TOLLS

BUILT_IN = list({*MECHANISMS, *TOLLS, ONE_ROUND.design_label})
BOATS = {"boat": {"count": 3, "actions": [["bay"], ["reef"]]}}


def test_a_label_stays_text(tmp_path):
    frame = poa.sweep("coverage", n=[1, 2], mechanisms={"$x_$": "es", "_hidden": "mc"})
    with plt.rc_context({"svg.fonttype": "none"}):
        save_plot(lambda ax: poa.plot_sweep(frame, ax), tmp_path / "p.svg")
    svg = (tmp_path / "p.svg").read_text()
    assert "$x_$" in svg
    assert "_hidden" in svg


def test_curves_differ_in_colour_and_marker():
    lines = poa.plot_mechanism(poa.design_tolls("polynomial:6", n=4)).get_lines()
    assert len({line.get_color() for line in lines}) == 7
    assert len({line.get_marker() for line in lines}) == 7


def test_fifty_curves_have_fifty_colours():
    lines = poa.plot_mechanism(poa.design_tolls("bpr:50", n=4)).get_lines()
    assert len({line.get_color() for line in lines}) == 50


def colour_of(name):
    return to_hex(styles_by_name([name])[name]["color"])


def colours_in_legend(ax):
    colours = {}
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        if hasattr(handle, "patches"):
            colours[label] = to_hex(handle.patches[0].get_facecolor())
        elif hasattr(handle, "get_facecolor"):
            colours[label] = to_hex(handle.get_facecolor())
        else:
            colours[label] = to_hex(handle.get_color())
    return colours


def colours_of_rows(ax):
    return [to_hex(line.get_color()) for line in ax.get_lines() if line.get_marker() == "|"]


@pytest.mark.parametrize("names", [["optimal", "gairing", "mine", "yours"], ["yours", "gairing"], ["mine"]])
def test_a_mechanism_keeps_its_colour_in_any_plot_order_and_company(names):
    available = {"optimal": "optimal", "gairing": "gairing", "mine": [1, 0.4, 0.1], "yours": [1, 0, 0]}
    mechanisms = {name: available[name] for name in names}
    expected = [colour_of(name) for name in names]
    study = poa.caching_study(3, nodes=3, items=9, capacity=1, mechanisms=mechanisms)
    plots = [poa.plot_study(study, kind=kind) for kind in ("cdf", "histogram", "box", "rounds")]
    plots.append(poa.plot_sweep(poa.sweep("power", [1.5, 2], n=3, mechanisms=mechanisms)))
    for ax in plots:
        assert list(colours_in_legend(ax).values()) == expected

    game = poa.Game({"bay": 1, "reef": 0.4}, BOATS, "coverage")
    assert colours_of_rows(poa.plot_comparison(poa.compare_game(game, mechanisms=mechanisms))) == expected


def test_bars_and_the_trade_off_have_the_same_colours():
    comparison = poa.compare("coverage", n=3, concept="one-round")
    bars = poa.plot_comparison(comparison).patches
    expected = [colour_of(name) for name in comparison.results]
    assert [to_hex(bar.get_facecolor()) for bar in bars] == expected
    curves = colours_in_legend(poa.plot_trade_off(poa.trade_off("coverage", n=3, points=2)))
    assert set(curves.values()) == set(expected)
    assert curves["optimal at equilibrium"] == colour_of("optimal")


@pytest.mark.parametrize("tolls", [list(TOLLS), ["optimal", "marginal-cost"]])
def test_a_toll_keeps_its_colour(tolls):
    game = poa.Game({"bay": {"latency": [1, 2, 3]}, "reef": {"latency": [2, 2, 2]}}, BOATS)
    rows = colours_of_rows(poa.plot_comparison(poa.compare_game(game, mechanisms=tolls)))
    for name, colour in zip(tolls, rows, strict=True):
        (curve,) = poa.plot_mechanism(poa.evaluate_tolls([1, 3, 4], name)).get_lines()
        assert to_hex(curve.get_color()) == colour == colour_of(name)


@pytest.mark.parametrize("name", MECHANISMS)
@pytest.mark.parametrize("exact", [False, True])
def test_the_curve_of_a_result_has_the_colour_of_its_mechanism(name, exact):
    (curve,) = poa.plot_mechanism(poa.evaluate([2, 4, 5, 5], name, exact=exact)).get_lines()
    assert to_hex(curve.get_color()) == colour_of(name)


def test_a_design_has_its_colour():
    designs = {"optimal": poa.design([1, 2, 3]), "one-round design": poa.design([1, 1], concept="one-round")}
    for name, design in designs.items():
        assert to_hex(poa.plot_mechanism(design).get_lines()[0].get_color()) == colour_of(name)


def test_no_other_curve_takes_the_colour_of_a_built_in_mechanism():
    reserved = {colour_of(name) for name in BUILT_IN}
    assert len(reserved) == len(BUILT_IN)
    others = {colour_of(f"mechanism {number}") for number in range(100)}
    for result in (poa.design_tolls("polynomial:6", n=3), poa.evaluate([1, 2, 2], [1, 0.3, 0.2])):
        others |= {to_hex(line.get_color()) for line in poa.plot_mechanism(result).get_lines()}
    assert not others & reserved


def test_numbered_mechanisms_differ_in_colour():
    assert len({colour_of(f"mechanism {number}") for number in range(1, 10)}) == 9


def test_no_two_labels_share_a_colour_and_only_a_clash_changes_one():
    assert colour_of("mine") == colour_of("greedy")
    styles = styles_by_name(["mine", "greedy", "winner"])
    assert to_hex(styles["greedy"]["color"]) == colour_of("greedy")
    assert to_hex(styles["winner"]["color"]) == colour_of("winner")

    labels = ["mine", "greedy", "es", *BUILT_IN, *map(str, range(30))]
    styles = styles_by_name(labels)
    assert len({to_hex(style["color"]) for style in styles.values()}) == len(labels)
    assert styles == styles_by_name(labels[::-1])
    assert all(to_hex(styles[name]["color"]) == colour_of(name) for name in BUILT_IN)


def test_two_results_on_the_same_axes_differ_in_colour():
    ax = poa.plot_mechanism(poa.design([1, 1]))
    first, second = poa.plot_mechanism(poa.design([1, 1.5]), ax).get_lines()
    assert first.get_color() != second.get_color()


def test_a_built_in_mechanism_keeps_its_colour_under_the_users_label():
    mechanisms = {"best": "optimal", "fair": "es"}
    expected = [colour_of("optimal"), colour_of("equal-share")]
    study = poa.caching_study(3, nodes=3, items=9, capacity=1, mechanisms=mechanisms)
    sweep = poa.sweep("power", [1.5, 2], n=3, mechanisms=mechanisms)
    for ax in (poa.plot_study(study), poa.plot_sweep(sweep)):
        assert list(colours_in_legend(ax).values()) == expected
    game = poa.Game({"bay": 1, "reef": 0.4}, BOATS, "coverage")
    assert colours_of_rows(poa.plot_comparison(poa.compare_game(game, mechanisms=mechanisms))) == expected
