"""evaluate, design, compare and verify."""

import json
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.options import Texts, emit, example
from pyomo_poa.errors import VerificationError, located


@click.command(**example("evaluate --welfare vehicle-target:0.8 -n 10 --mechanism equal-share"))
@options.problem
@options.mechanism
@options.form("full", "reduced", "primal")
@options.exact
@options.solver
@options.output
@options.plot
def evaluate(
    path: str | None, welfare: Texts, mechanism: Texts, encoding: str | None,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The PoA of a mechanism. Repeat --welfare and --mechanism for several bases."""
    problem = inputs.problem(path, welfare, encoding)
    result = poa.evaluate(problem, inputs.each(mechanism, "f", encoding), **settings)
    emit(result, as_json, output, plot, "plot_mechanism")


@click.command(**example("design --welfare power:0.5 -n 20 -o design.json", "design --welfare 1,2,2 --exact"))
@options.problem
@options.form("full", "reduced", "covering")
@options.exact
@options.solver
@options.output
@options.plot
def design(
    path: str | None, welfare: Texts, encoding: str | None,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The mechanism with the best PoA. Repeat --welfare for several bases."""
    problem = inputs.problem(path, welfare, encoding)
    emit(poa.design(problem, **settings), as_json, output, plot, "plot_mechanism")


@click.command(**example("compare --welfare vehicle-target:0.8 -n 10"))
@options.problem
@options.form("full", "reduced")
@options.exact
@options.solver
@options.output
@options.plot
def compare(
    path: str | None, welfare: Texts, encoding: str | None,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The three standard mechanisms and 1 - c/e, side by side."""
    problem = inputs.problem(path, welfare, encoding)
    emit(poa.compare(problem, **settings), as_json, output, plot, "plot_comparison")


@click.command(**example("design --welfare coverage -n 30 -o design.json", "verify design.json"))
@click.argument("path", metavar="RESULT.json")
@options.encoding
@options.as_json
def verify(path: str, encoding: str | None, as_json: bool) -> None:
    """Recheck a saved result in exact arithmetic, with no solver."""
    saved = poa.read_result(path, encoding=encoding)
    try:
        with located(path):
            poa.verify(saved)
    except VerificationError as error:
        raise VerificationError(f"{path} is not verified: {error}") from None
    bounds = {key: saved[key] for key in ("poa", "lower", "upper")}
    if as_json:
        click.echo(json.dumps({"format_version": saved["format_version"], "verified": True, **bounds}))
    elif saved["poa"] is None:
        click.echo("verified: the PoA is unbounded")
    else:
        click.echo(f"verified: {bounds['lower']!r} <= PoA <= {bounds['upper']!r}")


COMMANDS = (evaluate, design, compare, verify)
