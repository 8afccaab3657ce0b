"""The colour, marker and dashes of each curve. A mechanism's colour depends on its name alone."""

import textwrap
from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from pyomo_poa.theory.mechanisms import ALIASES, OPTIMAL
from pyomo_poa.theory.specs import normalise_name

Style = dict[str, Any]  # keywords for Matplotlib's `plot`


class _Look(NamedTuple):
    colour: str
    marker: str
    dashes: str


# The palette of Okabe and Ito, which survives colour blindness. Markers and dashes repeat the distinction.
_LOOK_BY_NAME = {
    "equal-share": _Look("#0072B2", "^", "--"),
    "marginal-contribution": _Look("#E69F00", "s", "-."),
    "optimal": _Look("#009E73", "o", "-"),
    "gairing": _Look("#CC79A7", "D", "--"),
    "one-round-design": _Look("#D55E00", "v", "-"),
    "marginal-cost": _Look("#56B4E9", "s", "-."),
    "none": _Look("#555555", "^", "--"),
}
_LABEL_BY_NAME = {
    "equal-share": "equal share",
    "marginal-contribution": "marginal contribution",
    "gairing": "Gairing",
    "marginal-cost": "marginal cost",
    "none": "no toll",
}

# For all other curves: a user's own mechanisms, and bases. The number of colours is a prime.
_OTHER_COLOURS = (
    "#332288",
    "#999933",
    "#C2003C",
    "#9E8CFF",
    "#7A4A12",
    "#E020D0",
    "#00494F",
    "#7CC400",
    "#8A2BBE",
    "#C9A27E",
    "#661133",
)
_OTHER_MARKERS = ("P", "X", "*", "<", ">", "p", "d", "h")
_OTHER_DASHES = ("-", "--", "-.")
_HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\", "oo", "++")
DISTINCT_LOOKS = 7  # a plot of more bases has a colour bar in place of a legend

REFERENCE_STYLE: Style = {
    "color": "black",
    "linestyle": ":",
    "linewidth": 1,
    "label": "1 \N{MINUS SIGN} c/e (curvature bound)",
}

_MAX_NAMED_SHADES = 14  # a colour bar with more shades names only some
_SOME_SHADES = 8
_LABEL_WIDTH = 64  # in characters; a longer label takes several lines


def as_plain_text(text: str, width: int = _LABEL_WIDTH) -> str:
    """Return a user's text in lines that Matplotlib shows as they are, and does not read as mathematics."""
    escaped = textwrap.fill(text, width, break_on_hyphens=False).replace("$", r"\$")
    if text.startswith("_"):  # a legend would leave it out
        return " " + escaped
    return escaped


def label_of(name: str) -> str:
    """Return a mechanism's name as a plot spells it."""
    return _LABEL_BY_NAME.get(name, name)


def styles_by_name(names: Collection[str]) -> dict[str, Style]:
    """Return the style of each mechanism or toll.

    A built-in one has a colour that no other takes. Any other gets its colour from its name. Two of those may
    then share a colour, so their markers and dashes follow their alphabetical order in this plot.
    """
    own_names = sorted(name for name in names if _full_name(name) not in _LOOK_BY_NAME)
    styles = {}
    for name in names:
        if name in own_names:
            look = _other_look(colour_number=_number_of(name), position=own_names.index(name))
        else:
            look = _LOOK_BY_NAME[_full_name(name)]
        styles[name] = _style(look, label_of(name))
    return styles


def styles_after_one_round(names: Collection[str]) -> dict[str, Style]:
    """Return the styles for a plot of guarantees after one round, in which "optimal" is not the best."""
    styles = styles_by_name(names)
    if OPTIMAL in styles:
        styles[OPTIMAL]["label"] = "optimal at equilibrium"
    return styles


def hatches_for(styles: Collection[Style]) -> list[str]:
    """Return a hatch for each style's bars or boxes. It is empty unless an earlier style has that colour."""
    uses: Counter[str] = Counter()
    hatches = []
    for style in styles:
        hatches.append(_HATCHES[uses[style["color"]] % len(_HATCHES)])
        uses[style["color"]] += 1
    return hatches


def styles_of_bases(names: Collection[str]) -> list[Style]:
    """Return a style for each basis, in colours that no built-in mechanism has."""
    return [_style(_other_look(colour_number=k, position=k), name) for k, name in enumerate(names)]


def _full_name(name: str) -> str:
    """Return the name under which a label such as "Equal share" or "es" is built in."""
    normalised = normalise_name(name)
    return ALIASES.get(normalised, normalised)


def _number_of(name: str) -> int:
    """Return a name as a number that is the same in every process. Those of "f1" and "f2" differ by 1."""
    return int.from_bytes(name.encode(errors="replace"), "big")


def _other_look(*, colour_number: int, position: int) -> _Look:
    return _Look(
        colour=_OTHER_COLOURS[colour_number % len(_OTHER_COLOURS)],
        marker=_OTHER_MARKERS[position % len(_OTHER_MARKERS)],
        dashes=_OTHER_DASHES[position % len(_OTHER_DASHES)],
    )


def _style(look: _Look, label: str) -> Style:
    return {
        "color": look.colour,
        "marker": look.marker,
        "linestyle": look.dashes,
        "label": as_plain_text(label),
    }


def styles_with_colour_bar(ax: Axes, names: list[str]) -> list[Style]:
    """Return a shade for each name, in order, and draw a colour bar that stands for the legend."""
    count = len(names)
    scale = ScalarMappable(Normalize(-0.5, count - 0.5), colormaps["viridis"].resampled(count))
    if count > _MAX_NAMED_SHADES:
        ticks = [round(i * (count - 1) / (_SOME_SHADES - 1)) for i in range(_SOME_SHADES)]
    else:
        ticks = list(range(count))
    bar = ax.figure.colorbar(scale, ax=ax)
    bar.set_ticks(ticks, labels=[as_plain_text(names[k]) for k in ticks])
    return [{"color": scale.cmap(k), "linewidth": 1.2} for k in range(count)]
