"""Plots. Each function draws on the axes that it is given, or on new ones, and returns them."""

from collections.abc import Callable, Collection, Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pyomo_poa.analysis.comparison import CURVATURE, Comparison
from pyomo_poa.analysis.game_comparison import GameComparison
from pyomo_poa.analysis.report import Report
from pyomo_poa.analysis.result import Result
from pyomo_poa.errors import InputError, unknown
from pyomo_poa.files import PLOT_FORMATS, PathLike, output_format, replacing
from pyomo_poa.studies.outcome import Study
from pyomo_poa.theory.numbers import Array

# The palette of Okabe and Ito, which survives colour blindness. Markers and dashes repeat the distinction.
_LOOKS = [
    ("#0072B2", "^", "--"),
    ("#E69F00", "s", "-."),
    ("#009E73", "o", "-"),
    ("#CC79A7", "D", ":"),
    ("#D55E00", "v", "-"),
    ("#56B4E9", "P", "--"),
    ("#555555", "X", "-."),
]
_USUAL = {
    "equal-share": "equal share",
    "marginal-contribution": "marginal contribution",
    "optimal": "optimal",
    CURVATURE: "1 - c/e",
}
_AXES = {"d": "exponent d", "p": "success probability p", "k": "coverage k", "n": "agents n"}
_MARKED_UP_TO = 40  # points on a line


def _looks(names: Collection[str]) -> dict[str, dict[str, Any]]:
    """The usual mechanisms look the same in every plot. Other names take the looks that are left."""
    usual = dict(zip(_USUAL, _LOOKS, strict=False))
    spare = cycle([look for look in _LOOKS if all(usual.get(name) != look for name in names)])
    styles = {}
    for name in names:
        colour, marker, dashes = usual.get(name) or next(spare)
        label = _USUAL.get(name, name).replace("$", r"\$")  # a user's label is text, not mathematics
        label = f" {label}" if label[:1] == "_" else label  # or the legend would leave it out
        styles[name] = {"color": colour, "marker": marker, "linestyle": dashes, "label": label}
    return styles


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def legend(ax: Axes) -> None:
    """Above the axes, where it hides no data."""
    handles, labels = ax.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    if once:
        columns = 3 if len(once) != 4 else 4
        ax.legend(
            once.values(), once, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False
        )


def _finish(ax: Axes, x: str, y: str, *, whole_x: bool = False) -> Axes:
    ax.set(xlabel=x, ylabel=y)
    ax.grid(alpha=0.25)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    if whole_x and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    legend(ax)
    return ax


def _line(ax: Axes, x: Array, y: Array, style: dict[str, Any]) -> None:
    ax.plot(x, y, markersize=5 if len(x) <= _MARKED_UP_TO else 0, **style)


def plot_curves(curves: Mapping[str, Array], ylabel: str, ax: Axes | None = None) -> Axes:
    """Values over the loads 1..n. A long curve goes on a logarithmic axis, thinned to 2,000 points."""
    ax, looks = _axes(ax), _looks(curves)
    for position, (name, values) in enumerate(curves.items()):
        n = len(values)
        j = np.arange(1, n + 1) if n <= 2000 else np.unique(np.geomspace(1, n, 2000).round().astype(int))
        _line(ax, j, values[j - 1], looks[name] | ({"label": None} if position >= len(_LOOKS) else {}))
        ax.set_xscale("log" if n > 200 else "linear")
    return _finish(ax, "agents on the resource, j", ylabel, whole_x=True)


def plot_mechanism(result: Result, ax: Axes | None = None) -> Axes:
    """The mechanism of a result, or its tolls, with one curve for each basis."""
    tolls = result.tolls
    table = np.atleast_2d(result.mechanism if tolls is None else tolls)
    names = [f"basis {k + 1}" for k in range(len(table))] if len(table) > 1 else [f"PoA {result.poa:.6g}"]
    ax = plot_curves(
        dict(zip(names, table, strict=True)), "mechanism f(j)" if tolls is None else "toll(j)", ax
    )
    if tolls is not None and table.min() > 0 and table.max() > 1000 * table.min():
        ax.set_yscale("log")
    return ax


def _ends(comparison: GameComparison, ax: Axes) -> Axes:
    looks = _looks([row["mechanism"] for row in comparison.summary]).values()
    for y, (row, style) in enumerate(zip(comparison.summary, looks, strict=True)):
        if row["mean"] is not None:
            ax.plot(
                [row["worst"], row["best"]], [y, y], "|-", color=style["color"], linewidth=3, markersize=14
            )
            ax.plot(row["mean"], y, "o", color=style["color"], markeredgecolor="black", markersize=8)
        if row["guarantee"] is not None:
            ax.plot(row["guarantee"], y, "D", color="white", markeredgecolor=style["color"], markersize=7)
    ax.plot([], [], "D", color="white", markeredgecolor="grey", label="guarantee")
    ax.plot([], [], "o-", color="grey", markeredgecolor="black", linewidth=3, label="worst, mean and best")
    ax.axvline(1, color="grey", linewidth=1)
    ax.set_yticks(range(len(looks)), [style["label"] for style in looks])
    ax.set_ylim(len(looks) - 0.5, -0.5)
    return _finish(ax, f"{comparison.sense} / bound on the optimum", "")


def plot_comparison(comparison: Comparison | GameComparison, ax: Axes | None = None) -> Axes:
    """A bar for the PoA of each mechanism, and for 1 - c/e."""
    ax = _axes(ax)
    if isinstance(comparison, GameComparison):
        return _ends(comparison, ax)
    values = {name: result.poa for name, result in comparison.results.items()}
    values |= {} if comparison.curvature_bound is None else {CURVATURE: comparison.curvature_bound}
    looks = _looks(values).values()
    bars = ax.barh(
        [s["label"] for s in looks], list(values.values()), color=[s["color"] for s in looks], height=0.6
    )
    ax.bar_label(bars, fmt="%.3g", padding=3)
    ax.set_xlim(0, 1.08)
    ax.invert_yaxis()
    return _finish(ax, "price of anarchy (higher is better)", "mechanism")


def plot_trade_off(report: Report, ax: Axes | None = None) -> Axes:
    """The two guarantees of each mechanism."""
    ax, frame = _axes(ax), report.to_frame()
    for name, style in _looks(frame["mechanism"].unique().tolist()).items():
        rows = frame[frame["mechanism"] == name]
        _line(ax, rows["equilibrium"], rows["one_round"], style)
    return _finish(ax, "guarantee at equilibrium (the PoA)", "guarantee after one round")


def plot_sweep(frame: Any, ax: Axes | None = None) -> Axes:
    """The table of `sweep`, as one curve for each mechanism."""
    ax, x = _axes(ax), frame.columns[0]
    for name, style in _looks(frame["mechanism"].unique().tolist()).items():
        rows = frame[frame["mechanism"] == name].sort_values(x)
        _line(ax, rows[x], rows["poa"], style)
    return _finish(ax, _AXES.get(x, x), "price of anarchy", whole_x=x in ("n", "k"))


def plot_study(study: Study, ax: Axes | None = None, kind: str | None = None) -> Axes:
    """The ratios as a "cdf", "histogram" or "box" plot, or the "rounds". The default suits the study."""
    kind = kind or ("box" if len(study.variants) > 1 else "cdf" if study.exhaustive else "histogram")
    if kind not in _KINDS:
        raise unknown("kind of plot", kind, _KINDS)
    if kind == "rounds" and study.exhaustive:
        raise InputError("an exhaustive study has no rounds")
    if kind != "box" and len(study.variants) > 1:
        raise InputError(f"a {kind} plot shows one alpha; this study has several")
    ax = _axes(ax)
    for m, style in enumerate(_looks(study.mechanisms).values()):
        _KINDS[kind](ax, study, m, style)
    ratio = "worst equilibrium / optimum" if study.exhaustive else "W / W_tot"
    labels = {
        "cdf": (ratio, "share of instances at or below"),
        "histogram": (ratio, "density"),
        "box": (", ".join(study.variants[0].labels), ratio),
        "rounds": ("rounds of best response", "share of instances"),
    }
    return _finish(ax, *labels[kind], whole_x=kind == "rounds")


def _ratios(study: Study, m: int, variant: int = 0) -> Array:
    ratios = study.variants[variant].ratios(m)
    return ratios[~np.isnan(ratios)]


def _cdf(ax: Axes, study: Study, m: int, style: dict[str, Any]) -> None:
    ratios = np.sort(_ratios(study, m))
    at = np.unique(np.linspace(0, len(ratios) - 1, min(len(ratios), 2000)).astype(int))
    ax.plot(ratios[at], (at + 1) / max(len(ratios), 1), drawstyle="steps-post", markevery=[0], **style)
    if study.exhaustive:
        ax.axvline(study.summary[m]["guarantee"], color=style["color"], linestyle=":", linewidth=1.2)
        ax.plot([], [], color="grey", linestyle=":", label="guarantee")


def _histogram(ax: Axes, study: Study, m: int, style: dict[str, Any]) -> None:
    ratios = _ratios(study, m)
    bins = int(np.clip(np.sqrt(len(ratios)), 5, 100))
    ax.hist(ratios, bins, density=True, color=style["color"], alpha=0.7, label=style["label"])


def _box(ax: Axes, study: Study, m: int, style: dict[str, Any]) -> None:
    """The whiskers reach the best and the worst instance."""
    count, places = len(study.mechanisms), np.arange(len(study.variants))
    drawn = ax.boxplot(
        [_ratios(study, m, v) for v in places.tolist()],
        positions=places + box_offset(m, count),
        widths=0.5 / count,
        whis=(0, 100),
        patch_artist=True,
        manage_ticks=False,
        boxprops={"facecolor": style["color"], "edgecolor": style["color"]},
        medianprops={"color": "white"},
        whiskerprops={"color": style["color"]},
        capprops={"color": style["color"]},
    )
    drawn["boxes"][0].set_label(style["label"])
    ax.set_xticks(places, [", ".join(map(str, variant.labels.values())) for variant in study.variants])


def box_offset(m: int, count: int) -> float:
    """Where mechanism m of `count` stands within its group of boxes or bars."""
    return (m - (count - 1) / 2) * 0.7 / count


def _rounds(ax: Axes, study: Study, m: int, style: dict[str, Any]) -> None:
    rounds, counts = np.unique(study.variants[0].measures[:, m, 2], return_counts=True)
    count = len(study.mechanisms)
    ax.bar(
        rounds + box_offset(m, count),
        counts / counts.sum(),
        0.7 / count,
        color=style["color"],
        label=style["label"],
    )


_KINDS = {"cdf": _cdf, "histogram": _histogram, "box": _box, "rounds": _rounds}


def save_plot(draw: Callable[[Axes], object], path: PathLike) -> None:
    """Draw on new axes, with no window, and write PNG, SVG or PDF by the extension."""
    kind, figure = output_format(path, PLOT_FORMATS), Figure(figsize=(7, 4.4), layout="constrained")
    draw(figure.subplots())
    with replacing(path) as scratch:
        figure.savefig(scratch, format=kind, dpi=150)
