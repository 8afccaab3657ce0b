"""The plots of a study."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pyomo_poa.errors import InputError
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE, beats, with_tolerance
from pyomo_poa.plots.styles import axes, finish, looks, title_of
from pyomo_poa.studies.outcome import Study
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.numbers import Array


@documented
def plot_study(study: Study, ax: Axes | None = None, kind: str | None = None) -> Axes:
    """The ratios of a study, or its rounds.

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
    kind = kind or ("box" if len(study.variants) > 1 else "cdf" if study.exhaustive else "histogram")
    if kind not in _KINDS:
        raise unknown_name_error("kind of plot", kind, _KINDS)
    if kind == "rounds" and study.exhaustive:
        raise InputError("an exhaustive study has no rounds")
    if kind != "box" and len(study.variants) > 1:
        raise InputError(f"a {kind} plot shows one alpha; this study has several")
    ax = axes(ax)
    for m, style in enumerate(looks(study.mechanisms).values()):
        _KINDS[kind](ax, study, m, style)
    ratio = "worst equilibrium / optimum" if study.exhaustive else "welfare / total value"
    labels = {
        "cdf": (ratio, "share of instances at or below"),
        "histogram": (ratio, "density"),
        "box": (", ".join(study.variants[0].labels), ratio),
        "rounds": ("rounds of best response", "share of instances"),
    }
    return finish(ax, _title(study), *labels[kind], whole_x=kind == "rounds")


def _title(study: Study) -> str:
    problem = CompiledGame.of(study.game(0), strategic=False).problem
    shared = study.variants[0].labels.items() if len(study.variants) == 1 else ()
    return ", ".join(
        [title_of(problem), *(f"{k} = {v:g}" for k, v in shared), f"{study.parameters['instances']:,} games"]
    )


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
    edges = _bin_edges(ratios)
    # A ratio that ties with an edge goes in the bin above it, whatever its last bit.
    raised = np.minimum(with_tolerance(ratios, TIE), edges[-1])
    ax.hist(raised, edges.tolist(), density=True, color=style["color"], alpha=0.7, label=style["label"])


def _bin_edges(ratios: Array) -> Array:
    """Return the edges of equal bins over the ratios. Ratios that all tie are taken as one number."""
    bins = int(np.clip(np.sqrt(len(ratios)), 5, 100))
    if len(ratios) and not beats(ratios.max(), ratios.min()):
        return np.histogram_bin_edges(ratios[:1], bins)
    return np.histogram_bin_edges(ratios, bins)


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
