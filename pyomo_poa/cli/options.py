"""The options that several commands share, and printing."""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.support.files import PLOT_FORMATS, RESULT_FORMATS, output_format

Decorator = Callable[[Any], Any]
Texts = tuple[str, ...]  # the values of a repeated option


def together(*decorators: Decorator) -> Decorator:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def example(*lines: str) -> dict[str, Any]:
    """The epilog of a command's help."""
    return {"epilog": "\b\nExample:\n" + "\n".join(f"  pyomo-poa {line}" for line in lines)}


def file_option(*names: str, formats: Collection[str], help: str, required: bool = False) -> Decorator:
    """A file to write. Its name is checked before any work is done."""

    def check(context: click.Context, parameter: click.Parameter, path: str | None) -> str | None:
        if path is not None:
            output_format(path, formats)
        return path

    kinds = ", ".join(f".{kind}" for kind in formats)
    return click.option(*names, metavar="FILE", callback=check, required=required, help=f"{help} ({kinds}).")


def _solver_options(
    context: click.Context, parameter: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, Any]:
    options = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not key or not equals:
            raise click.BadParameter(f"expected KEY=VALUE, not {pair!r}")
        options[key] = _typed(text)
    return options


def _typed(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            if not math.isnan(value := kind(text)):
                return value
    return {"true": True, "false": False}.get(text.lower(), text)


agents = click.option("-n", "n", type=int, metavar="N", help="The number of agents.")
encoding = click.option(
    "--encoding", metavar="NAME", help="Of input files that are not Unicode, such as cp1251."
)
exact = click.option("--exact", is_flag=True, help="Compute in fractions.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
seed = click.option("--seed", type=int, default=0, show_default=True, help="Of the random numbers.")
plot = file_option("--plot", formats=PLOT_FORMATS, help="Draw the result")
output = together(file_option("-o", "--output", formats=RESULT_FORMATS, help="Save the result"), as_json)
mechanism = click.option(
    "--mechanism",
    "-m",
    multiple=True,
    metavar="M",
    help="equal-share (es, shapley), marginal-contribution (mc), optimal, gairing, values, or a file.",
)
welfare = click.option(
    "--welfare",
    "-w",
    multiple=True,
    metavar="SPEC",
    help="power:D, vehicle-target:P, detection:P, coverage, coverage:K, values such as 1,1.5, or a file.",
)
problem_file = click.argument("path", metavar="[PROBLEM]", required=False)
problem = together(problem_file, welfare, agents, encoding)
solver_tuning = together(
    click.option(
        "--solver-option",
        "solver_options",
        multiple=True,
        metavar="KEY=VALUE",
        callback=_solver_options,
        help="Passed to the solver. May be repeated.",
    ),
    click.option("--time-limit", type=float, metavar="SECONDS", help="For the solver."),
)
solver = together(
    click.option(
        "--solver",
        default="auto",
        show_default=True,
        metavar="NAME",
        help="auto, native, highs, glpk, cbc, scip, gurobi, or any Pyomo name.",
    ),
    solver_tuning,
)


epsilon = click.option(
    "--epsilon", default="0", metavar="E", help="Agents settle within a factor 1 + E of their best response."
)


def behaviour(other: str) -> Decorator:
    choices = click.Choice(["equilibrium", other])
    concept = click.option(
        "--concept", type=choices, default="equilibrium", show_default=True, help="Of play."
    )
    return together(epsilon, concept)


min_poa = click.option(
    "--min-poa", type=float, metavar="Q", help="For one round: the least PoA at equilibrium."
)


def form(*choices: str) -> Decorator:
    return click.option(
        "--form", type=click.Choice(choices), default="full", show_default=True, help="Of the program."
    )


def emit(
    result: Any, as_json: bool, output: str | None = None, plot: str | None = None, draw: str = ""
) -> None:
    """Write the files first, so that a closed pipe loses nothing. `draw` names the plot function."""
    if output is not None:
        poa.save(result, output)
    if plot is not None:
        save_plot(draw, result, plot)
    if as_json:
        from pyomo_poa.formats.writing import to_json

        click.echo(to_json(result.to_dict()))
    else:
        click.echo(str(result))


def save_plot(draw: str, result: Any, path: str) -> None:
    from pyomo_poa.plots import result_plots

    result_plots.save_plot(lambda ax: getattr(poa, draw)(result, ax), path)
