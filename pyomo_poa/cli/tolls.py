"""The commands tolls evaluate and tolls design."""

from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.options import Texts, examples
from pyomo_poa.cli.output import emit

_shared_options = options.together(
    options.latency(required=True),
    options.agents,
    options.encoding,
    options.epsilon,
    options.exact,
    options.solver,
    options.output,
    options.plot,
)


@click.group(epilog=examples("tolls design --latency polynomial:3 -n 20"))
def tolls() -> None:
    """Evaluate and design tolls for congestion games.

    Their price of anarchy (PoA) is the cost of the worst equilibrium divided by the optimal cost. It is at
    least 1, and lower is better. Tolls do not count towards the cost.
    """


@tolls.command(epilog=examples("tolls evaluate --latency polynomial:2 -n 20 --toll marginal-cost"))
@options.toll
@_shared_options
def evaluate(
    latency: Texts,
    toll: Texts,
    encoding: str | None,
    output: str | None,
    as_json: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """Compute the price of anarchy (PoA) under given tolls.

    The PoA is the cost of the worst equilibrium divided by the optimal cost, over all congestion games with
    these latencies and at most N agents. It is at least 1, and lower is better. Tolls do not count towards
    the cost.
    """
    latencies = inputs.read_repeated(latency, "t", encoding)
    parsed_tolls = inputs.read_repeated(toll, "toll", encoding)
    result = poa.evaluate_tolls(latencies, parsed_tolls, **settings)
    emit(result, as_json=as_json, output=output, plot=plot, plot_function="plot_mechanism")


@tolls.command(epilog=examples("tolls design --latency polynomial:3 -n 20 -o tolls.json"))
@options.constant_tolls
@_shared_options
def design(
    latency: Texts, encoding: str | None, output: str | None, as_json: bool, plot: str | None, **settings: Any
) -> None:
    """Find the non-negative tolls with the lowest PoA.

    The price of anarchy (PoA) is the cost of the worst equilibrium divided by the optimal cost, over all
    congestion games with these latencies and at most N agents. It is at least 1, and lower is better. Tolls
    do not count towards the cost.
    """
    latencies = inputs.read_repeated(latency, "t", encoding)
    result = poa.design_tolls(latencies, **settings)
    emit(result, as_json=as_json, output=output, plot=plot, plot_function="plot_mechanism")
