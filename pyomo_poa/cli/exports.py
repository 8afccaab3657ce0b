"""The command export: a program of the table, a user's own model file, or a game for Gambit.

The table of programs loads NumPy, which `--help` must not. So the help of each program is stated here.
"""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.concept_choice import concepts_with_programs
from pyomo_poa.cli.options import Texts, examples
from pyomo_poa.cli.output import emit
from pyomo_poa.errors import InputError
from pyomo_poa.support.files import MODEL_FORMATS

_MODEL_FILE_EXAMPLE = "export --model models/design.py data/problem.dat -o design.lp"

_model_output = options.together(
    options.file_option("-o", "--output", formats=MODEL_FORMATS, help="The file to write", required=True),
    options.as_json,
)

# Programs for tolls take latencies. They accept the other options too, but their help does not offer them.
_latency_problem = options.together(
    options.problem_file,
    click.option("--welfare", "-w", multiple=True, hidden=True, help="A file of latencies."),
    options.latency(required=False),
    options.agents,
    options.encoding,
)
_ignored_payoff = options.together(
    click.option("--mechanism", "-m", multiple=True, hidden=True, help="A design does not use this."),
    click.option("--toll", multiple=True, hidden=True, help="A design does not use this."),
)


def _write_linear_program(
    name: str,
    *,
    path: str | None,
    welfare: Texts,
    n: int | None,
    encoding: str | None,
    output: str,
    as_json: bool,
    latency: Texts = (),
    mechanism: Texts = (),
    toll: Texts = (),
    needs_latencies: bool = False,
    **settings: Any,
) -> None:
    """Write a program for a basis or for latencies. The `settings` go to `build_model`."""
    from pyomo_poa.instances.export import export_program
    from pyomo_poa.problems.input_class import game_class_of

    no_latencies_error = InputError(f"the program {name} needs latencies: give --latency, or a file of them")
    if needs_latencies and path is None and not welfare and not latency:
        raise no_latencies_error
    bases, payoff = inputs.read_any_problem(
        path=path, welfare=welfare, latency=latency, mechanism=mechanism, toll=toll, encoding=encoding
    )
    if needs_latencies and not game_class_of(bases.parts[0]).has_latencies:
        raise no_latencies_error
    instance = poa.build_model(name, bases, payoff, n=n, **settings)
    emit(export_program(instance, output), as_json=as_json)


def _write_game_program(
    name: str,
    *,
    path: str,
    format: str | None,
    agents: int | None,
    encoding: str | None,
    welfare: Texts,
    output: str,
    as_json: bool,
    mechanism: Texts = (),
    toll: Texts = (),
    **settings: Any,
) -> None:
    """Write a program for a concrete game. The `settings` go to `build_model`."""
    from pyomo_poa.instances.export import export_program

    game = poa.read_game(path, format=format, agents=agents, encoding=encoding)
    game = game._with_welfare(inputs.read_repeated(welfare, "w", encoding))
    inputs.require_matching_payoff(game, mechanism=mechanism, toll=toll)
    if game.game_class.has_latencies:
        payoff = inputs.read_game_tolls(toll, game, encoding)
    else:
        payoff = inputs.read_repeated(mechanism, "f", encoding)
    instance = poa.build_model(name, game, payoff, **settings)
    emit(export_program(instance, output), as_json=as_json)


@click.command("export", epilog=examples(_MODEL_FILE_EXAMPLE))
@click.option(
    "--model",
    "model_path",
    required=True,
    metavar="FILE.py",
    help="A Python file that defines a Pyomo model. It is executed.",
)
@click.argument("data_path", metavar="[DATA.dat]", required=False)
@options.encoding
@_model_output
def _export_model_file(
    model_path: str, data_path: str | None, encoding: str | None, output: str, as_json: bool
) -> None:
    """Write the model in your own file, filled from a data file as by pyomo solve."""
    from pyomo_poa.instances.export import export_model_file

    with redirect_stdout(sys.stderr):  # the file may print, and standard output holds the result alone
        written = export_model_file(model_path, data_path, output, encoding)
    emit(written, as_json=as_json)


def _command_from_table(name: str) -> click.Command | None:
    """Return a plain command for a program of the table that has no help here."""
    from pyomo_poa.formulations.program_table import PROGRAMS
    from pyomo_poa.formulations.program_types import GameProgram

    matches = [program for program in PROGRAMS if name == (program.alias or program.name)]
    if not matches:
        return None
    write: Callable[..., None]
    if isinstance(matches[0], GameProgram):
        input_options = options.game_input
        write = _write_game_program
    else:
        input_options = options.any_problem
        write = _write_linear_program

    @click.command(name, help=f"Write the program {name}.")
    @input_options
    @options.payoff
    @options.epsilon
    @_model_output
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
    cls=_ExportGroup,
    epilog=examples("export design --welfare coverage -n 10 -o design.lp", _MODEL_FILE_EXAMPLE),
)
def export() -> None:
    """Write an LP or a MIP as .lp or .mps, or a game as .nfg.

    The LPs for the price of anarchy (PoA) take a basis, from --welfare or --latency or from a PROBLEM file.
    The other commands take a GAME file. To write a Pyomo model of your own, give --model FILE.py DATA.dat in
    place of a command.
    """


@export.command(
    "evaluate", epilog=examples("export evaluate --welfare power:0.5 -n 10 --mechanism es -o evaluate.lp")
)
@options.any_problem
@options.payoff
@options.form("full", "reduced")
@options.behaviour(concepts_with_programs("evaluate"))
@_model_output
def export_evaluate(**arguments: Any) -> None:
    """Write the LP for the PoA of a mechanism."""
    _write_linear_program("evaluate", **arguments)


@export.command(
    "design", epilog=examples("export design --welfare coverage -n 10 --form covering -o design.mps")
)
@options.any_problem
@options.form("full", "reduced", "covering", designs=True)
@options.behaviour(concepts_with_programs("design"))
@options.min_poa
@options.constant_tolls
@_model_output
def export_design(constant: bool, **arguments: Any) -> None:
    """Write the LP for the best mechanism or tolls."""
    if constant:
        _write_linear_program("constant-tolls", needs_latencies=True, **arguments)
    else:
        _write_linear_program("design", **arguments)


@export.command("primal", epilog=examples("export primal --welfare 1,2,2 --mechanism mc -o primal.lp"))
@options.any_problem
@options.payoff
@_model_output
def export_primal(**arguments: Any) -> None:
    """Write the LP for the worst game of a mechanism."""
    _write_linear_program("primal", **arguments)


@export.command(
    "constant-tolls", epilog=examples("export constant-tolls --latency polynomial:2 -n 5 -o tolls.lp")
)
@_latency_problem
@_ignored_payoff
@options.epsilon
@_model_output
def export_constant_tolls(**arguments: Any) -> None:
    """Write the LP for the best constant tolls.

    A constant toll does not depend on the load.
    """
    _write_linear_program("constant-tolls", needs_latencies=True, **arguments)


@export.command(
    "epsilon-evaluate", epilog=examples("export epsilon-evaluate -w 1,2,2 -m es --epsilon 0.1 -o evaluate.lp")
)
@options.any_problem
@options.payoff
@options.epsilon
@_model_output
def export_epsilon_evaluate(**arguments: Any) -> None:
    """Write the LP for the PoA of epsilon-equilibria."""
    _write_linear_program("epsilon-evaluate", **arguments)


@export.command(
    "epsilon-design", epilog=examples("export epsilon-design -w 1,2,2 --epsilon 0.1 -o design.lp")
)
@options.any_problem
@options.epsilon
@_model_output
def export_epsilon_design(**arguments: Any) -> None:
    """Write the design LP for epsilon-equilibria."""
    _write_linear_program("epsilon-design", **arguments)


@export.command(
    "epsilon-constant-tolls",
    epilog=examples("export epsilon-constant-tolls --latency polynomial:2 -n 5 --epsilon 0.1 -o tolls.lp"),
)
@_latency_problem
@options.epsilon
@_model_output
def export_epsilon_constant_tolls(**arguments: Any) -> None:
    """Write the LP for constant tolls under --epsilon."""
    _write_linear_program("epsilon-constant-tolls", needs_latencies=True, **arguments)


@export.command(
    "one-round-evaluate", epilog=examples("export one-round-evaluate -w 1,2,2 -m es -o evaluate.lp")
)
@options.problem
@options.mechanism
@_model_output
def export_one_round_evaluate(**arguments: Any) -> None:
    """Write the LP for the guarantee after one round.

    In one round, each agent plays one best response, starting from the empty allocation.
    """
    _write_linear_program("one-round-evaluate", **arguments)


@export.command(
    "one-round-design", epilog=examples("export one-round-design -w 1,2,2 --min-poa 0.7 -o design.lp")
)
@options.problem
@options.min_poa
@_model_output
def export_one_round_design(**arguments: Any) -> None:
    """Write the simplified design LP for one round.

    In one round, each agent plays one best response, starting from the empty allocation.
    """
    _write_linear_program("one-round-design", concept="one-round", **arguments)


@export.command("optimum", epilog=examples("export optimum data/game.json -o optimum.lp"))
@options.game_input
@_model_output
def export_optimum(**arguments: Any) -> None:
    """Write the MIP for the best allocation of a game."""
    _write_game_program("optimum", **arguments)


@export.command(
    "worst-equilibrium", epilog=examples("export worst-equilibrium data/game.json -m es -o worst.lp")
)
@options.game_input
@options.payoff
@options.epsilon
@_model_output
def export_worst_equilibrium(**arguments: Any) -> None:
    """Write the MIP for a game's worst equilibrium."""
    _write_game_program("worst-equilibrium", **arguments)


@export.command(
    "coarse-correlated", epilog=examples("export coarse-correlated data/game.json -m es -o worst.lp")
)
@options.game_input
@options.payoff
@_model_output
def export_coarse_correlated(**arguments: Any) -> None:
    """Write the LP for a coarse correlated equilibrium.

    It finds the one in a small game that has the lowest expected welfare.
    """
    _write_game_program("coarse-correlated", **arguments)


@export.command("nfg", epilog=examples("export nfg data/game.json --mechanism optimal -o game.nfg"))
@options.game_input
@options.payoff
@options.file_option("-o", "--output", formats=("nfg",), help="The file to write", required=True)
@options.as_json
def export_nfg(
    path: str,
    format: str | None,
    agents: int | None,
    encoding: str | None,
    welfare: Texts,
    mechanism: Texts,
    toll: Texts,
    output: str,
    as_json: bool,
) -> None:
    """Write a small game's payoff table for Gambit."""
    game = poa.read_game(path, format=format, agents=agents, encoding=encoding)
    game = game._with_welfare(inputs.read_repeated(welfare, "w", encoding))
    written = poa.export(
        game,
        output,
        mechanism=inputs.read_repeated(mechanism, "f", encoding),
        toll=inputs.read_game_tolls(toll, game, encoding),
    )
    emit(written, as_json=as_json)
