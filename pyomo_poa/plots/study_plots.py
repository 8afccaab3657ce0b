"""The plots of a study. In each, m is the number of a mechanism."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from pyomo_poa.errors import InputError
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE, beats, with_tolerance
from pyomo_poa.plots.styles import Style, axes_or_new, finish_axes, styles_by_name, title_of
from pyomo_poa.studies.result import Study
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.number_types import Array

_MAX_CDF_POINTS = 2000
_MIN_BINS = 5
_MAX_BINS = 100
_GROUP_WIDTH = 0.7  # of the boxes or bars at one tick, as a share of the distance between ticks
_BOXES_WIDTH = 0.5  # the part of that which boxes fill
_ROUNDS_COLUMN = 2  # of a variant's measures


@documented
def plot_study(study: Study, ax: Axes | None = None, kind: str | None = None) -> Axes:
    """Plot the ratios of a study, or its rounds.

    Parameters
    ----------
    study
        As from `study` or `caching_study`.
    kind
        "cdf", "histogram", "box" or "rounds". The default suits the study.

    Examples
    --------
    >>> poa.plot_study(poa.vehicle_target_study(20)).get_title()
    'vehicle-target:0.8, n = 10, 20 games'
    """
    if not kind:
        kind = _default_kind(study)
    _require_suitable_kind(study, kind)

    ax = axes_or_new(ax)
    draw = _DRAW_BY_KIND[kind]
    for m, style in enumerate(styles_by_name(study.mechanisms).values()):
        draw(ax, study, m, style)
    xlabel, ylabel = _axis_labels(study, kind)
    return finish_axes(ax, title=_title(study), xlabel=xlabel, ylabel=ylabel, whole_x=kind == "rounds")


def _default_kind(study: Study) -> str:
    if len(study.variants) > 1:
        return "box"
    if study.exhaustive:
        return "cdf"
    return "histogram"


def _require_suitable_kind(study: Study, kind: str) -> None:
    """Raise an InputError unless the study can be shown in this kind of plot."""
    if kind not in _DRAW_BY_KIND:
        raise unknown_name_error("kind of plot", kind, _DRAW_BY_KIND)
    if kind == "rounds" and study.exhaustive:
        raise InputError("an exhaustive study has no rounds")
    if kind != "box" and len(study.variants) > 1:
        raise InputError(f"a {kind} plot shows one alpha; this study has several")


def _axis_labels(study: Study, kind: str) -> tuple[str, str]:
    """Return the labels of the x axis and the y axis."""
    if study.exhaustive:
        ratio = "worst equilibrium / optimum"
    else:
        ratio = "welfare / total value"
    labels_by_kind = {
        "cdf": (ratio, "share of instances at or below"),
        "histogram": (ratio, "density"),
        "box": (", ".join(study.variants[0].labels), ratio),
        "rounds": ("rounds of best response", "share of instances"),
    }
    return labels_by_kind[kind]


def _title(study: Study) -> str:
    problem = CompiledGame.of(study.game(0), with_payoffs=False).problem
    parts = [title_of(problem)]
    if len(study.variants) == 1:  # or else the x axis tells them apart
        parts += [f"{name} = {value:g}" for name, value in study.variants[0].labels.items()]
    parts.append(f"{study.parameters['instances']:,} games")
    return ", ".join(parts)


def _ratios(study: Study, m: int, variant: int = 0) -> Array:
    """Return the ratios of the games that have one."""
    ratios = study.variants[variant].ratios(m)
    return ratios[~np.isnan(ratios)]


def offset_in_group(m: int, mechanism_count: int) -> float:
    """Return how far from its tick the box or bar of mechanism m stands."""
    middle = (mechanism_count - 1) / 2
    return (m - middle) * _GROUP_WIDTH / mechanism_count


def _draw_cdf(ax: Axes, study: Study, m: int, style: Style) -> None:
    """Draw the distribution of the ratios, and the guarantee if they are worst equilibria."""
    ratios = np.sort(_ratios(study, m))
    point_count = min(len(ratios), _MAX_CDF_POINTS)
    ranks = np.unique(np.linspace(0, len(ratios) - 1, point_count).astype(int))
    shares = (ranks + 1) / max(len(ratios), 1)
    ax.plot(ratios[ranks], shares, drawstyle="steps-post", markevery=[0], **style)
    if study.exhaustive:
        ax.axvline(study.summary[m]["guarantee"], color=style["color"], linestyle=":", linewidth=1.2)
        ax.plot([], [], color="grey", linestyle=":", label="guarantee")  # for the legend


def _draw_histogram(ax: Axes, study: Study, m: int, style: Style) -> None:
    ratios = _ratios(study, m)
    edges = _bin_edges(ratios)
    # A ratio that ties with an edge goes in the bin above it, whatever its last bit.
    raised = np.minimum(with_tolerance(ratios, TIE), edges[-1])
    ax.hist(raised, edges.tolist(), density=True, color=style["color"], alpha=0.7, label=style["label"])


def _bin_edges(ratios: Array) -> Array:
    """Return the edges of equal bins over the ratios. Ratios that all tie are taken as one number."""
    bins = int(np.clip(np.sqrt(len(ratios)), _MIN_BINS, _MAX_BINS))
    if len(ratios) > 0 and not beats(ratios.max(), ratios.min()):
        return np.histogram_bin_edges(ratios[:1], bins)
    return np.histogram_bin_edges(ratios, bins)


def _draw_boxes(ax: Axes, study: Study, m: int, style: Style) -> None:
    """Draw a box for each variant. The whiskers reach the best and the worst instance."""
    mechanism_count = len(study.mechanisms)
    ticks = np.arange(len(study.variants))
    colour = style["color"]
    artists = ax.boxplot(
        [_ratios(study, m, variant) for variant in range(len(study.variants))],
        positions=ticks + offset_in_group(m, mechanism_count),
        widths=_BOXES_WIDTH / mechanism_count,
        whis=(0, 100),
        patch_artist=True,
        manage_ticks=False,
        boxprops={"facecolor": colour, "edgecolor": colour},
        medianprops={"color": "white"},
        whiskerprops={"color": colour},
        capprops={"color": colour},
    )
    artists["boxes"][0].set_label(style["label"])
    tick_labels = [", ".join(map(str, variant.labels.values())) for variant in study.variants]
    ax.set_xticks(ticks, tick_labels)


def _draw_rounds(ax: Axes, study: Study, m: int, style: Style) -> None:
    """Draw a bar for each number of rounds that best response took."""
    mechanism_count = len(study.mechanisms)
    rounds, counts = np.unique(study.variants[0].measures[:, m, _ROUNDS_COLUMN], return_counts=True)
    ax.bar(
        x=rounds + offset_in_group(m, mechanism_count),
        height=counts / counts.sum(),
        width=_GROUP_WIDTH / mechanism_count,
        color=style["color"],
        label=style["label"],
    )


_DRAW_BY_KIND = {"cdf": _draw_cdf, "histogram": _draw_histogram, "box": _draw_boxes, "rounds": _draw_rounds}
