"""The `table` statement of a .dat file, whose columns have labels or else numbers.

    table SET={A} w(A) : A w := 1 1.0  2 1.5;
    table columns=2 SET={1} w(1)={2} := 1 1.0  2 1.5;

The options before the labels declare which columns make up a set, and which a parameter and its index.
"""

import re
import warnings
from typing import NamedTuple

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.dat_contents import DatContents
from pyomo_poa.formats.dat_tokens import Token, split_at_assignment, split_records
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.user_numbers import as_whole_number

_OPTION = re.compile(
    r"columns *= *(?P<width>\S+)"  # columns=2
    r"|(?P<name>\w+)(?: *\((?P<index>[^()]*)\))?(?: *= *\{(?P<values>[^{}]*)\})?"  # SET={A B} or w(1)={2}
)


class _Declaration(NamedTuple):
    """An option `name(index)={values}`. Either part may be left out, and lists labels of columns."""

    name: str
    index_labels: str | None
    value_labels: str | None

    @property
    def is_set(self) -> bool:
        return self.index_labels is None and bool(self.value_labels)


class _Columns:
    """The data of a table, by the labels of its columns. It remembers which columns were asked for."""

    def __init__(self, records: list[list[Token]], labels: list[str], width: int, line: int) -> None:
        self.records = records
        self.line = line
        # A set's name becomes a label too, and may stand for several columns.
        self.positions_by_label = {label: [position] for position, label in enumerate(labels)}
        self.unused_positions = set(range(width))

    def label_at(self, position: int) -> str:
        return list(self.positions_by_label)[position]

    def positions_of(self, labels: str) -> list[int]:
        """Return the positions of the columns with these labels, which spaces part."""
        positions = []
        for label in labels.split():
            if label not in self.positions_by_label:
                raise InputError(f"line {self.line}: the table has no column {quoted(label)}")
            positions.extend(self.positions_by_label[label])
        return positions

    def take(self, labels: str) -> list[list[Token]]:
        """Return each record's cells in the columns with these labels, which now count as used."""
        positions = self.positions_of(labels)
        self.unused_positions.difference_update(positions)
        cells_by_record = []
        for record in self.records:
            cells_by_record.append([record[position] for position in positions])
        return cells_by_record


def read_table_statement(tokens: list[Token], contents: DatContents) -> None:
    """Add what follows the word `table` to the contents."""
    line = tokens[0].line
    head, body = split_at_assignment(tokens)
    options, _, labels_text = " ".join(token.text for token in head).partition(":")
    labels = labels_text.split()
    width = _find_width(options, labels, line)
    has_stray_text = bool(_OPTION.sub("", options).strip())
    if has_stray_text or width > max(len(body), 1):
        raise InputError(f"line {line}: cannot read the options of this table")
    if not labels:
        labels = [str(number) for number in range(1, width + 1)]
    if len(labels) != width or len(set(labels)) != width:
        raise InputError(f"line {line}: each of the table's {width} columns needs one label of its own")

    records = list(split_records(body, width, name=tokens[0]))
    columns = _Columns(records, labels, width, line)
    declarations = _find_declarations(options, line)
    for declaration in declarations:
        if declaration.is_set:
            _read_set(declaration, columns, contents)

    parameters = [declaration for declaration in declarations if not declaration.is_set]
    # Parameters that name no column take the last ones, in order.
    for position, declaration in enumerate(parameters, start=width - len(parameters)):
        _read_parameter(declaration, columns, contents, default_position=max(position, 0))

    if columns.unused_positions:
        label = columns.label_at(min(columns.unused_positions))
        message = f"line {line}: the table's column {quoted(label)} is not used"
        warnings.warn(message, InputWarning, stacklevel=2)


def _find_width(options: str, labels: list[str], line: int) -> int:
    """Return the number of columns: as the options state it, or else one for each label."""
    for option in _OPTION.finditer(options):
        if option["width"]:
            return as_whole_number(option["width"], f"line {line}: columns")
    return max(len(labels), 1)


def _find_declarations(options: str, line: int) -> list[_Declaration]:
    declarations = []
    for option in _OPTION.finditer(options):
        if option["name"] is None:  # this one states the width
            continue
        if option["values"] and option["values"].isspace():
            raise InputError(f"line {line}: the braces after {option['name']} name no column")
        declarations.append(_Declaration(option["name"], option["index"], option["values"]))
    return declarations


def _read_set(declaration: _Declaration, columns: _Columns, contents: DatContents) -> None:
    """Let the set's name stand for its columns. Store its members too, if the reader asks for this set."""
    assert declaration.value_labels is not None
    cells_by_record = columns.take(declaration.value_labels)
    columns.positions_by_label.setdefault(declaration.name, columns.positions_of(declaration.value_labels))
    if declaration.name in contents.allowed_sets:
        members = [cells[0] for cells in cells_by_record]
        contents.add_set(Token(declaration.name, columns.line), index_words=[], members=members)


def _read_parameter(
    declaration: _Declaration, columns: _Columns, contents: DatContents, default_position: int
) -> None:
    if declaration.value_labels:
        value_labels = declaration.value_labels
    elif declaration.name in columns.positions_by_label:
        value_labels = declaration.name
    else:
        value_labels = columns.label_at(default_position)

    name = Token(declaration.name, columns.line)
    indices = columns.take(declaration.index_labels or "")
    values = columns.take(value_labels)
    for index_words, value_cells in zip(indices, values, strict=True):
        index_count = contents.declare_parameter(name)
        if len(index_words) != index_count:
            raise InputError(f"line {columns.line}: {name.text} takes {index_count} indices here")
        contents.add_value(name, index_words, value_cells[0])
