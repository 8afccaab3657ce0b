"""The commands evaluate, design, compare and trade-off."""

from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.concept_choice import concepts_with_programs
from pyomo_poa.cli.options import Texts, examples
from pyomo_poa.cli.output import emit


@click.command(epilog=examples("evaluate --welfare vehicle-target:0.8 -n 10 --mechanism equal-share"))
@options.problem
@options.mechanism
@options.form("full", "reduced", "primal")
@options.behaviour(concepts_with_programs("evaluate"))
@options.exact
@options.solver
@options.output
@options.plot
def evaluate(
    path: str | None,
    welfare: Texts,
    mechanism: Texts,
    encoding: str | None,
    output: str | None,
    as_json: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """Compute the price of anarchy (PoA) of a mechanism.

    The PoA is the share of the optimal welfare that every equilibrium reaches, in every game with this basis
    and at most N agents. Give the basis with --welfare, or in PROBLEM, a JSON, CSV or .dat file. Repeat
    --welfare and --mechanism for several bases.
    """
    problem = inputs.read_problem(path, welfare, encoding)
    mechanisms = inputs.read_repeated(mechanism, "f", encoding)
    result = poa.evaluate(problem, mechanisms, **settings)
    emit(result, as_json=as_json, output=output, plot=plot, plot_function="plot_mechanism")


@click.command(
    epilog=examples("design --welfare power:0.5 -n 20 -o design.json", "design --welfare 1,2,2 --exact")
)
@options.problem
@options.form("full", "reduced", "covering", designs=True)
@options.min_poa
@options.behaviour(concepts_with_programs("design"))
@options.exact
@options.solver
@options.output
@options.plot
def design(
    path: str | None,
    welfare: Texts,
    encoding: str | None,
    output: str | None,
    as_json: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """Find the mechanism with the best price of anarchy (PoA).

    The PoA is the share of the optimal welfare that every equilibrium reaches, in every game with this basis
    and at most N agents. Give the basis with --welfare, or in PROBLEM, a JSON, CSV or .dat file. Repeat
    --welfare for several bases.
    """
    problem = inputs.read_problem(path, welfare, encoding)
    result = poa.design(problem, **settings)
    emit(result, as_json=as_json, output=output, plot=plot, plot_function="plot_mechanism")


@click.command(epilog=examples("compare --welfare vehicle-target:0.8 -n 10"))
@options.problem
@options.form("full", "reduced", designs=True)
@options.behaviour(concepts_with_programs("evaluate", "design"))
@options.exact
@options.solver
@options.output
@options.plot
def compare(
    path: str | None,
    welfare: Texts,
    encoding: str | None,
    output: str | None,
    as_json: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """Compare the PoA of the three standard mechanisms.

    They are equal share, marginal contribution, and the mechanism with the best price of anarchy (PoA). For
    a concave basis with the curvature c, a note gives 1 - c/e, the ratio that a centralised algorithm
    guarantees. Give the basis with --welfare, or in PROBLEM, a JSON, CSV or .dat file.
    """
    problem = inputs.read_problem(path, welfare, encoding)
    comparison = poa.compare(problem, **settings)
    emit(comparison, as_json=as_json, output=output, plot=plot, plot_function="plot_comparison")


@click.command(
    "trade-off", epilog=examples("trade-off --welfare coverage -n 10 --points 5 --plot trade-off.png")
)
@options.problem
@click.option(
    "--points", default=12, show_default=True, metavar="K", help="The number of designs along the curve."
)
@options.solver
@options.output
@options.plot
def trade_off(
    path: str | None,
    welfare: Texts,
    encoding: str | None,
    output: str | None,
    as_json: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """Trade the PoA against the guarantee after one round.

    Each design maximises a lower bound on the guarantee after one round of best responses. It is subject to
    a minimum price of anarchy (PoA) at equilibrium, which rises from row to row. Give the basis with
    --welfare, or in PROBLEM, a JSON, CSV or .dat file.
    """
    problem = inputs.read_problem(path, welfare, encoding)
    report = poa.trade_off(problem, **settings)
    emit(report, as_json=as_json, output=output, plot=plot, plot_function="plot_trade_off")
