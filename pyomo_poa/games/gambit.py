"""A normal form in Gambit's .nfg format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyomo_poa.games.compiled_game import CompiledGame
    from pyomo_poa.games.definition import Name
    from pyomo_poa.games.game import Game
    from pyomo_poa.games.normal_form import NormalForm


def nfg_lines(compiled_game: CompiledGame, form: NormalForm) -> Iterator[str]:
    """Yield the file: the agents, their actions, and a line of utilities for each profile."""
    game = compiled_game.game
    yield f'NFG 1 R "pyomo_poa" {_list_of_labels(game.agents)}\n{{'
    for actions in form.actions:
        yield _list_of_labels(_action_name(game, options) for options in actions)
    yield '}\n""\n'

    # The first agent's action varies fastest.
    columns = [table.ravel(order="F").tolist() for table in form.utilities]
    for utilities in zip(*columns, strict=True):
        yield " ".join(map(_plain_decimal, utilities))


def _plain_decimal(number: float) -> str:
    """Return a number to 15 digits, with no exponent."""
    number += 0.0  # turns -0.0 into 0.0
    rounded = Decimal(f"{number:.15g}")
    return f"{rounded:f}"


def _action_name(game: Game, options: tuple[int, ...]) -> str:
    """Return an action's own name, or else those of its resources."""
    if len(options) == 1 and game.labels and game.labels[options[0]] is not None:
        return str(game.labels[options[0]])

    arrays = game.arrays
    names = []
    for option in options:
        members = arrays.members[arrays.starts[option] : arrays.starts[option + 1]]
        names += [str(game.resources[r]) for r in members]
    if not names:
        return "none"
    return "+".join(names)


def _list_of_labels(names: Iterable[Name]) -> str:
    """Return the names in quotes and between braces. Gambit needs them distinct, so a repeat gets a prime."""
    labels: dict[str, None] = {}  # a set that keeps its order
    for name in names:
        label = _printable(str(name))
        while label in labels:
            label += "'"
        labels[label] = None

    escaped_labels = [label.replace('"', '\\"') for label in labels]
    listed = " ".join(f'"{label}"' for label in escaped_labels)
    return f"{{ {listed} }}"


def _printable(name: str) -> str:
    """Return a name as Gambit takes it: printable ASCII with single spaces, and U+code for all else."""
    pieces = []
    for character in name:
        if " " <= character <= "~" and character != "\\":
            pieces.append(character)
        else:
            pieces.append(f"U+{ord(character):04X}")
    words = "".join(pieces).split()
    if not words:
        return "_"
    return " ".join(words)
