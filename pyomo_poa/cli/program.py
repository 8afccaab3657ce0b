"""The program: its commands, and how each kind of failure ends it."""

import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from pyomo_poa import __version__
from pyomo_poa.cli import games, guarantees, models, studies, tolls
from pyomo_poa.cli.wording import with_flags
from pyomo_poa.errors import InputError, InputWarning, PoaError


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="\b\nExample:\n  pyomo-poa compare --welfare vehicle-target:0.8 -n 10",
)
@click.version_option(__version__, prog_name="pyomo-poa")
def program() -> None:
    """Compute, optimise and prove the price of anarchy (PoA) of games with shared resources."""


for module in (guarantees, models, games, tolls, studies):
    for command in module.COMMANDS:
        program.add_command(command)


def run(arguments: Sequence[str] | None = None, name: str = "pyomo-poa") -> int:
    """Run one command. The status is 0 for success, 2 for bad input and 1 for anything else."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # any name can be shown on any terminal
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = _show_warning
            status = program.main(arguments, name, standalone_mode=False)
        if sys.stdout is not None:
            sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt) as error:
        if isinstance(error.__cause__, EOFError):  # which click takes for a user who left
            click.echo(f"Error: unexpected EOFError: {error.__cause__}", err=True)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains at exit
        return 1
    except Exception as error:
        expected = isinstance(error, PoaError | OSError)
        cause = with_flags(error, program) if expected else f"unexpected {type(error).__name__}: {error}"
        click.echo(f"Error: {cause}", err=True)
        return 2 if isinstance(error, InputError) else 1
    return status or 0


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {with_flags(message, program)}", err=True)


def main() -> NoReturn:
    sys.exit(run())
