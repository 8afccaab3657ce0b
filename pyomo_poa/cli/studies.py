"""sweep, study and reproduce."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.options import Texts, emit, example

_execution = options.together(
    options.seed,
    click.option("--workers", type=int, metavar="N", help="Local processes.  [default: one for each core]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler."),
    click.option("--checkpoint", metavar="DIR", help="Keep finished chunks here, and resume from them."),
)
_study = options.together(
    click.option(
        "--instances", type=int, default=100_000, show_default=True, help="The number of random games."
    ),
    options.mechanism,
    _execution,
    options.file_option("--save-game", formats=("json",), help="Save one of the games"),
    click.option(
        "--instance", default="worst", show_default=True, metavar="I", help="Which: a number from 0."
    ),
    options.output,
    options.plot,
)


def _value(name: str, default: Any, help: str, kind: Any = None) -> options.Decorator:
    return click.option(name, type=kind or type(default), default=default, show_default=True, help=help)


def _numbers(name: str, default: str, help: str) -> options.Decorator:
    """An option that takes numbers: repeated, listed, or as a range."""

    def parse(context: click.Context, parameter: click.Parameter, given: Texts) -> list[Any]:
        return inputs.numbers(given, name)

    return click.option(
        name, multiple=True, default=[default], show_default=default, metavar="X", callback=parse, help=help
    )


@click.command(
    **example(
        "sweep --welfare power --values 0:1:0.1 -n 20 --plot sweep.png",
        "sweep --welfare coverage -n 1:10 -o sweep.csv",
    )
)
@click.option(
    "--welfare", "-w", required=True, metavar="SPEC", help="A family for --values, or a whole SPEC."
)
@click.option(
    "--values", multiple=True, metavar="X", help="Of the family's parameter: 0.1,0.5 or START:STOP:STEP."
)
@click.option(
    "-n", "n", required=True, multiple=True, metavar="N", help="The number of agents, or a list or range."
)
@options.mechanism
@options.solver
@options.output
@options.plot
def sweep(
    welfare: str, values: Texts, n: Texts, mechanism: Texts,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The PoA over a parameter of the basis, or over n. Includes 1 - c/e where w is concave."""
    from pyomo_poa.studies.sweeps import SweepReport

    points = inputs.numbers(values, "--values") or None
    frame = poa.sweep(welfare, points, n=inputs.numbers(n, "-n"), **inputs.mechanisms(mechanism), **settings)
    if plot is not None:
        options.save_plot("plot_sweep", frame, plot)
    emit(SweepReport(frame.to_dict("records"), {"welfare": welfare}), as_json, output)


@click.group(**example("study vehicle-target --instances 1000"))
def study() -> None:
    """The paper's simulations. With -o, a killed run resumes when the command is repeated."""


def _run(
    function: Callable[..., Any], mechanism: Texts, save_game: str | None, instance: str,
    checkpoint: str | None, output: str | None, as_json: bool, plot: str | None, **parameters: Any,
) -> None:  # fmt: skip
    from pyomo_poa.studies.checkpoint import discard
    from pyomo_poa.studies.outcome import instance_number

    if instance != "worst":
        instance_number(instance, parameters["instances"])
    kept = checkpoint or (output and f"{output}.chunks")
    found = function(**parameters, **inputs.mechanisms(mechanism), checkpoint=kept, progress=True)
    if save_game is not None:
        poa.save(found.game(instance), save_game)
    emit(found, as_json, output, plot, "plot_study")
    if kept and checkpoint is None:
        discard(kept)


@study.command("vehicle-target", **example("study vehicle-target --instances 1000 --plot ratios.png"))
@_value("--vehicles", 10, "The number of agents.")
@_value("--targets", None, "The number of resources.  [default: vehicles + 1]", int)
@_value("--actions", 2, "The targets within reach of each vehicle.")
@click.option("--p", "-p", default=0.8, show_default=True, help="The probability that one vehicle succeeds.")
@_value("--low", 0.0, "The least value of a target.")
@_value("--high", 1.0, "The greatest value of a target.")
@click.option(
    "--distinct/--repeats", default=True, show_default=True, help="Whether a vehicle's targets differ."
)
@_study
def vehicle_target(**given: Any) -> None:
    """The worst equilibrium over the optimum, by exhaustive search."""
    _run(poa.vehicle_target_study, **given)


@study.command(**example("study caching --instances 100 --alpha 0.6,0.9 --plot caching.png"))
@_numbers("--alpha", "0.7", "Item r has the rate r^-alpha. May list several.")
@_value("--nodes", 100, "The number of agents.")
@_value("--items", 1000, "The number of resources.")
@_numbers("--grid", "800", "The side of the grid, or WIDTH,HEIGHT.")
@_numbers("--radius", "200", "Within which an item is requested; one, or one for each item.")
@_numbers("--capacity", "10", "One, or one for each node. The paper says 5, but its figures come from 10.")
@_value("--optimum-sample", 0, "Also solve this many instances to optimality.")
@_study
def caching(**given: Any) -> None:
    """W / W_tot and the rounds of best response."""
    _run(poa.caching_study, **given)


@click.command(**example("reproduce --quick -o figures"))
@click.option("-o", "--output", required=True, metavar="DIR", help="The folder for the figures and tables.")
@click.option("--quick", is_flag=True, help="300 caching instances for each alpha, not 100,000.")
@_execution
@options.as_json
def reproduce(output: str, checkpoint: str | None, as_json: bool, **settings: Any) -> None:
    """Redraw the paper's figures. Its points lie on top, and a table sets ours against theirs."""
    from pyomo_poa.studies.checkpoint import discard

    kept = Path(checkpoint or Path(output) / ".chunks")
    report = poa.reproduce(output, checkpoint=kept, progress=True, **settings)
    if checkpoint is None:
        for folder in [*kept.iterdir(), kept]:
            discard(folder)
    emit(report, as_json)


COMMANDS = (sweep, study, reproduce)
