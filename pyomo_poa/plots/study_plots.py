"""The plots of a study. In each, m is the number of a mechanism."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch

from pyomo_poa.errors import InputError
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE, beats, with_tolerance
from pyomo_poa.plots.axes import axes_or_new, draw_line, finish_axes, keep_visible, title_of
from pyomo_poa.plots.plottable import require_plottable
from pyomo_poa.plots.styles import Style, as_plain_text, label_of, styles_by_name
from pyomo_poa.problems.mechanism_names import names_by_label
from pyomo_poa.studies.result import Measure, Study, games_text
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.number_types import Array

_MAX_CDF_POINTS = 2000
_MIN_BINS = 5
_MAX_BINS = 100
_GROUP_WIDTH = 0.7  # of the boxes or bars at one tick, as a share of the distance between ticks
_BOXES_WIDTH = 0.5  # the part of that which boxes fill
_BOX_OPACITY = 0.4
_TICK_LABELS_WIDTH = 64  # in characters, of all names under the boxes together
_MAX_LEVEL_NAMES = 5  # more names under the boxes are slanted
_FILL_OPACITY = 0.1  # under the outline of a histogram
_LONE_BIN_WIDTH = 0.01  # if all ratios are the same

_NOTE_BY_KIND = {
    "cdf": "Each curve starts at its worst game.",
    "box": "A box shows the quartiles and the median. Its whiskers reach the worst and the best game.",
}


@documented
def plot_study(study: Study, ax: Axes | None = None, kind: str | None = None) -> Axes:
    """Plot the ratios of a study, or its rounds.

    Parameters
    ----------
    study
        As from `study` or `caching_study`.
    kind
        "cdf", "histogram" or "box" for the ratios, or "rounds" for the rounds of best response. By default,
        several alphas get boxes, an exhaustive study its cumulative distribution, and any other a histogram.

    Examples
    --------
    >>> poa.plot_study(poa.vehicle_target_study(20)).get_title()
    'vehicle-target:0.8, n = 10, 20 games'
    """
    require_plottable(study, "plot_study")
    if not kind:
        kind = _default_kind(study)
    _require_suitable_kind(study, kind)

    ax = axes_or_new(ax)
    draw = _DRAW_BY_KIND[kind]
    styles = styles_by_name(study.mechanisms, names_by_label(study.mechanisms))
    for m, style in enumerate(styles.values()):
        draw(ax, study, m, style)
    if kind == "box":
        _label_boxes(ax, study)
    if kind in ("cdf", "box") and study.exhaustive:
        ax.plot([], [], color="grey", linestyle=":", label="guarantee in any game")  # for the legend
    xlabel, ylabel = _axis_labels(study, kind)
    return finish_axes(
        ax,
        title=_title(study),
        xlabel=xlabel,
        ylabel=ylabel,
        whole_x=kind == "rounds",
        note=_NOTE_BY_KIND.get(kind, ""),
    )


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
        raise InputError("an exhaustive study plays no rounds; choose another `kind` of plot")
    if kind != "box" and len(study.variants) > 1:
        raise InputError(f'a {kind} plot shows one alpha, and this study has several; use `kind="box"`')


def _axis_labels(study: Study, kind: str) -> tuple[str, str]:
    """Return the labels of the x axis and the y axis."""
    if study.exhaustive:
        ratio = "worst equilibrium / optimum"
    else:
        ratio = "welfare after best response / total value"
    box_label = "mechanism"
    if len(study.variants) > 1:
        box_label = ", ".join(study.variants[0].labels)
    labels_by_kind = {
        "cdf": (ratio, "share of games at or below"),
        "histogram": (ratio, "probability density"),
        "box": (box_label, ratio),
        "rounds": ("rounds of best response", "share of games"),
    }
    return labels_by_kind[kind]


def _title(study: Study) -> str:
    problem = CompiledGame.of(study.game(0), with_payoffs=False).problem
    parts = [title_of(problem)]
    if len(study.variants) == 1:  # or else the x axis tells them apart
        parts += [f"{name} = {value:g}" for name, value in study.variants[0].labels.items()]
    parts.append(games_text(study.parameters["instances"]))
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
    x = np.concatenate([ratios[:1], ratios[ranks]])  # the curve rises from 0 at the worst game
    y = np.concatenate([np.zeros_like(ratios[:1]), shares])
    draw_line(ax, x, y, style | {"drawstyle": "steps-post", "markevery": slice(1)})
    if study.exhaustive:
        guarantee = study.summary[m]["guarantee"]
        keep_visible(ax, ax.axvline(guarantee, color=style["color"], linestyle=":", linewidth=1.2))


def _draw_histogram(ax: Axes, study: Study, m: int, style: Style) -> None:
    """Draw a histogram as an outline, through which the others show. All mechanisms share their bins."""
    ratios = _ratios(study, m)
    if len(ratios) == 0:
        return
    edges = _bin_edges([_ratios(study, other) for other in range(len(study.mechanisms))])
    # A ratio that ties with an edge goes in the bin above it, whatever its last bit.
    raised = np.minimum(with_tolerance(ratios, TIE), edges[-1])
    densities, _ = np.histogram(np.maximum(raised, edges[0]), edges, density=True)
    x = np.repeat(edges, 2)
    y = np.pad(np.repeat(densities, 2), 1)
    ax.fill_between(x, y, color=style["color"], alpha=_FILL_OPACITY, linewidth=0)
    draw_line(ax, x, y, style | {"marker": "none"})


def _bin_edges(samples: list[Array]) -> Array:
    """Return the edges of equal bins over all samples, fine enough to show the shape of the widest.

    Ratios that all tie are taken as one number.
    """
    ratios = np.concatenate(samples)
    least = ratios.min()
    greatest = ratios.max()
    if not beats(greatest, least):
        return least + _LONE_BIN_WIDTH * (np.arange(_MIN_BINS + 1) - _MIN_BINS / 2)

    widest_range = max(np.ptp(sample) for sample in samples if len(sample) > 0)
    bins_in_widest = max(np.sqrt(len(samples[0])), _MIN_BINS)
    bin_width = max(widest_range / bins_in_widest, (greatest - least) / _MAX_BINS)
    return np.linspace(least, greatest, round((greatest - least) / bin_width) + 1)


def _draw_boxes(ax: Axes, study: Study, m: int, style: Style) -> None:
    """Draw a box for each variant, and the guarantee if the ratios are of worst equilibria."""
    mechanism_count = len(study.mechanisms)
    positions = np.arange(len(study.variants)) + offset_in_group(m, mechanism_count)
    colour = style["color"]
    boxes = draw_boxes(
        ax,
        [_ratios(study, m, variant) for variant in range(len(study.variants))],
        positions=positions,
        mechanism_count=mechanism_count,
        colour=colour,
        fill=colour,
    )
    boxes[0].set_label(style["label"])
    if study.exhaustive:
        reach = _GROUP_WIDTH / mechanism_count / 2
        guarantees = [variant.measured(m, Measure.GUARANTEE).min() for variant in study.variants]
        ax.hlines(guarantees, positions - reach, positions + reach, color=colour, linestyle=":")


def draw_boxes(
    ax: Axes, samples: list[Array], *, positions: Array, mechanism_count: int, colour: str, fill: str
) -> list[Patch]:
    """Draw a box for each sample, with whiskers that reach its least and its greatest value."""
    artists = ax.boxplot(
        samples,
        positions=positions,
        widths=_BOXES_WIDTH / mechanism_count,
        whis=(0, 100),
        patch_artist=True,
        manage_ticks=False,
        boxprops={"facecolor": to_rgba(fill, _BOX_OPACITY), "edgecolor": colour},
        medianprops={"color": colour, "linewidth": 2},  # which is all that shows if the ratios are equal
        whiskerprops={"color": colour},
        capprops={"color": colour},
    )
    return list(artists["boxes"])


def _label_boxes(ax: Axes, study: Study) -> None:
    """Name the variant under each group of boxes or, if there is only one, the mechanism under each box."""
    variant_count = len(study.variants)
    if variant_count > 1:
        tick_labels = [", ".join(map(str, variant.labels.values())) for variant in study.variants]
        ax.set_xticks(range(variant_count), tick_labels)
        ax.set_xlim(-0.5, variant_count - 0.5)
        return

    mechanism_count = len(study.mechanisms)
    ticks = [offset_in_group(m, mechanism_count) for m in range(mechanism_count)]
    width = _TICK_LABELS_WIDTH // min(mechanism_count, _MAX_LEVEL_NAMES)
    names = [as_plain_text(label_of(label), width) for label in study.mechanisms]
    if mechanism_count > _MAX_LEVEL_NAMES:
        ax.set_xticks(ticks, names, rotation=45, horizontalalignment="right")
    else:
        ax.set_xticks(ticks, names)
    ax.set_xlim(-0.55 * _GROUP_WIDTH, 0.55 * _GROUP_WIDTH)


def _draw_rounds(ax: Axes, study: Study, m: int, style: Style) -> None:
    """Draw a bar for each number of rounds that best response took."""
    mechanism_count = len(study.mechanisms)
    rounds, counts = np.unique(study.variants[0].measured(m, Measure.ROUNDS), return_counts=True)
    ax.bar(
        x=rounds + offset_in_group(m, mechanism_count),
        height=counts / counts.sum(),
        width=_GROUP_WIDTH / mechanism_count,
        color=style["color"],
        edgecolor="white",
        label=style["label"],
    )


_DRAW_BY_KIND = {"cdf": _draw_cdf, "histogram": _draw_histogram, "box": _draw_boxes, "rounds": _draw_rounds}
