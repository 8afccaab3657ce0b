import matplotlib.pyplot as plt

import pyomo_poa as poa
from pyomo_poa.plots.result_plots import save_plot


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
