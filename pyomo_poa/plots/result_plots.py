"""The plots of results. Each draws on the axes that it is given, or on new ones, and returns them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from pyomo_poa.allocations.compare_game import GameComparison
from pyomo_poa.errors import InputError
from pyomo_poa.guarantees.comparison import CURVATURE, Comparison
from pyomo_poa.guarantees.result import Result
from pyomo_poa.plots.axes import axes_or_new, draw_line, finish_axes, title_of
from pyomo_poa.plots.game_rows import plot_game_rows
from pyomo_poa.plots.load_curves import LOG_X_FROM, basis_names, plot_curves
from pyomo_poa.plots.plottable import require_plottable
from pyomo_poa.plots.recognition import names_of_mechanism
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
    >>> ax = poa.plot_mechanism(poa.design("coverage", n=10))
    >>> ax.get_title(), ax.get_legend_handles_labels()[1]
    ('coverage, n = 10', ['optimal (PoA 0.6321)'])
    """
    require_plottable(result, "plot_mechanism")
    ax = axes_or_new(ax)
    if result.tolls is None:
        table = np.atleast_2d(result.mechanism)
    else:
        table = np.atleast_2d(result.tolls)

    names = names_of_mechanism(result)
    title = title_of(result.problem)
    if len(table) == 1:  # the legend gives the name and the guarantee, so that other results can be added
        styles = [_style_of_mechanism(names, result, ax)]
        return plot_curves(list(table), styles, title=title, ylabel=_label_of_one_curve(result, ax), ax=ax)

    if len(table) <= DISTINCT_LOOKS:
        styles = styles_of_bases(basis_names(result.problem))
    else:
        styles = styles_with_colour_bar(ax, basis_names(result.problem))
    title += f": {_guarantee_text(result)}"
    return plot_curves(list(table), styles, title=title, ylabel=_label_of_curves(names, result), ax=ax)


def _label_of_one_curve(result: Result, ax: Axes) -> str:
    """Return the label of the y axis. It gives the scale of f if that is not the scale of the basis."""
    if result.tolls is not None:
        return "toll"
    is_scaled = np.ravel(result.mechanism)[0] == 1 and result.problem.w[0, 0] != 1
    if is_scaled and not ax.has_data():
        return "mechanism f(j), scaled to f(1) = 1"
    return "mechanism f(j)"


def _label_of_curves(names: list[str], result: Result) -> str:
    """Return the label of the y axis for several bases. It names the mechanism, as the legend does not."""
    noun = "toll"
    if result.tolls is None:
        noun = "mechanism f(j)"
    if not names:
        return noun
    name = label_of(names[0])
    if noun in name:
        return name
    return f"{name} {noun}"


def _guarantee_text(result: Result) -> str:
    figure = rounded_guarantee(result.poa, _DIGITS)
    if result.problem.behaviour.concept.is_equilibrium:
        return f"PoA {figure}"
    return f"guarantee {figure}"


def _style_of_mechanism(names: list[str], result: Result, ax: Axes) -> Style:
    """Return the style of a result's one curve. It equals the built-in mechanisms with these names."""
    guarantee = _guarantee_text(result)
    colours_in_use = [to_hex(line.get_color()) for line in ax.get_lines()]
    if not names:
        label = f"your {result.problem.game_class.payoff_noun} ({guarantee})"
        return styles_by_name([label], colours_in_use=colours_in_use)[label]
    label = " = ".join(map(label_of, names))
    style = styles_by_name(names[:1], colours_in_use=colours_in_use)[names[0]]
    return style | {"label": as_plain_text(f"{label} ({guarantee})")}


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
    require_plottable(comparison, "plot_comparison")
    ax = axes_or_new(ax)
    if isinstance(comparison, GameComparison):
        return plot_game_rows(comparison, ax)
    return _plot_guarantees(comparison, ax)


def _styles_under(
    concept: Concept, labels: Collection[str], name_by_label: Mapping[str, str] | None = None
) -> dict[str, Style]:
    if concept.is_equilibrium:
        return styles_by_name(labels, name_by_label)
    return styles_after_one_round(labels, name_by_label)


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
    require_plottable(report, "plot_trade_off")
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
    require_plottable(frame, "plot_sweep")
    if frame.empty:
        raise InputError("the table has no rows to plot")
    ax = axes_or_new(ax)
    parameter = frame.columns[0]
    concept = EQUILIBRIUM
    if "concept" in frame:
        concept = CONCEPTS[frame["concept"].iloc[0]]
    labels = [label for label in frame["mechanism"].unique() if label != CURVATURE]
    styles = _styles_under(concept, labels, frame.attrs.get("name_by_label"))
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
