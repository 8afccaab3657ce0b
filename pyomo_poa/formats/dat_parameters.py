"""The `param` statement of a .dat file, in all its forms.

    param w := 1 1.0  2 1.5;                  a list of indices and values
    param w := [1,*] 1 1.0  [2,*] 1 3.0;      slices, each of which fixes some indices
    param w : 1 2 := 1 1.0 1.5  2 3.0 4.0;    blocks of a matrix, which (tr) transposes
    param : w f := 1 1.0 1.0  2 1.5 0.5;      several parameters over one index

The first three may have a default, as in `param w default 1`.
"""

from pyomo_poa.errors import InputError
from pyomo_poa.formats.dat_contents import DatContents
from pyomo_poa.formats.dat_tokens import Token, split_at_assignment, split_records, words_of
from pyomo_poa.support.messages import quoted

_TRANSPOSE = ["(", "tr", ")"]
_FREE_INDEX = "*"


def read_param_statement(tokens: list[Token], contents: DatContents) -> None:
    """Add what follows the word `param` to the contents."""
    first, *rest = tokens
    if not first.is_mark(":"):
        _read_one_parameter(first, rest, contents)
    elif rest:
        _read_several_parameters(rest, contents)
    else:
        raise InputError(f"line {first.line}: expected a name and `:=`")


def _read_several_parameters(tokens: list[Token], contents: DatContents) -> None:
    """Read records of an index and a value for each name. `param: SET: w f` also gives the indices' set."""
    head, body = split_at_assignment(tokens)
    index_set = None
    if len(head) > 2 and head[1].is_mark(":"):
        index_set = head[0]
        head = head[2:]
    names = words_of(head)

    index_counts = {contents.declare_parameter(name) for name in names}
    if len(index_counts) != 1:
        raise InputError(f"line {tokens[0].line}: these parameters do not share an index")
    index_count = index_counts.pop()

    records = list(split_records(body, width=index_count + len(names), name=names[0]))
    for record in records:
        for name, value in zip(names, record[index_count:], strict=True):
            contents.add_value(name, record[:index_count], value)
    if index_set is not None and index_set.text in contents.allowed_sets:
        contents.add_set(index_set, index_words=[], members=[record[0] for record in records])


def _read_one_parameter(name: Token, tokens: list[Token], contents: DatContents) -> None:
    index_count = contents.declare_parameter(name)
    if len(tokens) > 1 and tokens[0].text == "default":
        contents.defaults[name.text] = tokens[1]
        tokens = tokens[2:]
    elif not any(token.is_mark(":=") for token in tokens):
        raise InputError(f"line {name.line}: expected a name and `:=`")
    _BlockReader(name, index_count, tokens, contents).read_all()


class _BlockReader:
    """Reads the values of one parameter. They come in blocks, each of which opens with `:=`, `[` or `:`."""

    def __init__(self, name: Token, index_count: int, tokens: list[Token], contents: DatContents) -> None:
        self.name = name
        self.index_count = index_count
        self.tokens = tokens
        self.contents = contents
        self.position = 0  # of the next token
        # A slice and a transposition hold for the blocks that follow too.
        self.slice: list[Token | None] = [None] * index_count  # None for an index that the data give
        self.is_transposed = False

    def read_all(self) -> None:
        while self.position < len(self.tokens):
            if self._is_at_transpose():
                self.is_transposed = True
                self.position += len(_TRANSPOSE)
            else:
                self._read_block()

    def _read_block(self) -> None:
        opening = self.tokens[self.position]
        self.position += 1
        column_labels = None  # only a matrix has them
        if opening.is_mark("["):
            self._read_slice()
        elif opening.is_mark(":"):
            column_labels = self._take_words_before(":=")
            self.position += 1
        elif not opening.is_mark(":="):
            raise InputError(f"line {opening.line}: unexpected {quoted(opening.text)} after {self.name.text}")

        matrix_fits = column_labels is None or self.slice.count(None) == 2
        if len(self.slice) != self.index_count or not matrix_fits:
            raise InputError(f"line {opening.line}: {self.name.text} takes {self.index_count} indices here")
        if self._is_at_transpose():  # the data follow in a block of their own
            return

        words = self._take_words_before("[", ":")
        if column_labels is None:
            self._add_list(words)
        elif column_labels:
            self._add_matrix(words, column_labels)
        elif words:
            raise InputError(f"line {opening.line}: the matrix of {self.name.text} has no column labels")

    def _read_slice(self) -> None:
        """Read the rest of a slice such as [1,*], and any `:=` behind it."""
        self.slice = []
        for word in self._take_words_before("]"):
            if word.text == _FREE_INDEX:
                self.slice.append(None)
            else:
                self.slice.append(word)
        self.position += 1
        if self.position < len(self.tokens) and self.tokens[self.position].is_mark(":="):
            self.position += 1

    def _add_list(self, words: list[Token]) -> None:
        free_count = self.slice.count(None)
        for *free_indices, value in split_records(words, width=free_count + 1, name=self.name):
            self._add_value(free_indices, value)

    def _add_matrix(self, words: list[Token], column_labels: list[Token]) -> None:
        for row_label, *values in split_records(words, width=1 + len(column_labels), name=self.name):
            for column_label, value in zip(column_labels, values, strict=True):
                if self.is_transposed:
                    self._add_value([column_label, row_label], value)
                else:
                    self._add_value([row_label, column_label], value)

    def _add_value(self, free_indices: list[Token], value: Token) -> None:
        """Store a value, at the index that the slice and these free indices make together."""
        remaining_indices = iter(free_indices)
        index_words = []
        for fixed_index in self.slice:
            if fixed_index is None:
                index_words.append(next(remaining_indices))
            else:
                index_words.append(fixed_index)
        self.contents.add_value(self.name, index_words, value)

    def _is_at_transpose(self) -> bool:
        upcoming = self.tokens[self.position : self.position + len(_TRANSPOSE)]
        return [token.text for token in upcoming] == _TRANSPOSE

    def _take_words_before(self, *marks: str) -> list[Token]:
        """Move on to the next of these marks, or else to the end, and return the words on the way."""
        start = self.position
        end = start
        while end < len(self.tokens) and not self.tokens[end].is_mark(*marks):
            end += 1
        self.position = end
        return words_of(self.tokens[start:end])
