"""Plots. Each function draws on the axes that it is given, or on new ones, and returns them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pyomo_poa.allocations.compare_game import GameComparison
from pyomo_poa.guarantees.comparison import CURVATURE, Comparison
from pyomo_poa.guarantees.result import Result
from pyomo_poa.plots.styles import DISTINCT, REFERENCE, axes, finish, line, looks, shades, title_of
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PLOT_FORMATS, PathLike, output_format, replacing
from pyomo_poa.support.report import Report
from pyomo_poa.theory.bases import normalise_name
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem

if TYPE_CHECKING:
    import pandas as pd

_AXES = {"d": "exponent d", "p": "success probability p", "k": "coverage k", "n": "agents n"}
_DECADES_FROM = 100  # the ratio of an axis's ends from which it is logarithmic
# What tells the rows of a SPEC apart, and the first row's number
_FAMILIES = {"polynomial": ("degree", 0), "bpr": ("capacity", 1)}


def plot_curves(curves: Mapping[str, Array], title: str, ylabel: str, ax: Axes | None = None) -> Axes:
    """Values over the loads 1..n, thinned to 2,000 points. A colour bar stands for too long a legend."""
    ax, n = axes(ax), len(next(iter(curves.values())))
    j = np.arange(1, n + 1) if n <= 2000 else np.unique(np.geomspace(1, n, 2000).round().astype(int))
    styles = looks(curves).values() if len(curves) <= DISTINCT else shades(ax, list(curves))
    for values, style in zip(curves.values(), styles, strict=True):
        line(ax, j, values[j - 1], style)
    ax.set_xscale("log" if n >= _DECADES_FROM else "linear")
    sizes = np.concatenate([np.abs(values[j - 1]) for values in curves.values()])
    if (
        len(curves) > 1
        and sizes.any()
        and sizes.max() > 10 * _DECADES_FROM * np.quantile(sizes[sizes > 0], 0.1)
    ):
        if all(values.min() > 0 for values in curves.values()):
            ax.set_yscale("log")
        else:
            ax.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(np.quantile(sizes[sizes > 0], 0.02))))
            if all(values.min() >= 0 for values in curves.values()):
                ax.set_ylim(bottom=-0.3 * ax.yaxis.get_transform().linthresh)  # type: ignore[attr-defined]
    return finish(ax, title, "agents on the resource, j", ylabel, whole_x=True)


def _curve_names(problem: Problem) -> list[str]:
    specs = [name or "" for name in problem.names] or [""] * problem.bases
    what = "basis" if problem.t is None else "latency"
    if len(set(specs)) == 1 and (family := _FAMILIES.get(normalise_name(specs[0]).partition(":")[0])):
        return [f"{family[0]} {family[1] + k}" for k in range(len(specs))]
    return [spec if spec and specs.count(spec) == 1 else f"{what} {k}" for k, spec in enumerate(specs, 1)]


@documented
def plot_mechanism(result: Result, ax: Axes | None = None) -> Axes:
    """The mechanism of a result, or its tolls, with one curve for each basis.

    Parameters
    ----------
    result
        As from `evaluate` or `design`.

    Examples
    --------
    >>> poa.plot_mechanism(poa.design("coverage", n=10)).get_title()
    'coverage, n = 10: PoA 0.6321'
    """
    problem, tolls = result.problem, result.tolls
    table = np.atleast_2d(result.mechanism if tolls is None else tolls)
    curves = dict(zip(_curve_names(problem) if len(table) > 1 else [""], table, strict=True))
    title = f"{title_of(problem)}: PoA {result.poa:.4g}"
    return plot_curves(curves, title, "mechanism f(j)" if tolls is None else "toll(j)", ax)


@documented
def plot_comparison(comparison: Comparison | GameComparison, ax: Axes | None = None) -> Axes:
    """A bar for each mechanism's PoA. For one game, each guarantee beside where the dynamics end.

    Parameters
    ----------
    comparison
        From `compare` or `compare_game`.

    Examples
    --------
    >>> poa.plot_comparison(poa.compare("power:0.5", n=10)).get_title()
    'power:0.5, n = 10'
    """
    ax = axes(ax)
    if isinstance(comparison, GameComparison):
        return _ends(comparison, ax)
    styles, problem = looks(comparison.results).values(), comparison.results["optimal"].problem
    values = [result.poa for result in comparison.results.values()]
    bars = ax.barh([s["label"] for s in styles], values, color=[s["color"] for s in styles], height=0.6)
    ax.bar_label(bars, fmt="%.3g", padding=3, bbox={"color": "white", "pad": 1})
    if comparison.curvature_bound is not None:
        ax.axvline(comparison.curvature_bound, **REFERENCE)
    ax.set_xlim(0, 1.08)
    ax.invert_yaxis()
    measure = problem.behaviour.concept.measure
    return finish(ax, title_of(problem), f"{measure} (higher is better)", "mechanism")


def _ends(comparison: GameComparison, ax: Axes) -> Axes:
    styles = looks([row["mechanism"] for row in comparison.summary]).values()
    for y, (row, style) in enumerate(zip(comparison.summary, styles, strict=True)):
        if row["mean"] is not None:
            ax.plot(
                [row["worst"], row["best"]], [y, y], "|-", color=style["color"], linewidth=3, markersize=16
            )
            ax.plot(row["mean"], y, "o", color=style["color"], markeredgecolor="black", markersize=8)
        if row["guarantee"] is not None:
            ax.plot(
                row["guarantee"], y, "D", color="white", markeredgecolor=style["color"], markeredgewidth=2
            )
    ax.plot([], [], "D", color="white", markeredgecolor="grey", markeredgewidth=2, label="guarantee")
    ends = f"worst, mean and best of {comparison.starts} starts"
    ax.plot([], [], "o-", color="grey", markeredgecolor="black", linewidth=3, label=ends)
    ax.axvline(1, color="grey", linewidth=1, zorder=1)
    ax.set_yticks(range(len(styles)), [style["label"] for style in styles])
    ax.set_ylim(len(styles) - 0.5, -0.5)
    title = f"{comparison.basis}, n = {comparison.agents}, {comparison.dynamics}"
    return finish(
        ax,
        title,
        f"{comparison.sense} / bound on the optimum",
        "mechanism" if comparison.sense == "welfare" else "toll",
    )


@documented
def plot_trade_off(report: Report, ax: Axes | None = None) -> Axes:
    """Each mechanism's guarantee after one round, against that at equilibrium.

    Parameters
    ----------
    report
        From `trade_off`.

    Examples
    --------
    >>> poa.plot_trade_off(poa.trade_off("coverage", n=4, points=3)).get_title()
    'coverage, n = 4'
    """
    ax, frame = axes(ax), report.to_frame()
    for name, style in looks(frame["mechanism"].unique().tolist()).items():
        rows = frame[frame["mechanism"] == name]
        alone = {"linestyle": "none", "markersize": 8} if len(rows) == 1 else {}
        line(ax, rows["equilibrium"], rows["one_round"], style | alone)
    title = f"{report.parameters['basis']}, n = {report.parameters['n']}"
    return finish(ax, title, "guarantee at equilibrium (the PoA)", "guarantee after one round")


@documented
def plot_sweep(frame: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """One curve for each mechanism, and 1 - c/e as a reference.

    Parameters
    ----------
    frame
        From `sweep`.

    Examples
    --------
    >>> poa.plot_sweep(poa.sweep("coverage", n=[1, 10, 100])).get_xscale()
    'log'
    """
    ax, x = axes(ax), frame.columns[0]
    styles = looks([name for name in frame["mechanism"].unique() if name != CURVATURE])
    for name, rows in frame.sort_values(x).groupby("mechanism", sort=False):
        line(ax, rows[x], rows["poa"], styles.get(name, REFERENCE))
    spread_evenly = x != "n" and frame[x].median() > frame[x].max() / 4
    if 0 < _DECADES_FROM * frame[x].min() <= frame[x].max() and not spread_evenly:
        ax.set_xscale("log")
    least, most = frame["n"].min(), frame["n"].max()
    title = [
        frame.attrs.get("basis"),
        f"n = {least:,}" + f" to {most:,}" * int(most > least),
        frame.attrs.get("concept"),
    ]
    return finish(
        ax, ", ".join(filter(None, title)), _AXES.get(x, x), "price of anarchy", whole_x=x in ("n", "k")
    )


def save_plot(draw: Callable[[Axes], object], path: PathLike) -> None:
    """Draw on new axes, with no window, and write PNG, SVG or PDF by the extension."""
    kind, figure = output_format(path, PLOT_FORMATS), Figure(figsize=(7, 4.6), layout="constrained")
    draw(figure.subplots())
    with replacing(path) as scratch:
        figure.savefig(scratch, format=kind, dpi=150)
