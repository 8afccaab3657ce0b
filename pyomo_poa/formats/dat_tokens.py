"""The words and the punctuation of a .dat file, grouped into statements."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.theory.user_numbers import parse_number

_TOKEN = re.compile(
    r"""
      (?P<skipped> [\s,]+ | \#[^\n]* | /\*.*?(?:\*/|\Z) )  # white space, commas and comments
    | (?P<end> ; )
    | (?P<mark> := | [:\[\]()] )
    | (?P<quoted> "[^"\n]*(?:""[^"\n]*)*" | '[^'\n]*(?:''[^'\n]*)*' )  # a quote inside is doubled
    | (?P<word> [^\s,:;\[\]()\#"']+ )
    | (?P<open_quote> . )
    """,
    re.DOTALL | re.VERBOSE,
)


class Token(NamedTuple):
    """A word, or a mark of punctuation. Whatever stands in quotes is a word."""

    text: str
    line: int
    is_punctuation: bool = False

    def is_mark(self, *marks: str) -> bool:
        """Return whether this is one of these marks of punctuation."""
        return self.is_punctuation and self.text in marks

    def number(self) -> Decimal | Fraction:
        """Return the word as an exact number."""
        try:
            return parse_number(self.text)
        except InputError as error:
            raise InputError(f"line {self.line}: {error}") from None


def split_statements(text: str) -> Iterator[list[Token]]:
    """Yield the tokens of each statement that has any, without its closing `;`."""
    line = 1
    statement: list[Token] = []
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind == "skipped":
            line += match[0].count("\n")
        elif kind == "word":
            statement.append(Token(match[0], line))
        elif kind == "quoted":
            statement.append(Token(_unquote(match[0]), line))
        elif kind == "mark":
            statement.append(Token(match[0], line, is_punctuation=True))
        elif kind == "open_quote":
            raise InputError(f"line {line}: a quote is not closed")
        elif kind == "end" and statement:
            yield statement
            statement = []
    if statement:
        raise InputError(f"line {statement[0].line}: this statement has no closing `;`: is the file cut off?")


def _unquote(text: str) -> str:
    quote = text[0]
    return text[1:-1].replace(quote + quote, quote)


def split_at_assignment(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    """Return the tokens before the first `:=`, of which there must be some, and the words after it."""
    for position, token in enumerate(tokens):
        if token.is_mark(":="):
            if position == 0:
                break
            return tokens[:position], words_of(tokens[position + 1 :])
    raise InputError(f"line {tokens[0].line}: expected a name and `:=`")


def words_of(tokens: list[Token]) -> list[Token]:
    """Return the words. Parentheses only group them, and any other punctuation is out of place."""
    words = []
    for token in tokens:
        if not token.is_punctuation:
            words.append(token)
        elif not token.is_mark("(", ")"):
            raise InputError(f"line {token.line}: unexpected `{token.text}`: is a `;` missing above?")
    return words


def split_records(words: list[Token], width: int, name: Token) -> Iterator[list[Token]]:
    """Yield the data of the statement about `name` in records of this width. Line breaks mean nothing."""
    if len(words) % width != 0:
        raise InputError(f"line {name.line}: the entries of {name.text} do not come in groups of {width}")
    for start in range(0, len(words), width):
        yield words[start : start + width]
