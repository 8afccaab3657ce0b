"""Set-covering files of J. E. Beasley's OR-Library, as covering games.

Each agent picks one column, and each row is worth 1. The columns' costs play no part.
"""

import re
from itertools import islice

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.text import line_at
from pyomo_poa.games.definition import with_actions
from pyomo_poa.games.game import Game
from pyomo_poa.support import limits
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.numbers import is_number


class _Numbers:
    def __init__(self, text: str) -> None:
        self._text, self._words, self._next = text, text.split(), 0

    def fault(self, cause: str) -> InputError:
        """At the word that was read last."""
        word = next(islice(re.finditer(r"\S+", self._text), max(self._next - 1, 0), None))
        return InputError(f"line {line_at(self._text, word.start())}: {cause}")

    def word(self, what: str) -> str:
        if self._next == len(self._words):
            raise self.fault(f"the file is cut off before {what}")
        self._next += 1
        return self._words[self._next - 1]

    def cost(self, column: int) -> None:
        if not is_number(word := self.word(f"the cost of column {column}")):
            raise self.fault(f"the cost of column {column} is {quoted(word)}, not a number")

    def whole(self, what: str, least: int, most: int) -> int:
        word = self.word(what)
        if not (word.isascii() and word.isdigit() and len(word) < 12 and least <= int(word) <= most):
            raise self.fault(f"{what} must be a whole number in {least}..{most}, not {quoted(word)}")
        return int(word)

    def listed(self, owner: str, most: int) -> list[int]:
        """A count, and then that many distinct indices, here counted from 0."""
        count, what = self.whole(f"the count of {owner}", 0, most), f"an entry of {owner}"
        words = self._words[self._next : self._next + count]
        plain = (digits := "".join(words)).isascii() and digits.isdigit()
        entries = [int(word) - 1 for word in words] if plain and max(map(len, words)) < 12 else []
        if len(entries) == count and all(0 <= entry < most for entry in entries):
            self._next += count
        else:  # one by one, which names the fault
            entries = [self.whole(what, 1, most) - 1 for _ in range(count)]
        if len(set(entries)) < count:
            raise self.fault(f"{owner} repeats an entry")
        return entries

    def finish(self) -> None:
        if self._next < len(self._words):
            self._next += 1
            raise self.fault("there is more data than the first line announces: is the `format` right?")


def parse_orlib(text: str, agents: int, *, by_column: bool) -> Game:
    """An scp file lists the columns of each row. A rail file, `by_column`, lists the rows of each column."""
    limits.require(agents, limits.AGENTS, "`agents`")
    numbers = _Numbers(text)
    rows = numbers.whole("the number of rows", 1, limits.VALUES)
    count = numbers.whole("the number of columns", 1, limits.VALUES)
    columns: list[list[int]] = []
    for column in range(1, count + 1):
        numbers.cost(column)
        columns.append(numbers.listed(f"column {column}", rows) if by_column else [])
    for row in range(0 if by_column else rows):
        for column in numbers.listed(f"row {row + 1}", count):
            columns[column].append(row)
    numbers.finish()

    actions = ((f"column{at}", tuple(sorted(column))) for at, column in enumerate(columns, 1))
    players = with_actions([f"agent{i + 1}" for i in range(agents)], actions)
    return Game._of_agents([players], (f"row{r + 1}" for r in range(rows)), np.ones(rows), "coverage")
