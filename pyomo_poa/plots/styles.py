"""The colour, marker and dashes of each curve. A mechanism keeps its colour unless two would clash."""

import textwrap
from collections.abc import Collection, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, hsv_to_rgb, to_hex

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
_HUE_STEP = 0.618034  # the golden ratio, whose multiples stay far apart on the colour wheel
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


def styles_by_name(
    labels: Collection[str],
    name_by_label: Mapping[str, str] | None = None,
    *,
    colours_in_use: Collection[str] = (),
) -> dict[str, Style]:
    """Return the style of each mechanism or toll, each in a colour of its own.

    A built-in one has a colour that no other takes, also under a label that `name_by_label` explains. Any
    other gets its colour from its label. Of two that would clash, one takes the next colour that is free.
    """
    look_by_label = _preferred_looks(labels, name_by_label or {})
    taken = {colour.upper() for colour in colours_in_use}
    clashing = []
    for label in sorted(labels, key=_precedence):
        colour = look_by_label[label].colour
        if colour in taken:
            clashing.append(label)
        taken.add(colour)

    free_colours = (colour for colour in _all_other_colours() if colour not in taken)
    for label in clashing:
        look_by_label[label] = look_by_label[label]._replace(colour=next(free_colours))
    return {label: _style(look_by_label[label], label_of(label)) for label in labels}


def _preferred_looks(labels: Collection[str], name_by_label: Mapping[str, str]) -> dict[str, _Look]:
    """Return each label's look, clashes apart. Markers and dashes of a user's own follow the alphabet."""
    looks = {}
    own_labels = []
    for label in labels:
        name = _full_name(name_by_label.get(label, label))
        if name in _LOOK_BY_NAME:
            looks[label] = _LOOK_BY_NAME[name]
        else:
            own_labels.append(label)
    for position, label in enumerate(sorted(own_labels)):
        looks[label] = _other_look(colour_number=_number_of(label), position=position)
    return looks


def _precedence(label: str) -> tuple[bool, str]:
    """Return the order in which labels claim their colours: built-in names first, and then the alphabet."""
    return label not in _LOOK_BY_NAME, label


def _all_other_colours() -> Iterator[str]:
    """Yield the palette for a user's own curves, and then further colours without end."""
    yield from _OTHER_COLOURS
    for step in count():
        hue = step * _HUE_STEP % 1
        red, green, blue = hsv_to_rgb((hue, 0.6, 0.8))
        yield to_hex((red, green, blue)).upper()


def styles_after_one_round(
    labels: Collection[str], name_by_label: Mapping[str, str] | None = None
) -> dict[str, Style]:
    """Return the styles for a plot of guarantees after one round, in which "optimal" is not the best."""
    styles = styles_by_name(labels, name_by_label)
    if OPTIMAL in styles:
        styles[OPTIMAL]["label"] = "optimal at equilibrium"
    return styles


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
    shade_count = len(names)
    scale = ScalarMappable(Normalize(-0.5, shade_count - 0.5), colormaps["viridis"].resampled(shade_count))
    if shade_count > _MAX_NAMED_SHADES:
        ticks = [round(i * (shade_count - 1) / (_SOME_SHADES - 1)) for i in range(_SOME_SHADES)]
    else:
        ticks = list(range(shade_count))
    bar = ax.figure.colorbar(scale, ax=ax)
    bar.set_ticks(ticks, labels=[as_plain_text(names[k]) for k in ticks])
    return [{"color": scale.cmap(k), "linewidth": 1.2} for k in range(shade_count)]
