"""The library's messages name Python arguments and functions. Here they become flags and commands."""

import re
import traceback

import click

_PYTHON_NAME = re.compile(r"`(?P<name>\w+)(?:=(?P<value>[^`]+))?`")  # `exact`, or `solver="native"`
_COMMAND_OF_FUNCTION = {
    "evaluate": "evaluate",
    "design": "design",
    "check": "game check",
    "coverage_game": "game cover",
    "optimum": "game optimum",
    "equilibrium": "game equilibrium",
    "score": "game score",
    "evaluate_tolls": "tolls evaluate",
    "design_tolls": "tolls design",
}
_FLAG_OF_PLURAL_ARGUMENT = {"mechanisms": "--mechanism", "solvers": "--solver", "forms": "--form"}


def with_flags(message: object, program: click.Command) -> str:
    """Return an error or a warning with each Python name in backticks spelt as on the command line.

    A name becomes a flag only if the running command has that flag, or a command that the message names.
    """
    text = str(message)
    flags: dict[str, str] = {}
    for match in _PYTHON_NAME.finditer(text):
        if match["name"] in _COMMAND_OF_FUNCTION:
            named_command = _find_command(program, _COMMAND_OF_FUNCTION[match["name"]])
            flags |= _flags_by_argument(named_command)
    flags |= _flags_by_argument(_running_command(message, program))
    return _PYTHON_NAME.sub(lambda match: _respelt(match, flags), text)


def _running_command(message: object, program: click.Command) -> click.Command:
    """Return the command that gave this warning, or that this error ended."""
    context = click.get_current_context(silent=True)
    if context is not None:
        return context.command

    # Click has left its contexts by the time that an error is shown, but the traceback still holds them.
    command = program
    for frame, _ in traceback.walk_tb(getattr(message, "__traceback__", None)):
        for value in frame.f_locals.values():
            if isinstance(value, click.Context):
                command = value.command
    return command


def _find_command(program: click.Command, words: str) -> click.Command:
    """Return the command with a name such as "game check"."""
    command = program
    for word in words.split():
        assert isinstance(command, click.Group)
        command = command.commands[word]
    return command


def _flags_by_argument(command: click.Command) -> dict[str, str]:
    """Return the longest flag of each option, by the name of the library's argument."""
    flags = {}
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            flag = max(parameter.opts, key=len)
            flags[str(parameter.name)] = flag
            flags[flag.lstrip("-").replace("-", "_")] = flag
    for argument, flag in _FLAG_OF_PLURAL_ARGUMENT.items():
        if flag in flags.values():
            flags[argument] = flag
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
