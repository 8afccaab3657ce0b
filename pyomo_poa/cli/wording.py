"""The library's messages name Python arguments and functions. Here they become flags and commands."""

import re

import click

_PYTHON_NAME = re.compile(r"`(?P<name>\w+)(?:=(?P<value>[^`]+))?`")  # `exact`, or `solver="native"`
_COMMAND_OF_FUNCTION = {
    "check": "game check",
    "optimum": "game optimum",
    "equilibrium": "game equilibrium",
    "score": "game score",
    "evaluate_tolls": "tolls evaluate",
    "design_tolls": "tolls design",
}
_FLAG_OF_PLURAL_ARGUMENT = {"mechanisms": "--mechanism", "solvers": "--solver", "forms": "--form"}


def with_flags(message: object, program: click.Command) -> str:
    """Return the message with each Python name in backticks spelt as on this program's command line."""
    flags = _flags_by_argument(program)
    return _PYTHON_NAME.sub(lambda match: _respelt(match, flags), str(message))


def _flags_by_argument(command: click.Command) -> dict[str, str]:
    """Return the longest flag of each option, in this command and those below it."""
    flags = dict(_FLAG_OF_PLURAL_ARGUMENT)
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            flags |= _flags_by_argument(subcommand)
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            flags[str(parameter.name)] = max(parameter.opts, key=len)
    return flags


def _respelt(match: re.Match[str], flags: dict[str, str]) -> str:
    """Return the flag or command for one Python name. Any other name stays as it is."""
    name = match["name"]
    if name in flags:
        if match["value"] in (None, "True"):
            return flags[name]
        value = match["value"].strip('"')
        return f"{flags[name]} {value}"
    if name in _COMMAND_OF_FUNCTION:
        return f"`{_COMMAND_OF_FUNCTION[name]}`"
    return match[0]
