"""The `param`, `set` and `table` statements of a Pyomo .dat file, read as data and never run.

Pyomo's own reader obeys `include` and `load`, keeps the last of two values, and miscounts lines.
"""

from collections.abc import Mapping

from pyomo_poa.errors import InputError
from pyomo_poa.formats.dat_contents import DatContents
from pyomo_poa.formats.dat_parameters import read_param_statement
from pyomo_poa.formats.dat_tables import read_table_statement
from pyomo_poa.formats.dat_tokens import Token, split_at_assignment, split_statements
from pyomo_poa.support.messages import quoted

_REFUSED_COMMANDS = ("include", "load", "import", "namespace")
_COMMANDS_WITHOUT_EFFECT = ("data", "end")


def parse_dat(text: str, parameters: Mapping[str, int], sets: Mapping[str, int]) -> DatContents:
    """Read the named parameters and sets, each with its number of indices. Any other is refused."""
    contents = DatContents(allowed_parameters=parameters, allowed_sets=sets)
    for command, *tokens in split_statements(text):
        _read_statement(command, tokens, contents)
    return contents


def has_statement_about(text: str, name: str) -> bool:
    """Return whether the file has a statement such as `param NAME ...`."""
    return any(len(statement) > 1 and statement[1].text == name for statement in split_statements(text))


def _read_statement(command: Token, tokens: list[Token], contents: DatContents) -> None:
    """Add one statement to the contents. `tokens` are those that follow the command."""
    if command.text in _REFUSED_COMMANDS:
        raise InputError(
            f"line {command.line}: `{command.text}` is not supported: "
            "state all the data directly in this .dat file"
        )
    if command.text in _COMMANDS_WITHOUT_EFFECT and not tokens:
        return

    if command.text == "param" and tokens:
        read_param_statement(tokens, contents)
    elif command.text == "set" and tokens:
        _read_set_statement(tokens, contents)
    elif command.text == "table" and tokens:
        read_table_statement(tokens, contents)
    else:
        raise InputError(
            f"line {command.line}: expected `param`, `set` or `table` and a name, not {quoted(command.text)}"
        )


def _read_set_statement(tokens: list[Token], contents: DatContents) -> None:
    """Read `NAME := a b c`, or with an index `NAME[i, j] := a b c`."""
    head, members = split_at_assignment(tokens)
    index_words = [token for token in head[1:] if not token.is_punctuation]
    contents.add_set(head[0], index_words, members)
