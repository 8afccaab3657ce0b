"""The plots of results. Each draws on the axes that it is given, or on new ones, and returns them."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pyomo_poa.allocations.compare_game import GameComparison
from pyomo_poa.guarantees.comparison import CURVATURE, Comparison
from pyomo_poa.guarantees.result import Result
from pyomo_poa.plots.axes import axes_or_new, draw_line, finish_axes, title_of
from pyomo_poa.plots.game_rows import plot_game_rows
from pyomo_poa.plots.load_curves import LOG_X_FROM, basis_names, plot_curves
from pyomo_poa.plots.mechanism_names import names_of_mechanism
from pyomo_poa.plots.styles import (
    DISTINCT_LOOKS,
    REFERENCE_STYLE,
    Style,
    as_plain_text,
    label_of,
    styles_after_one_round,
    styles_by_name,
    styles_of_bases,
    styles_with_colour_bar,
)
from pyomo_poa.studies.sweeps import UNNAMED_PARAMETER
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PLOT_FORMATS, PathLike, output_format, replacing
from pyomo_poa.support.report import Report
from pyomo_poa.support.safe_rounding import rounded_guarantee
from pyomo_poa.theory.concepts import CONCEPTS, EQUILIBRIUM, Concept

if TYPE_CHECKING:
    import pandas as pd


_AXIS_LABEL_BY_FAMILY = {
    "power:d": "exponent d",
    "vehicle-target:p": "success probability p",
    "detection:p": "detection probability p",
    "coverage:k": "most agents that count on a resource, k",
}
_DIGITS = 4  # of a guarantee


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
    ax = axes_or_new(ax)
    if result.tolls is None:
        table = np.atleast_2d(result.mechanism)
        ylabel = "mechanism f(j)"
    else:
        table = np.atleast_2d(result.tolls)
        ylabel = "toll(j)"

    guarantee = _guarantee_text(result)
    names = names_of_mechanism(result)
    title = f"{title_of(result.problem)}: {guarantee}"
    if len(table) == 1:
        styles = [_style_of_mechanism(names, result)]
        if ax.has_data():  # the legend gives each curve's guarantee, and no one of them holds for all
            title = title_of(result.problem)
    elif len(table) <= DISTINCT_LOOKS:
        styles = styles_of_bases(basis_names(result.problem))
    else:
        styles = styles_with_colour_bar(ax, basis_names(result.problem))
    if len(table) > 1 and names:
        ylabel += f", {label_of(names[0])}"
    return plot_curves(list(table), styles, title=title, ylabel=ylabel, ax=ax)


def _guarantee_text(result: Result) -> str:
    figure = rounded_guarantee(result.poa, _DIGITS)
    if result.problem.behaviour.concept.is_equilibrium:
        return f"PoA {figure}"
    return f"guarantee {figure}"


def _style_of_mechanism(names: list[str], result: Result) -> Style:
    """Return the style of a result's one curve. It equals the built-in mechanisms with these names."""
    guarantee = _guarantee_text(result)
    if not names:
        label = f"your {result.problem.game_class.payoff_noun} ({guarantee})"
        return styles_by_name([label])[label]
    label = " = ".join(map(label_of, names))
    return styles_by_name(names)[names[0]] | {"label": as_plain_text(f"{label} ({guarantee})")}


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
        return plot_game_rows(comparison, ax)
    return _plot_guarantees(comparison, ax)


def _styles_under(concept: Concept, names: Collection[str]) -> dict[str, Style]:
    if concept.is_equilibrium:
        return styles_by_name(names)
    return styles_after_one_round(names)


def _plot_guarantees(comparison: Comparison, ax: Axes) -> Axes:
    problem = comparison.results["optimal"].problem
    styles = _styles_under(problem.behaviour.concept, comparison.results).values()
    poas = [result.poa for result in comparison.results.values()]
    bars = ax.barh(
        y=[style["label"] for style in styles],
        width=poas,
        color=[style["color"] for style in styles],
        height=0.6,
    )
    figures = [rounded_guarantee(poa, _DIGITS) for poa in poas]
    ax.bar_label(bars, labels=figures, padding=3, bbox={"color": "white", "pad": 1})
    if comparison.curvature_bound is not None:
        ax.axvline(comparison.curvature_bound, **REFERENCE_STYLE)
    ax.set_xlim(0, 1.12)  # with room for the label of a bar that reaches 1
    ax.invert_yaxis()

    xlabel = f"{problem.behaviour.concept.measure} (higher is better)"
    return finish_axes(ax, title=title_of(problem), xlabel=xlabel, ylabel="mechanism")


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
    for name, style in styles_after_one_round(names).items():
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
    """Plot each mechanism's PoA over the swept parameter, with the curvature bound 1 - c/e as a reference.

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
    concept = EQUILIBRIUM
    if "concept" in frame:
        concept = CONCEPTS[frame["concept"].iloc[0]]
    styles = _styles_under(concept, [name for name in frame["mechanism"].unique() if name != CURVATURE])
    for name, rows in frame.sort_values(parameter, kind="stable").groupby("mechanism", sort=False):
        if name != CURVATURE:
            draw_line(ax, rows[parameter], rows["poa"], styles[name])
        elif len(rows) > 1:
            ax.plot(rows[parameter], rows["poa"], **REFERENCE_STYLE)
        else:  # a line of one point would not show
            ax.plot(rows[parameter], rows["poa"], marker="_", markersize=14, **REFERENCE_STYLE)
    if _suits_log_scale(parameter, frame[parameter]):
        ax.set_xscale("log")
    return finish_axes(
        ax,
        title=_sweep_title(frame),
        xlabel=_parameter_label(frame),
        ylabel=concept.measure,
        whole_x=bool((frame[parameter] % 1 == 0).all()),
    )


def _parameter_label(frame: pd.DataFrame) -> str:
    """Return the name of what was swept. We know its meaning only for a built-in family."""
    column = str(frame.columns[0])
    if column == "n":
        return "number of agents n"
    if column == UNNAMED_PARAMETER:
        return str(frame.attrs.get("parameter", column))
    return _AXIS_LABEL_BY_FAMILY.get(frame.attrs.get("basis"), column)


def _suits_log_scale(parameter: str, values: pd.Series) -> bool:
    """Return whether a parameter's values span decades, and are not just evenly spread from near 0."""
    spans_decades = 0 < LOG_X_FROM * values.min() <= values.max()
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
