"""export and solvers."""

from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import games, inputs, options, tolls
from pyomo_poa.cli.options import Texts, emit, example
from pyomo_poa.errors import InputError
from pyomo_poa.files import MODEL_FORMATS

_target = options.together(
    options.file_option("-o", "--output", formats=MODEL_FORMATS, help="The file to write", required=True),
    options.as_json,
)
_any_problem = options.together(options.problem, tolls.latency(required=False))
_any_mechanism = options.together(options.mechanism, tolls.toll)


def _write(program: str, form: str, output: str, as_json: bool, **given: Any) -> None:
    behaviour = {key: given.pop(key) for key in ("concept", "epsilon", "min_poa") if key in given}
    instance = poa.build_model(program, *inputs.any_problem(**given), n=given["n"], form=form, **behaviour)
    emit(poa.export(instance, output), as_json)


class _AnyProgram(click.Group):
    """A linear program with no command of its own is exported under its name."""

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        if (known := super().get_command(context, name)) is not None:
            return known
        from pyomo_poa.formulations.programs import PROGRAMS, LinearProgram

        @click.command(name, help=f"The program {name}.")
        @_any_problem
        @_any_mechanism
        @_target
        def command(**given: Any) -> None:
            _write(name, "full", **given)

        return command if any(isinstance(p, LinearProgram) and p.name == name for p in PROGRAMS) else None


@click.group(cls=_AnyProgram, **example("export design --welfare coverage -n 10 -o design.lp"))
def export() -> None:
    """Write a program as .lp or .mps, or a game as .nfg."""


@export.command(
    "evaluate", **example("export evaluate --welfare power:0.5 -n 10 --mechanism es -o evaluate.lp")
)
@_any_problem
@_any_mechanism
@options.form("full", "reduced")
@options.behaviour("one-round")
@_target
def export_evaluate(**given: Any) -> None:
    """The program for the PoA of a mechanism."""
    _write("evaluate", **given)


@export.command("design", **example("export design --welfare coverage -n 10 --form covering -o design.mps"))
@_any_problem
@options.form("full", "reduced", "covering")
@options.behaviour("one-round")
@options.min_poa
@tolls.constant
@_target
def export_design(constant: bool, **given: Any) -> None:
    """The program for the best mechanism, or the best tolls."""
    _write("constant-tolls" if constant else "design", **given)


@export.command("primal", **example("export primal --welfare 1,2,2 --mechanism mc -o primal.lp"))
@_any_problem
@_any_mechanism
@_target
def export_primal(**given: Any) -> None:
    """The program for the worst game of a mechanism."""
    _write("primal", "full", **given)


@export.command("optimum", **example("export optimum data/game.json -o optimum.lp"))
@games.game_input
@_target
def export_optimum(output: str, as_json: bool, **given: Any) -> None:
    """The MIP for the best allocation of a game."""
    emit(poa.export(poa.build_model("optimum", _game(given)), output), as_json)


@export.command("coarse-correlated", **example("export coarse-correlated data/game.json -m es -o worst.lp"))
@games.game_input
@_any_mechanism
@_target
def export_coarse_correlated(output: str, as_json: bool, **given: Any) -> None:
    """The program for the worst coarse correlated equilibrium of a small game."""
    game = _game(given)
    if given["mechanism" if game.congested else "toll"] is not None:
        raise InputError("--mechanism goes with a welfare game, and --toll with a congestion game")
    emit(
        poa.export(poa.build_model("coarse-correlated", game, given["mechanism"] or given["toll"]), output),
        as_json,
    )


@export.command("nfg", **example("export nfg data/game.json --mechanism optimal -o game.nfg"))
@games.game_input
@_any_mechanism
@options.file_option("-o", "--output", formats=("nfg",), help="The file to write", required=True)
@options.as_json
def export_nfg(output: str, as_json: bool, **given: Any) -> None:
    """A small game as a table of payoffs, for Gambit."""
    emit(poa.export(_game(given), output, **given), as_json)


def _game(given: dict[str, Any]) -> Any:
    return games.read(given)._with_welfare(given.pop("welfare"))


@click.command(**example("solvers", "solvers --welfare coverage -n 5,10 --solver highs --whole"))
@options.problem_file
@options.welfare
@click.option("-n", "n", multiple=True, metavar="N", help="The number of agents, or a list such as 10,20,40.")
@options.encoding
@tolls.latency(required=False)
@_any_mechanism
@click.option("--solver", "names", multiple=True, metavar="NAME", help="Only this solver. May be repeated.")
@click.option("--form", "forms", multiple=True, metavar="FORM", help="Only this form. May be repeated.")
@click.option("--whole", is_flag=True, help="Give each solver the whole model, with no row generation.")
@options.solver_tuning
@options.output
def solvers(
    *,
    n: Texts,
    names: Texts,
    forms: Texts,
    whole: bool,
    solver_options: dict[str, Any],
    time_limit: float | None,
    output: str | None,
    as_json: bool,
    **problem: Any,
) -> None:
    """List the solvers. With a problem, design (or evaluate --mechanism) on each, in each form."""
    if problem["path"] is None and not problem["welfare"] and not problem["latency"]:
        emit(poa.list_solvers(), as_json, output)
        return
    report = poa.compare_solvers(
        *inputs.any_problem(n=None, **problem),
        n=_sizes(n),
        solvers=names,
        forms=forms,
        whole=whole,
        solver_options=solver_options,
        time_limit=time_limit,
    )
    emit(report, as_json, output)


def _sizes(texts: Texts) -> Any:
    """Return None, one number, or a list of several."""
    sizes = inputs.numbers(texts, "-n")
    if not sizes:
        return None
    if len(sizes) == 1:
        return sizes[0]
    return sizes


COMMANDS = (export, solvers)
