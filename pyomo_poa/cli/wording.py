"""The library's messages name Python arguments and functions. Here they become flags and commands."""

import re

import click

_TOKEN = re.compile(r"`(?P<name>\w+)(?:=(?P<value>[^`]+))?`")
_COMMANDS = {
    "check": "game check",
    "optimum": "game optimum",
    "equilibrium": "game equilibrium",
    "evaluate_tolls": "tolls evaluate",
    "design_tolls": "tolls design",
}
_OTHER_NAMES = {"mechanisms": "--mechanism", "solvers": "--solver", "forms": "--form"}


def flags_of(command: click.Command) -> dict[str, str]:
    """The longest flag of each option, in this command and those below it."""
    flags = dict(_OTHER_NAMES)
    for below in getattr(command, "commands", {}).values():
        flags |= flags_of(below)
    options = (parameter for parameter in command.params if isinstance(parameter, click.Option))
    return flags | {str(option.name): max(option.opts, key=len) for option in options}


def with_flags(message: object, program: click.Command) -> str:
    flags = flags_of(program)

    def spelt(token: re.Match[str]) -> str:
        name, value = token["name"], token["value"]
        if name not in flags:
            return f"`{_COMMANDS[name]}`" if name in _COMMANDS else token[0]
        return flags[name] if value in (None, "True") else f"{flags[name]} {value.strip(chr(34))}"

    return _TOKEN.sub(spelt, str(message))
