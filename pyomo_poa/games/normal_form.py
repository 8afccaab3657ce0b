"""A small game as a table of payoffs, and that table in Gambit's .nfg format."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.compiled_game import CompiledGame, side_by_side
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.support import limits
from pyomo_poa.theory.numbers import Array

_CELLS_AT_ONCE = 2**20


class NormalForm(NamedTuple):
    """The arrays have one axis for each agent with a choice. A cost is a negative welfare or utility."""

    actions: list[list[tuple[int, ...]]]  # of each agent: the options in its slots
    players: list[int]  # the agents with more than one action
    welfare: Array
    utilities: list[Array]  # of each agent

    def choice(self, profile: int) -> Array:
        """The option in each slot, at this position of the flattened arrays."""
        chosen = dict(zip(self.players, np.unravel_index(profile, self.welfare.shape), strict=True))
        return np.array([o for i, own in enumerate(self.actions) for o in own[chosen.get(i, 0)]], np.int64)


def normal_form(compiled_game: CompiledGame) -> NormalForm:
    """Utilities that tie for an agent's best under our rule are made equal, for exact arithmetic."""
    game, agents = compiled_game.arrays, range(len(compiled_game.game.agents))
    count = count_profiles(game)
    limits.require(count * len(agents), limits.PAYOFFS, "the number of profiles times that of agents")
    actions = [
        list(combinations(range(game.first[i], game.last[i]), compiled_game.game.picks(i))) for i in agents
    ]
    players = [i for i in agents if len(actions[i]) > 1]
    shape, used = [len(actions[i]) for i in players], np.unique(game.members)
    limits.require(
        sum(map(len, actions)) * len(used), 100 * limits.PAYOFFS, "the actions times the resources"
    )
    holds = [np.zeros((len(own), len(used)), np.int8) for own in actions]
    for own, rows in zip(actions, holds, strict=True):
        for row, options in zip(rows, own, strict=True):
            for o in options:
                row[np.searchsorted(used, game.members[game.starts[o] : game.starts[o + 1]])] = 1
    f = side_by_side(compiled_game.sense * np.asarray(compiled_game.problem.f))
    welfare, utilities, sizes = (
        np.zeros(count),
        np.zeros((len(agents), count)),
        np.zeros((len(agents), count)),
    )
    step = max(1, _CELLS_AT_ONCE // max(len(used), 1))
    for start in range(0, count, step):
        some = np.arange(start, min(start + step, count))
        chosen = dict(zip(players, np.unravel_index(some, shape) if players else (), strict=True))
        held = [holds[i][chosen.get(i, 0 * some)] for i in agents]
        loads = sum(held, compiled_game.table_offsets[used])
        welfare[some], terms = compiled_game.w[loads] @ game.values[used], f[loads] * game.values[used]
        for i in agents:
            utilities[i, some], sizes[i, some] = (terms * held[i]).sum(1), np.abs(terms * held[i]).sum(1)
    tables = [row.reshape(shape) for row in utilities]
    for axis, i in enumerate(players):
        table, slack = tables[i], TIE * sizes[i].reshape(shape)
        ties = table + slack >= (table - slack).max(axis, keepdims=True)
        tables[i] = np.where(ties, table.max(axis, keepdims=True), table)
    return NormalForm(actions, players, welfare.reshape(shape), tables)


def nfg_lines(compiled_game: CompiledGame, form: NormalForm) -> Iterator[str]:
    """The first agent's action varies fastest."""
    game = compiled_game.game
    yield f'NFG 1 R "pyomo_poa" {{ {" ".join(_labels(game.agents))} }}\n{{'
    for own in form.actions:
        yield f"{{ {' '.join(_labels([_action_name(compiled_game, options) for options in own]))} }}"
    yield '}\n""\n'
    for payoffs in zip(*(table.ravel("F").tolist() for table in form.utilities), strict=True):
        yield " ".join(f"{Decimal(f'{payoff + 0.0:.15g}'):f}" for payoff in payoffs)


def _action_name(compiled_game: CompiledGame, options: tuple[int, ...]) -> str:
    game, (*_, starts, members) = compiled_game.game, compiled_game.arrays
    if len(options) == 1 and game.labels and game.labels[options[0]] is not None:
        return str(game.labels[options[0]])
    return (
        "+".join(str(game.resources[r]) for o in options for r in members[starts[o] : starts[o + 1]])
        or "none"
    )


def _labels(names: "list[str] | tuple[str | int, ...]") -> list[str]:
    """Gambit takes distinct labels in printable ASCII, with single spaces. Other characters become U+code."""
    labels: dict[str, None] = {}
    for name in names:
        text = "".join(c if " " <= c <= "~" and c != "\\" else f"U+{ord(c):04X}" for c in str(name))
        text = " ".join(text.split()) or "_"
        while text in labels:
            text += "'"
        labels[text] = None
    return ['"' + text.replace('"', '\\"') + '"' for text in labels]
