"""Set-covering files of J. E. Beasley's OR-Library, as covering games.

Each agent picks one column, and each row is worth 1. The columns' costs play no part.
"""

import re
from itertools import islice

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.text import line_at
from pyomo_poa.games.definition import Name, agents_with_actions
from pyomo_poa.games.game import Game
from pyomo_poa.support import limits
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.user_numbers import is_number

_MOST_DIGITS = 11  # enough for any count, and it keeps a huge word away from `int`


def parse_orlib(text: str, agents: int, *, by_column: bool) -> Game:
    """Return the game in a rail file, which lists the rows `by_column`, or in an scp file."""
    limits.require(agents, limits.AGENTS, "`agents`", "use fewer")
    reader = _WordReader(text)
    row_count = reader.read_whole_number("the number of rows", least=1, most=limits.VALUES)
    column_count = reader.read_whole_number("the number of columns", least=1, most=limits.VALUES)
    if by_column:
        rows_of_column = _read_rail_body(reader, row_count, column_count)
    else:
        rows_of_column = _read_scp_body(reader, row_count, column_count)
    reader.require_end()

    agent_names: list[Name] = [f"agent{number}" for number in range(1, agents + 1)]
    row_names = (f"row{number}" for number in range(1, row_count + 1))
    actions = ((f"column{number}", tuple(sorted(rows))) for number, rows in enumerate(rows_of_column, 1))
    choosers = agents_with_actions(agent_names, actions)
    return Game._from_definitions([choosers], row_names, np.ones(row_count), welfare="coverage")


class _WordReader:
    """Reads a file's words in turn, since its line breaks mean nothing."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._words = text.split()
        self._words_read = 0

    def read_whole_number(self, noun: str, *, least: int, most: int) -> int:
        word = self._read_word(noun)
        if not (_is_digits(word) and len(word) <= _MOST_DIGITS and least <= int(word) <= most):
            raise self._error(f"{noun} must be a whole number in {least}..{most}, not {quoted(word)}")
        return int(word)

    def skip_cost(self, column: int) -> None:
        word = self._read_word(f"the cost of column {column}")
        if not is_number(word):
            raise self._error(f"the cost of column {column} is {quoted(word)}, not a number")

    def read_list(self, owner: str, most: int) -> list[int]:
        """Read a count, and then that many distinct entries in 1..most. Return them counted from 0."""
        count = self.read_whole_number(f"the count of {owner}", least=0, most=most)
        entries = self._read_entries_at_once(count, most)
        if entries is None:
            # One by one is slower, but names the fault.
            noun = f"an entry of {owner}"
            entries = [self.read_whole_number(noun, least=1, most=most) - 1 for _ in range(count)]
        if len(set(entries)) < count:
            raise self._error(f"{owner} repeats an entry")
        return entries

    def require_end(self) -> None:
        if self._words_read < len(self._words):
            self._words_read += 1  # so that the error names the line of the first word too many
            raise self._error("there is more data than the first line announces: is the `format` right?")

    def _read_word(self, noun: str) -> str:
        if self._words_read == len(self._words):
            raise self._error(f"the file is cut off before {noun}")
        word = self._words[self._words_read]
        self._words_read += 1
        return word

    def _read_entries_at_once(self, count: int, most: int) -> list[int] | None:
        """Read this many entries, counted from 0. If any is faulty, read nothing and return None."""
        words = self._words[self._words_read : self._words_read + count]
        if len(words) < count or not _is_digits("".join(words)):
            return None
        if max(map(len, words)) > _MOST_DIGITS:
            return None
        entries = [int(word) - 1 for word in words]
        if min(entries) < 0 or max(entries) >= most:
            return None
        self._words_read += count
        return entries

    def _error(self, cause: str) -> InputError:
        """Return an error that names the line of the word that was read last."""
        matches = re.finditer(r"\S+", self._text)
        last_word = next(islice(matches, max(self._words_read - 1, 0), None))
        return InputError(f"line {line_at(self._text, last_word.start())}: {cause}")


def _is_digits(text: str) -> bool:
    """Return whether the text is one or more of 0 to 9. `isdigit` alone takes other scripts too."""
    return text.isascii() and text.isdigit()


def _read_rail_body(reader: _WordReader, row_count: int, column_count: int) -> list[list[int]]:
    """Return the rows of each column. The file has each column's cost, and then its rows."""
    rows_of_column = []
    for column in range(1, column_count + 1):
        reader.skip_cost(column)
        rows_of_column.append(reader.read_list(f"column {column}", most=row_count))
    return rows_of_column


def _read_scp_body(reader: _WordReader, row_count: int, column_count: int) -> list[list[int]]:
    """Return the rows of each column. The file has all the costs, and then the columns of each row."""
    for column in range(1, column_count + 1):
        reader.skip_cost(column)
    rows_of_column: list[list[int]] = [[] for _ in range(column_count)]
    for row in range(row_count):
        for column in reader.read_list(f"row {row + 1}", most=column_count):
            rows_of_column[column].append(row)
    return rows_of_column
