"""evaluate, design, compare and trade-off."""

from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.options import Texts, emit, example
from pyomo_poa.cli.verification import verify


@click.command(**example("evaluate --welfare vehicle-target:0.8 -n 10 --mechanism equal-share"))
@options.problem
@options.mechanism
@options.form("full", "reduced", "primal")
@options.behaviour("one-round")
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
@options.min_poa
@options.behaviour("one-round")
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
@options.behaviour("one-round")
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


@click.command("trade-off", **example("trade-off --welfare coverage -n 10 --points 5 --plot trade-off.png"))
@options.problem
@click.option("--points", default=12, show_default=True, metavar="K", help="The number of designs.")
@options.solver
@options.output
@options.plot
def trade_off(
    path: str | None, welfare: Texts, encoding: str | None,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The guarantee after one round against that at equilibrium."""
    emit(
        poa.trade_off(inputs.problem(path, welfare, encoding), **settings),
        as_json,
        output,
        plot,
        "plot_trade_off",
    )


COMMANDS = (evaluate, design, compare, trade_off, verify)
