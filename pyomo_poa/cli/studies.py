"""The commands sweep, study and reproduce."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.options import Texts, examples
from pyomo_poa.cli.output import emit, save_plot

_WORST_INSTANCE = "worst"

_execution_options = options.together(
    options.seed,
    click.option(
        "--workers",
        type=int,
        metavar="N",
        help="The number of local processes.  [default: one for each core]",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster of this scheduler."),
    click.option(
        "--checkpoint", metavar="DIR", help="Keep finished work in this folder, and resume from it."
    ),
)
_study_options = options.together(
    click.option(
        "--instances", type=int, default=100_000, show_default=True, help="The number of random games."
    ),
    options.mechanism,
    _execution_options,
    options.file_option("--save-game", formats=("json",), help="Save the game that --instance names"),
    click.option(
        "--instance",
        default=_WORST_INSTANCE,
        show_default=True,
        metavar="I",
        help="The game to save: its number, counted from 0, or worst.",
    ),
    options.output,
    options.plot,
)


def _numbers_option(flag: str, *, default: str, help: str) -> options.Decorator:
    """Return an option that takes numbers: repeated, listed, or as a range."""

    def parse(context: click.Context, parameter: click.Parameter, texts: Texts) -> list[Any]:
        return inputs.read_numbers(texts, flag)

    return click.option(
        flag, multiple=True, default=[default], show_default=True, metavar="X", callback=parse, help=help
    )


@click.command(
    epilog=examples(
        "sweep --welfare power --values 0:1:0.1 -n 20 --plot sweep.png",
        "sweep --welfare coverage -n 1:10 -o sweep.csv",
    )
)
@click.option(
    "--welfare",
    "-w",
    required=True,
    metavar="SPEC",
    help="With --values, a family of bases such as power. Without, one basis such as power:0.5.",
)
@click.option(
    "--values",
    multiple=True,
    metavar="X",
    help="The values of the family's parameter, as a list 0.1,0.5 or a range START:STOP:STEP.",
)
@click.option(
    "-n",
    "n",
    required=True,
    multiple=True,
    metavar="N",
    help="The number of agents. Without --values, it may be a list or a range.",
)
@options.mechanism
@options.solver
@options.output
@options.plot
def sweep(
    welfare: str,
    values: Texts,
    n: Texts,
    mechanism: Texts,
    output: str | None,
    as_json: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """Compute the price of anarchy over a range of bases or sizes.

    The table has a column for each mechanism. For a concave basis of curvature c, it also gives 1 - c/e,
    which a centralised algorithm guarantees. Repeat --mechanism to choose what is compared.
    """
    from pyomo_poa.studies.sweeps import SweepReport

    parameter_values = None
    if values:
        parameter_values = inputs.read_numbers(values, "--values")
    sizes = inputs.read_numbers(n, "-n")
    frame = poa.sweep(welfare, parameter_values, n=sizes, **inputs.mechanisms_argument(mechanism), **settings)
    if plot is not None:
        save_plot(frame, plot, plot_function="plot_sweep")
    report = SweepReport(frame.to_dict("records"), {"welfare": welfare})
    emit(report, as_json=as_json, output=output)


@click.group(epilog=examples("study vehicle-target --instances 1000"))
def study() -> None:
    """Compare mechanisms on many random games.

    These are the simulations of Paccagnan and Marden, Part II. With -o, an interrupted run resumes when you
    repeat the command.
    """


@study.command("vehicle-target", epilog=examples("study vehicle-target --instances 1000 --plot ratios.png"))
@click.option("--vehicles", default=10, show_default=True, help="The number of vehicles (agents).")
@click.option("--targets", type=int, help="The number of targets (resources).  [default: vehicles + 1]")
@click.option(
    "--actions", default=2, show_default=True, help="The number of targets that a vehicle can choose from."
)
@click.option("--p", "-p", default=0.8, show_default=True, help="The probability that one vehicle succeeds.")
@click.option("--low", default=0.0, show_default=True, help="The least value of a target.")
@click.option("--high", default=1.0, show_default=True, help="The greatest value of a target.")
@click.option(
    "--distinct/--repeats",
    default=True,
    show_default=True,
    help="Whether a vehicle's targets must differ from each other.",
)
@_study_options
def vehicle_target(**arguments: Any) -> None:
    """Simulate vehicles that choose targets.

    Each random game is enumerated, and the welfare of its worst equilibrium is divided by its optimum.
    Repeat --mechanism to choose what is compared.
    """
    _run_study(poa.vehicle_target_study, **arguments)


@study.command(epilog=examples("study caching --instances 100 --alpha 0.6,0.9 --plot caching.png"))
@_numbers_option(
    "--alpha", default="0.7", help="Item r is requested at the rate r^-alpha. You may list several."
)
@click.option("--nodes", default=100, show_default=True, help="The number of nodes (agents).")
@click.option("--items", default=1000, show_default=True, help="The number of items (resources).")
@_numbers_option("--grid", default="800", help="The side of the grid, or WIDTH,HEIGHT.")
@_numbers_option(
    "--radius",
    default="200",
    help="The distance within which a node can serve an item: one number, or one for each item.",
)
@_numbers_option(
    "--capacity",
    default="10",
    help="How many items a node can store: one number, or one for each node. "
    "The paper states 5, but its figures fit 10.",
)
@click.option(
    "--optimum-sample", default=0, show_default=True, help="Also solve this many of the games to optimality."
)
@_study_options
def caching(**arguments: Any) -> None:
    """Simulate nodes that choose which items to store.

    In each random game, the nodes take turns at best response until none can gain. The study reports the
    share of all requests that is then served, and the number of rounds. Repeat --mechanism to choose what is
    compared.
    """
    _run_study(poa.caching_study, **arguments)


def _run_study(
    study_function: Callable[..., "poa.Study"],
    *,
    instances: int,
    mechanism: Texts,
    save_game: str | None,
    instance: str,
    checkpoint: str | None,
    output: str | None,
    as_json: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """Run a study, and emit it. With -o alone, its chunks are kept beside that file until it is written."""
    from pyomo_poa.studies.checkpoint import discard
    from pyomo_poa.studies.result import instance_number

    if instance != _WORST_INSTANCE:
        instance_number(instance, instances)  # so that a bad number is refused before the study runs
    chunk_folder = None
    if checkpoint:
        chunk_folder = checkpoint
    elif output is not None:
        chunk_folder = f"{output}.chunks"

    result = study_function(
        instances=instances,
        checkpoint=chunk_folder,
        progress=True,
        **inputs.mechanisms_argument(mechanism),
        **settings,
    )
    if save_game is not None:
        poa.save(result.game(instance), save_game)
    emit(result, as_json=as_json, output=output, plot=plot, plot_function="plot_study")
    if checkpoint is None and chunk_folder is not None:
        discard(chunk_folder)


@click.command(epilog=examples("reproduce --quick -o figures"))
@click.option("-o", "--output", required=True, metavar="DIR", help="The folder for the figures and tables.")
@click.option("--quick", is_flag=True, help="Run 300 caching games for each alpha, not 100,000.")
@_execution_options
@options.as_json
def reproduce(output: str, checkpoint: str | None, as_json: bool, **settings: Any) -> None:
    """Recompute the paper's figures, and compare them with it.

    The paper is Paccagnan and Marden, Utility Design for Distributed Resource Allocation, Part II. Each
    figure is written as a PNG with the published points on top, and as a CSV of our own numbers. The
    comparison is printed, and saved as comparison.csv.
    """
    from pyomo_poa.studies.checkpoint import discard

    if checkpoint:
        chunk_folder = Path(checkpoint)
    else:
        chunk_folder = Path(output) / ".chunks"
    report = poa.reproduce(output, checkpoint=chunk_folder, progress=True, **settings)
    if checkpoint is None:  # then the chunks were only there in case the run was killed
        for study_folder in list(chunk_folder.iterdir()):
            discard(study_folder)
        discard(chunk_folder)
    emit(report, as_json=as_json)
