"""The command export: a program of the table, a user's own model file, or a game for Gambit.

The table of programs loads NumPy, which `--help` must not. So the help of each program is stated here.
"""

import sys
from contextlib import redirect_stdout
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import games, inputs, options, tolls
from pyomo_poa.cli.options import emit, example
from pyomo_poa.errors import InputError
from pyomo_poa.support.files import MODEL_FORMATS

_BUILD_OPTIONS = ("form", "concept", "epsilon", "min_poa")  # those that go to `build_model` as they are
_MODEL_FILE_EXAMPLE = "export --model models/design.py data/problem.dat -o design.lp"

_target = options.together(
    options.file_option("-o", "--output", formats=MODEL_FORMATS, help="The file to write", required=True),
    options.as_json,
)
_any_problem = options.together(options.problem, tolls.latency(required=False))
_any_mechanism = options.together(options.mechanism, tolls.toll)


def _write(instance: Any, output: str, as_json: bool) -> None:
    from pyomo_poa.instances.export import export_program

    emit(export_program(instance, output), as_json)


def _take_build_options(arguments: dict[str, Any]) -> dict[str, Any]:
    return {name: arguments.pop(name) for name in _BUILD_OPTIONS if name in arguments}


def _write_linear_program(name: str, output: str, as_json: bool, **arguments: Any) -> None:
    build_options = _take_build_options(arguments)
    problem, mechanism = inputs.any_problem(**arguments)
    _write(poa.build_model(name, problem, mechanism, n=arguments["n"], **build_options), output, as_json)


def _write_game_program(name: str, output: str, as_json: bool, **arguments: Any) -> None:
    build_options = _take_build_options(arguments)
    game = _read_game(arguments)
    if game.congested:
        payoff = arguments.get("toll")
        misplaced_payoff = arguments.get("mechanism")
    else:
        payoff = arguments.get("mechanism")
        misplaced_payoff = arguments.get("toll")
    if misplaced_payoff is not None:
        raise InputError("--mechanism goes with a welfare game, and --toll with a congestion game")
    _write(poa.build_model(name, game, payoff, **build_options), output, as_json)


def _read_game(arguments: dict[str, Any]) -> Any:
    """Take the game's arguments out of `arguments`, and return the game."""
    return games.read(arguments)._with_welfare(arguments.pop("welfare"))


@click.command("export", **example(_MODEL_FILE_EXAMPLE))
@click.option("--model", "model_path", required=True, metavar="FILE.py", help="The model file, which is run.")
@click.argument("data_path", metavar="[DATA.dat]", required=False)
@options.encoding
@_target
def _export_model_file(
    model_path: str, data_path: str | None, encoding: str | None, output: str, as_json: bool
) -> None:
    """Write the model in your own file, filled from a data file as by pyomo solve."""
    from pyomo_poa.instances.export import export_model_file

    with redirect_stdout(sys.stderr):  # the file may print, and standard output holds the result alone
        written = export_model_file(model_path, data_path, output, encoding)
    emit(written, as_json)


def _command_from_table(name: str) -> click.Command | None:
    """Return a plain command for a program of the table that has no help here."""
    from pyomo_poa.formulations.programs import PROGRAMS, GameProgram

    program = next((program for program in PROGRAMS if name == (program.alias or program.name)), None)
    if program is None:
        return None
    if isinstance(program, GameProgram):
        source = games.game_input
        write = _write_game_program
    else:
        source = _any_problem
        write = _write_linear_program

    @click.command(name, help=f"The program {name}.")
    @source
    @_any_mechanism
    @options.epsilon
    @_target
    def command(**arguments: Any) -> None:
        write(name, **arguments)

    return command


class _ExportGroup(click.Group):
    """Takes the name of any program in the table, or `--model` in place of a name."""

    def make_context(
        self, info_name: str | None, args: list[str], parent: click.Context | None = None, **extra: Any
    ) -> click.Context:
        names_a_model_file = any(argument.partition("=")[0] == "--model" for argument in args)
        if names_a_model_file and args[0] not in self.commands:
            return _export_model_file.make_context(info_name, args, parent, **extra)
        return super().make_context(info_name, args, parent, **extra)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        return super().get_command(context, name) or _command_from_table(name)


@click.group(
    cls=_ExportGroup, **example("export design --welfare coverage -n 10 -o design.lp", _MODEL_FILE_EXAMPLE)
)
def export() -> None:
    """Write a program as .lp or .mps, or a game as .nfg.

    With --model FILE.py DATA.dat in place of a command, write the model in your own file.
    """


@export.command(
    "evaluate", **example("export evaluate --welfare power:0.5 -n 10 --mechanism es -o evaluate.lp")
)
@_any_problem
@_any_mechanism
@options.form("full", "reduced")
@options.behaviour("one-round")
@_target
def export_evaluate(**arguments: Any) -> None:
    """The program for the PoA of a mechanism."""
    _write_linear_program("evaluate", **arguments)


@export.command("design", **example("export design --welfare coverage -n 10 --form covering -o design.mps"))
@_any_problem
@options.form("full", "reduced", "covering")
@options.behaviour("one-round")
@options.min_poa
@tolls.constant
@_target
def export_design(constant: bool, **arguments: Any) -> None:
    """The program for the best mechanism, or the best tolls."""
    if constant:
        _write_linear_program("constant-tolls", **arguments)
    else:
        _write_linear_program("design", **arguments)


@export.command("primal", **example("export primal --welfare 1,2,2 --mechanism mc -o primal.lp"))
@_any_problem
@_any_mechanism
@_target
def export_primal(**arguments: Any) -> None:
    """The program for the worst game of a mechanism."""
    _write_linear_program("primal", **arguments)


@export.command("constant-tolls", **example("export constant-tolls --latency polynomial:2 -n 5 -o tolls.lp"))
@_any_problem
@_any_mechanism
@options.epsilon
@_target
def export_constant_tolls(**arguments: Any) -> None:
    """The program for the best tolls that ignore the load."""
    _write_linear_program("constant-tolls", **arguments)


@export.command(
    "epsilon-evaluate", **example("export epsilon-evaluate -w 1,2,2 -m es --epsilon 0.1 -o evaluate.lp")
)
@_any_problem
@_any_mechanism
@options.epsilon
@_target
def export_epsilon_evaluate(**arguments: Any) -> None:
    """The program for the PoA of epsilon-equilibria."""
    _write_linear_program("epsilon-evaluate", **arguments)


@export.command("epsilon-design", **example("export epsilon-design -w 1,2,2 --epsilon 0.1 -o design.lp"))
@_any_problem
@options.epsilon
@_target
def export_epsilon_design(**arguments: Any) -> None:
    """The design program for epsilon-equilibria."""
    _write_linear_program("epsilon-design", **arguments)


@export.command(
    "epsilon-constant-tolls",
    **example("export epsilon-constant-tolls --latency polynomial:2 -n 5 --epsilon 0.1 -o tolls.lp"),
)
@_any_problem
@options.epsilon
@_target
def export_epsilon_constant_tolls(**arguments: Any) -> None:
    """The program for constant tolls at epsilon-equilibria."""
    _write_linear_program("epsilon-constant-tolls", **arguments)


@export.command("one-round-evaluate", **example("export one-round-evaluate -w 1,2,2 -m es -o evaluate.lp"))
@options.problem
@options.mechanism
@_target
def export_one_round_evaluate(**arguments: Any) -> None:
    """The program for the guarantee after one round."""
    _write_linear_program("one-round-evaluate", latency=(), **arguments)


@export.command("one-round-design", **example("export one-round-design -w 1,2,2 --min-poa 0.7 -o design.lp"))
@options.problem
@options.min_poa
@_target
def export_one_round_design(**arguments: Any) -> None:
    """The simplified design program for one round."""
    _write_linear_program("one-round-design", latency=(), concept="one-round", **arguments)


@export.command("optimum", **example("export optimum data/game.json -o optimum.lp"))
@games.game_input
@_target
def export_optimum(**arguments: Any) -> None:
    """The MIP for the best allocation of a game."""
    _write_game_program("optimum", **arguments)


@export.command("worst-equilibrium", **example("export worst-equilibrium data/game.json -m es -o worst.lp"))
@games.game_input
@_any_mechanism
@options.epsilon
@_target
def export_worst_equilibrium(**arguments: Any) -> None:
    """The MIP for the worst equilibrium of a game."""
    _write_game_program("worst-equilibrium", **arguments)


@export.command("coarse-correlated", **example("export coarse-correlated data/game.json -m es -o worst.lp"))
@games.game_input
@_any_mechanism
@_target
def export_coarse_correlated(**arguments: Any) -> None:
    """The program for the worst coarse correlated equilibrium of a small game."""
    _write_game_program("coarse-correlated", **arguments)


@export.command("nfg", **example("export nfg data/game.json --mechanism optimal -o game.nfg"))
@games.game_input
@_any_mechanism
@options.file_option("-o", "--output", formats=("nfg",), help="The file to write", required=True)
@options.as_json
def export_nfg(output: str, as_json: bool, **arguments: Any) -> None:
    """A small game as a table of payoffs, for Gambit."""
    game = _read_game(arguments)
    emit(poa.export(game, output, **arguments), as_json)
