"""The plots of results. Each draws on the axes that it is given, or on new ones, and returns them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pyomo_poa.allocations.compare_game import GameComparison
from pyomo_poa.guarantees.comparison import CURVATURE, Comparison
from pyomo_poa.guarantees.result import Result
from pyomo_poa.plots.styles import (
    DISTINCT_LOOKS,
    REFERENCE_STYLE,
    axes_or_new,
    draw_line,
    finish_axes,
    styles_by_name,
    styles_with_colour_bar,
    title_of,
)
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PLOT_FORMATS, PathLike, output_format, replacing
from pyomo_poa.support.report import Report
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES, Sense
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.specs import normalise_name

if TYPE_CHECKING:
    import pandas as pd


class _Numbering(NamedTuple):
    """What tells apart the bases of a SPEC that stands for several, and the number of the first."""

    noun: str
    first: int


_NUMBERING_BY_FAMILY = {"polynomial": _Numbering("degree", 0), "bpr": _Numbering("capacity", 1)}
_LABEL_BY_PARAMETER = {"d": "exponent d", "p": "success probability p", "k": "coverage k", "n": "agents n"}
_WHOLE_PARAMETERS = ("n", "k")

_MAX_POINTS = 2000  # on a curve
_LOG_X_FROM = 100  # the ratio of an axis's ends from which it is logarithmic
_LOG_Y_FROM = 1000  # likewise, of the greatest value to the lowest decile


@documented
def plot_mechanism(result: Result, ax: Axes | None = None) -> Axes:
    """Plot the mechanism of a result, or its tolls, with one curve for each basis.

    Parameters
    ----------
    result
        As from `evaluate` or `design`.

    Examples
    --------
    >>> poa.plot_mechanism(poa.design("coverage", n=10)).get_title()
    'coverage, n = 10: PoA 0.6321'
    """
    if result.tolls is None:
        table = np.atleast_2d(result.mechanism)
        ylabel = "mechanism f(j)"
    else:
        table = np.atleast_2d(result.tolls)
        ylabel = "toll(j)"
    if len(table) > 1:
        curves = dict(zip(_curve_names(result.problem), table, strict=True))
    else:
        curves = {"": table[0]}  # which needs no legend
    title = f"{title_of(result.problem)}: PoA {result.poa:.4g}"
    return plot_curves(curves, title=title, ylabel=ylabel, ax=ax)


def _curve_names(problem: Problem) -> list[str]:
    """Return a name for each basis: its place in its family, or else its own SPEC, or else its number."""
    if problem.names:
        specs = [name or "" for name in problem.names]
    else:
        specs = [""] * problem.bases

    family, _, parameters = normalise_name(specs[0]).partition(":")
    is_one_road = "," in parameters  # as in bpr:TIME,CAPACITY
    if len(set(specs)) == 1 and family in _NUMBERING_BY_FAMILY and not is_one_road:
        numbering = _NUMBERING_BY_FAMILY[family]
        return [f"{numbering.noun} {numbering.first + k}" for k in range(len(specs))]

    names = []
    for number, spec in enumerate(specs, start=1):
        if spec and specs.count(spec) == 1:
            names.append(spec)
        else:
            names.append(f"{problem.game_class.basis_noun} {number}")
    return names


def plot_curves(curves: Mapping[str, Array], title: str, ylabel: str, ax: Axes | None = None) -> Axes:
    """Plot values over the loads 1..n. Long curves are thinned, and a colour bar replaces a long legend."""
    ax = axes_or_new(ax)
    n = len(next(iter(curves.values())))
    if n <= _MAX_POINTS:
        j = np.arange(1, n + 1)
    else:
        j = np.unique(np.geomspace(1, n, _MAX_POINTS).round().astype(int))
    if len(curves) <= DISTINCT_LOOKS:
        styles = list(styles_by_name(curves).values())
    else:
        styles = styles_with_colour_bar(ax, list(curves))

    for values, style in zip(curves.values(), styles, strict=True):
        draw_line(ax, j, values[j - 1], style)

    if n >= _LOG_X_FROM:
        ax.set_xscale("log")
    else:
        ax.set_xscale("linear")
    if len(curves) > 1:
        _choose_y_scale(ax, curves.values(), j)
    return finish_axes(ax, title=title, xlabel="agents on the resource, j", ylabel=ylabel, whole_x=True)


def _choose_y_scale(ax: Axes, curves: Collection[Array], j: Array) -> None:
    """Make the y axis logarithmic if the values at the loads j span decades, so that all curves show."""
    sizes = np.concatenate([np.abs(values[j - 1]) for values in curves])
    sizes = sizes[sizes > 0]
    if len(sizes) == 0 or sizes.max() <= _LOG_Y_FROM * np.quantile(sizes, 0.1):
        return

    least_value = min(values.min() for values in curves)
    if least_value > 0:
        ax.set_yscale("log")
        return

    # Around 0 the scale is linear, up to the power of ten below nearly all the values.
    linear_up_to = 10 ** np.floor(np.log10(np.quantile(sizes, 0.02)))
    ax.set_yscale("symlog", linthresh=linear_up_to)
    if least_value == 0:
        ax.set_ylim(bottom=-0.3 * linear_up_to)  # no negative decades, but room for the markers at 0


@documented
def plot_comparison(comparison: Comparison | GameComparison, ax: Axes | None = None) -> Axes:
    """Plot a bar for each mechanism's PoA. For one game, plot each guarantee beside where the dynamics end.

    Parameters
    ----------
    comparison
        From `compare` or `compare_game`.

    Examples
    --------
    >>> poa.plot_comparison(poa.compare("power:0.5", n=10)).get_title()
    'power:0.5, n = 10'
    """
    ax = axes_or_new(ax)
    if isinstance(comparison, GameComparison):
        return _plot_game_comparison(comparison, ax)
    return _plot_guarantees(comparison, ax)


def _plot_guarantees(comparison: Comparison, ax: Axes) -> Axes:
    styles = styles_by_name(comparison.results).values()
    bars = ax.barh(
        y=[style["label"] for style in styles],
        width=[result.poa for result in comparison.results.values()],
        color=[style["color"] for style in styles],
        height=0.6,
    )
    ax.bar_label(bars, fmt="%.3g", padding=3, bbox={"color": "white", "pad": 1})
    if comparison.curvature_bound is not None:
        ax.axvline(comparison.curvature_bound, **REFERENCE_STYLE)
    ax.set_xlim(0, 1.08)  # with room for the label of a bar that reaches 1
    ax.invert_yaxis()

    problem = comparison.results["optimal"].problem
    xlabel = f"{problem.behaviour.concept.measure} (higher is better)"
    return finish_axes(ax, title=title_of(problem), xlabel=xlabel, ylabel="mechanism")


def _plot_game_comparison(comparison: GameComparison, ax: Axes) -> Axes:
    """Plot a row for each mechanism: the range and the mean of its ends, and a diamond for its guarantee."""
    styles = styles_by_name([row["mechanism"] for row in comparison.summary]).values()
    for y, (row, style) in enumerate(zip(comparison.summary, styles, strict=True)):
        colour = style["color"]
        if row["mean"] is not None:
            ax.plot([row["worst"], row["best"]], [y, y], "|-", color=colour, linewidth=3, markersize=16)
            ax.plot(row["mean"], y, "o", color=colour, markeredgecolor="black", markersize=8)
        if row["guarantee"] is not None:
            ax.plot(row["guarantee"], y, "D", color="white", markeredgecolor=colour, markeredgewidth=2)

    # Lines with no points, for the legend.
    ax.plot([], [], "D", color="white", markeredgecolor="grey", markeredgewidth=2, label="guarantee")
    range_label = f"worst, mean and best of {comparison.starts} starts"
    ax.plot([], [], "o-", color="grey", markeredgecolor="black", linewidth=3, label=range_label)

    ax.axvline(1, color="grey", linewidth=1, zorder=1)
    ax.set_yticks(range(len(styles)), [style["label"] for style in styles])
    ax.set_ylim(len(styles) - 0.5, -0.5)  # the first mechanism is on top

    if comparison.sense == Sense.WELFARE.objective:
        payoff_noun = WELFARE_GAMES.payoff_noun
    else:
        payoff_noun = CONGESTION_GAMES.payoff_noun
    return finish_axes(
        ax,
        title=f"{comparison.basis}, n = {comparison.agents}, {comparison.dynamics}",
        xlabel=f"{comparison.sense} / bound on the optimum",
        ylabel=payoff_noun,
    )


@documented
def plot_trade_off(report: Report, ax: Axes | None = None) -> Axes:
    """Plot each mechanism's guarantee after one round, against that at equilibrium.

    Parameters
    ----------
    report
        From `trade_off`.

    Examples
    --------
    >>> poa.plot_trade_off(poa.trade_off("coverage", n=4, points=3)).get_title()
    'coverage, n = 4'
    """
    ax = axes_or_new(ax)
    frame = report.to_frame()
    names = frame["mechanism"].unique().tolist()
    for name, style in styles_by_name(names).items():
        rows = frame[frame["mechanism"] == name]
        if len(rows) == 1:
            style |= {"linestyle": "none", "markersize": 8}
        draw_line(ax, rows["equilibrium"], rows["one_round"], style)
    return finish_axes(
        ax,
        title=f"{report.parameters['basis']}, n = {report.parameters['n']}",
        xlabel="guarantee at equilibrium (the PoA)",
        ylabel="guarantee after one round",
    )


@documented
def plot_sweep(frame: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Plot one curve for each mechanism, and 1 - c/e as a reference.

    Parameters
    ----------
    frame
        From `sweep`.

    Examples
    --------
    >>> poa.plot_sweep(poa.sweep("coverage", n=[1, 10, 100])).get_xscale()
    'log'
    """
    ax = axes_or_new(ax)
    parameter = frame.columns[0]
    styles = styles_by_name([name for name in frame["mechanism"].unique() if name != CURVATURE])
    for name, rows in frame.sort_values(parameter).groupby("mechanism", sort=False):
        draw_line(ax, rows[parameter], rows["poa"], styles.get(name, REFERENCE_STYLE))
    if _suits_log_scale(parameter, frame[parameter]):
        ax.set_xscale("log")
    return finish_axes(
        ax,
        title=_sweep_title(frame),
        xlabel=_LABEL_BY_PARAMETER.get(parameter, parameter),
        ylabel="price of anarchy",
        whole_x=parameter in _WHOLE_PARAMETERS,
    )


def _suits_log_scale(parameter: str, values: pd.Series) -> bool:
    """Return whether a parameter's values span decades, and are not just evenly spread from near 0."""
    spans_decades = 0 < _LOG_X_FROM * values.min() <= values.max()
    is_spread_evenly = parameter != "n" and values.median() > values.max() / 4
    return spans_decades and not is_spread_evenly


def _sweep_title(frame: pd.DataFrame) -> str:
    least_n = frame["n"].min()
    most_n = frame["n"].max()
    sizes = f"n = {least_n:,}"
    if most_n > least_n:
        sizes += f" to {most_n:,}"
    parts = [frame.attrs.get("basis"), sizes, frame.attrs.get("concept")]
    return ", ".join(part for part in parts if part)


def save_plot(draw: Callable[[Axes], object], path: PathLike) -> None:
    """Draw on new axes, with no window, and write PNG, SVG or PDF by the extension."""
    file_format = output_format(path, PLOT_FORMATS)
    figure = Figure(figsize=(7, 4.6), layout="constrained")
    draw(figure.subplots())
    with replacing(path) as scratch:
        figure.savefig(scratch, format=file_format, dpi=150)
