"""Curves over the load of a resource: mechanisms and tolls."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from pyomo_poa.plots.axes import draw_line, finish_axes
from pyomo_poa.plots.styles import Style
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.specs import normalise_name


class _Numbering(NamedTuple):
    """What tells apart the bases of a SPEC that stands for several, and the number of the first."""

    noun: str
    first: int


_NUMBERING_BY_FAMILY = {"polynomial": _Numbering("degree", 0), "bpr": _Numbering("capacity", 1)}

_MAX_POINTS = 2000  # on a curve
LOG_X_FROM = 100  # the ratio of an axis's ends from which it is logarithmic
_LOG_Y_FROM = 1000  # likewise, of the greatest value to the lowest decile
_FLATTENED_FROM = 30  # the ratio of two curves' heights from which the lower would lie on the axis
_NOISE = 1e-9  # relative to the highest curve: one below this is 0, but for rounding


def basis_names(problem: Problem) -> list[str]:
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


def plot_curves(
    curves: Sequence[Array], styles: Collection[Style], *, title: str, ylabel: str, ax: Axes
) -> Axes:
    """Plot values over the loads 1..n. Long curves are thinned."""
    n = len(curves[0])
    if n <= _MAX_POINTS:
        j = np.arange(1, n + 1)
    else:
        j = np.unique(np.geomspace(1, n, _MAX_POINTS).round().astype(int))

    for values, style in zip(curves, styles, strict=True):
        draw_line(ax, j, values[j - 1], style)

    if n >= LOG_X_FROM:
        ax.set_xscale("log")
    else:
        ax.set_xscale("linear")
    if len(curves) > 1:
        _choose_y_scale(ax, curves, j)
    return finish_axes(ax, title=title, xlabel="agents on the resource, j", ylabel=ylabel, whole_x=True)


def _choose_y_scale(ax: Axes, curves: Collection[Array], j: Array) -> None:
    """Make the y axis logarithmic if the values at the loads j span decades, so that all curves show."""
    sizes = np.concatenate([np.abs(values[j - 1]) for values in curves])
    sizes = sizes[sizes > 0]
    if len(sizes) == 0:
        return
    spans_decades = sizes.max() > _LOG_Y_FROM * np.quantile(sizes, 0.1)
    if not spans_decades and not _has_flattened_curve(curves):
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


def _has_flattened_curve(curves: Collection[Array]) -> bool:
    """Return whether a curve that is not 0 would look so, on a linear axis that shows the highest."""
    heights = [np.abs(values).max() for values in curves]
    highest = max(heights)
    return any(_NOISE * highest < height < highest / _FLATTENED_FROM for height in heights)
