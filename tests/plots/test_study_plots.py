import numpy as np
import pytest
from matplotlib.colors import to_rgb

import pyomo_poa as poa
from helpers.example_games import study_of_ratios


def histogram_heights(ratios):
    ax = poa.plot_study(study_of_ratios(ratios), kind="histogram")
    (outline,) = ax.get_lines()
    return outline.get_ydata()


@pytest.mark.parametrize("ratios", [[0.25, 0.375, 0.5, 0.875], [0.5, 0.5, 0.5, 0.5]])
def test_the_last_bit_changes_no_histogram(ratios):
    moved_ratios = np.nextafter(ratios, [1, 0, 0, 1]).tolist()
    assert histogram_heights(moved_ratios) == pytest.approx(histogram_heights(ratios))


def test_histograms_share_their_bins_and_count_their_own_games():
    study = poa.vehicle_target_study(200, vehicles=5)
    games = study.to_frame()
    outlines = poa.plot_study(study, kind="histogram").get_lines()
    edges = outlines[0].get_xdata()[::2]
    for name, outline in zip(study.mechanisms, outlines, strict=True):
        counts, _ = np.histogram(games.loc[games["mechanism"] == name, "ratio"], edges)
        assert outline.get_xdata()[::2].tolist() == edges.tolist()
        assert outline.get_ydata()[1:-1:2] * np.diff(edges) * 200 == pytest.approx(counts)


def share_of_pixels_in(colour, ax):
    """Return how much of the area within the axes has this colour, once they are drawn."""
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3] / 255
    left, bottom, right, top = ax.get_window_extent().extents.astype(int)
    distances = np.abs(pixels[bottom:top, left:right] - to_rgb(colour)).max(axis=2)
    return (distances < 0.1).mean()


@pytest.mark.parametrize("kind", ["histogram", "cdf"])
def test_no_distribution_hides_an_equal_one(kind):
    mechanisms = dict.fromkeys(["optimal", "a", "d", "equal-share", "gairing"], "es")
    ax = poa.plot_study(poa.vehicle_target_study(50, vehicles=4, mechanisms=mechanisms), kind=kind)
    curves, labels = ax.get_legend_handles_labels()
    for curve, label in zip(curves[:5], labels, strict=False):
        colour_on_white = 1 - (curve.get_alpha() or 1) * (1 - np.array(to_rgb(curve.get_color())))
        assert share_of_pixels_in(colour_on_white, ax) > 0.001, label
    assert "on top of each other" in ax.texts[0].get_text()


def test_different_distributions_are_not_said_to_coincide():
    ax = poa.plot_study(poa.vehicle_target_study(50, vehicles=4), kind="histogram")
    assert len(ax.texts) == 0


def test_bars_whose_labels_would_clash_differ_in_colour():
    study = poa.caching_study(3, nodes=5, items=20, mechanisms={"a": "1,0,0,0,0", "l": "1,1,1,1,1"})
    first, second = (bars[0] for bars in poa.plot_study(study, kind="rounds").containers)
    assert first.get_facecolor() != second.get_facecolor()


def test_the_boxes_of_one_variant_stand_over_their_names_and_guarantees():
    study = poa.vehicle_target_study(5, vehicles=3, mechanisms={"mine": "mc", "optimal": "optimal"})
    ax = poa.plot_study(study, kind="box")
    assert [label.get_text() for label in ax.get_xticklabels()] == ["mine", "optimal"]
    for tick, lines, row in zip(ax.get_xticks(), ax.collections, study.summary, strict=True):
        (ends,) = lines.get_segments()
        assert ends.mean(axis=0) == pytest.approx([tick, row["guarantee"]])
