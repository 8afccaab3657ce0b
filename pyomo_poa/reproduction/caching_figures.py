"""Figures 7 to 9: the caching study."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pyomo_poa.plots.study_plots import draw_boxes, offset_in_group, plot_study
from pyomo_poa.plots.styles import styles_by_name
from pyomo_poa.reproduction.output_folder import OutputFolder, Points
from pyomo_poa.reproduction.published_tables import published, rows_of
from pyomo_poa.studies.result import Study, games_text
from pyomo_poa.theory.number_types import Array

ALPHAS = (0.6, 0.7, 0.8, 0.9)  # of the caching games in Figure 7
_MAIN_ALPHA = 0.7  # that of Figures 8 and 9
_MAIN_VARIANT = ALPHAS.index(_MAIN_ALPHA)
STATED_CAPACITY = 5  # of a cache, in the paper's text

# The study draws other games than the paper's, so it agrees only within these.
_RATIO_TOLERANCE = 0.005
_ROUNDS_TOLERANCE = 0.1


class _PublishedHistogram:
    """One mechanism's histogram in Figure 8, and the statistics that follow from it."""

    def __init__(self, mechanism: str) -> None:
        bins = rows_of(published("fig8_caching_histogram"), mechanism)
        shares = bins["count"] / bins["count"].sum()
        self.middles = (bins["low"] + bins["high"]) / 2
        self.densities = shares / (bins["high"] - bins["low"])
        self.mean = (self.middles * shares).sum()

        lower, self.median, upper = np.interp([0.25, 0.5, 0.75], shares.cumsum(), bins["high"])
        self.box: Array = np.array([bins["low"].min(), lower, self.median, upper, bins["high"].max()])


def _published_rounds(mechanism: str) -> pd.DataFrame:
    return rows_of(published("fig9_caching_rounds"), mechanism)


def figures_7_to_9(output: OutputFolder, study: Study, as_stated: Study) -> None:
    """Reproduce the caching study. `as_stated` is the same with the capacity that the paper's text gives."""
    main_study = replace(study, variants=study.variants[_MAIN_VARIANT : _MAIN_VARIANT + 1])
    for m, name in enumerate(study.mechanisms):
        _compare_caching(output, main_study, as_stated, m, name)
    _figure_7(output, study)
    _figure_8(output, main_study)
    _figure_9(output, main_study)


def _compare_caching(output: OutputFolder, study: Study, as_stated: Study, m: int, name: str) -> None:
    """Add the rows of Figures 7 to 9 for one mechanism, which has the number m."""
    histogram = _PublishedHistogram(name)
    rounds = _published_rounds(name)
    output.add_comparison(
        figure=7,
        quantity=f"median W/W_tot, derived from Figure 8, {name}",
        at=[_setting_of(study)],
        ours=np.median(study.variants[0].ratios(m)),
        theirs=histogram.median,
        tolerance=_RATIO_TOLERANCE,
    )
    output.add_comparison(
        figure=8,
        quantity=f"mean W/W_tot, {name}",
        at=[_setting_of(study)],
        ours=study.summary[m]["mean"],
        theirs=histogram.mean,
        tolerance=_RATIO_TOLERANCE,
    )
    output.add_comparison(
        figure=8,
        quantity=f"mean W/W_tot as stated, {name}",
        at=[_setting_of(as_stated)],
        ours=as_stated.summary[m]["mean"],
        theirs=histogram.mean,
        tolerance=_RATIO_TOLERANCE,
        explanation="capacity",
    )
    output.add_comparison(
        figure=9,
        quantity=f"mean rounds, {name}",
        at=[_setting_of(study)],
        ours=study.summary[m]["mean_rounds"],
        theirs=np.average(rounds["rounds"], weights=rounds["count"]),
        tolerance=_ROUNDS_TOLERANCE,
        explanation="rounds",
    )


def _setting_of(study: Study) -> str:
    games = games_text(study.parameters["instances"])
    return f"alpha = {_MAIN_ALPHA}, capacity {study.parameters['capacity']}, {games}"


def _figure_7(output: OutputFolder, study: Study) -> None:
    """Write the boxes for every alpha. The only ones to set beside them are derived from Figure 8."""

    def draw(ax: Axes) -> None:
        plot_study(study, ax, kind="box")
        _draw_derived_boxes(ax, study)

    output.write_figure(
        figure=7,
        table=study.to_frame().groupby(["alpha", "mechanism"])["ratio"].describe().reset_index(),
        draw=draw,
        points={},
    )


def _draw_derived_boxes(ax: Axes, study: Study) -> None:
    """Draw the boxes of the published histograms in grey, as a group of their own after ours."""
    tick = len(ALPHAS)
    mechanism_count = len(study.mechanisms)
    for m, (name, style) in enumerate(styles_by_name(study.mechanisms).items()):
        draw_boxes(
            ax,
            [_PublishedHistogram(name).box],  # the quartiles of these five numbers are the middle three
            positions=np.array([tick + offset_in_group(m, mechanism_count)]),
            mechanism_count=mechanism_count,
            colour=style["color"],
            fill="grey",
        )
    ax.axvline(tick - 0.5, color="grey", linewidth=1)
    ax.set_xticks(range(tick + 1), [*map(str, ALPHAS), f"{_MAIN_ALPHA}, derived from\nthe paper's Figure 8"])
    ax.set_xlim(-0.5, tick + 0.5)


def _figure_8(output: OutputFolder, study: Study) -> None:
    """Write the histogram of the welfare as a share of the total value."""
    points = {}
    for name in study.mechanisms:
        histogram = _PublishedHistogram(name)
        points[name] = Points(histogram.middles, histogram.densities)
    games = study.to_frame()
    games["ratio"] = games["ratio"].round(3)
    output.write_figure(
        figure=8,
        table=_count_games(games, by="ratio"),
        draw=lambda ax: plot_study(study, ax, kind="histogram"),
        points=points,
    )


def _figure_9(output: OutputFolder, study: Study) -> None:
    """Write the bars of the rounds that best response takes."""
    points = {}
    for m, name in enumerate(study.mechanisms):
        rounds = _published_rounds(name)
        x = rounds["rounds"] + offset_in_group(m, len(study.mechanisms))
        points[name] = Points(x, rounds["count"] / rounds["count"].sum())
    output.write_figure(
        figure=9,
        table=_count_games(study.to_frame(), by="rounds"),
        draw=lambda ax: plot_study(study, ax, kind="rounds"),
        points=points,
        ring_colour="black",  # which shows within a bar
    )


def _count_games(games: pd.DataFrame, by: str) -> pd.DataFrame:
    """Return the number of games for each mechanism and each value of a column."""
    return games.groupby(["mechanism", by]).size().reset_index(name="count")
