"""tolls evaluate and tolls design."""

from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.options import Texts, emit, example


def latency(*, required: bool) -> options.Decorator:
    what = "polynomial:DEGREE, bpr:CAPACITIES, power:D, coefficients:A,B,..., values, or a file."
    return click.option("--latency", multiple=True, required=required, metavar="L", help=what)


toll = click.option(
    "--toll",
    multiple=True,
    metavar="T",
    help="none (the default), marginal-cost, optimal, values, or a file.",
)
constant = click.option(
    "--constant", is_flag=True, help="Only non-negative tolls that do not depend on the load."
)
_shared = options.together(
    latency(required=True),
    options.agents,
    options.encoding,
    options.epsilon,
    options.exact,
    options.solver,
    options.output,
    options.plot,
)


@click.group(**example("tolls design --latency polynomial:3 -n 20"))
def tolls() -> None:
    """Congestion games. Their PoA is a ratio of costs: it is at least 1, and lower is better."""


@tolls.command(**example("tolls evaluate --latency polynomial:2 -n 20 --toll marginal-cost"))
@toll
@_shared
def evaluate(
    latency: Texts, toll: Texts, encoding: str | None,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The PoA under given tolls."""
    latencies = inputs.each(latency, "t", encoding)
    result = poa.evaluate_tolls(latencies, inputs.each(toll, "toll", encoding), **settings)
    emit(result, as_json, output, plot, "plot_mechanism")


@tolls.command(**example("tolls design --latency polynomial:3 -n 20 -o tolls.json"))
@constant
@_shared
def design(
    latency: Texts, encoding: str | None, output: str | None, as_json: bool, plot: str | None, **settings: Any
) -> None:
    """The non-negative tolls with the least PoA."""
    latencies = inputs.each(latency, "t", encoding)
    emit(poa.design_tolls(latencies, **settings), as_json, output, plot, "plot_mechanism")


COMMANDS = (tolls,)
