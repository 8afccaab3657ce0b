"""The program: its commands, and how each kind of failure ends it.

`--help` must be quick. So the modules of this folder import NumPy, Pyomo and all that needs them only
inside the functions that use them.
"""

import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from pyomo_poa import __version__
from pyomo_poa.cli import exports, games, guarantees, solvers, studies, tolls, verification, worst_case
from pyomo_poa.cli.options import examples
from pyomo_poa.cli.wording import with_flags
from pyomo_poa.errors import InputError, InputWarning, PoaError
from pyomo_poa.support import status_line

_SUCCESS = 0
_FAILURE = 1
_BAD_INPUT = 2


@click.group(
    commands=[
        guarantees.evaluate,
        guarantees.design,
        guarantees.compare,
        guarantees.trade_off,
        verification.verify,
        exports.export,
        solvers.solvers,
        games.game_group,
        worst_case.worst_case,
        tolls.tolls,
        studies.sweep,
        studies.study,
        studies.reproduce,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=examples("compare --welfare vehicle-target:0.8 -n 10"),
)
@click.version_option(__version__, prog_name="pyomo-poa")
def program() -> None:
    """Design utilities and tolls for agents who share resources, and prove how well they do.

    Each agent picks resources to maximise its own utility. The basis w(j) is the welfare of a resource of
    value 1 when j agents use it. The mechanism f(j) is the utility that each of those agents receives. The
    price of anarchy (PoA) is the share of the optimal welfare that every equilibrium is sure to reach.

    Start with compare, evaluate or design for a guarantee over all games, and with game for a game of your
    own.
    """


def main() -> NoReturn:
    """Run the command in `sys.argv`, and exit with its status."""
    sys.exit(run())


def run(arguments: Sequence[str] | None = None, name: str = "pyomo-poa") -> int:
    """Run one command. The status is 0 for success, 2 for bad input and 1 for anything else."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # any name can be shown on any terminal
    try:
        return _run_command(arguments, name)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt) as error:
        if isinstance(error.__cause__, EOFError):  # which click takes for a user who left
            _show_error(f"unexpected EOFError: {error.__cause__}")
        return _FAILURE
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains at exit
        return _FAILURE
    except InputError as error:
        _show_error(with_flags(error, program))
        return _BAD_INPUT
    except (PoaError, OSError) as error:
        _show_error(with_flags(error, program))
        return _FAILURE
    except Exception as error:
        _show_error(f"unexpected {type(error).__name__}: {error}")
        return _FAILURE


def _run_command(arguments: Sequence[str] | None, name: str) -> int:
    """Run one command with its warnings as plain lines and a status line, and let every error through."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = _show_warning
        with status_line.shown():
            status = program.main(arguments, name, standalone_mode=False)
    if sys.stdout is not None:
        sys.stdout.flush()  # so that a closed pipe shows here, and not at exit
    if status is None:
        return _SUCCESS
    return status


def _show_error(cause: str) -> None:
    click.echo(f"Error: {cause}", err=True)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {with_flags(message, program)}", err=True)
