"""The options that several commands share. Each is a decorator."""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

import click

from pyomo_poa.cli.concept_choice import ConceptChoice
from pyomo_poa.support.files import PLOT_FORMATS, RESULT_FORMATS, output_format

Decorator = Callable[[Any], Any]
Texts = tuple[str, ...]  # the values of a repeated option
SolverOptionValue = bool | int | float | str


def together(*decorators: Decorator) -> Decorator:
    """Return one decorator that acts as these would, written one above the other."""

    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def examples(*command_lines: str) -> str:
    """Return the epilog of a command's help."""
    lines = ["\b", "Example:"]  # after \b, click does not rewrap a paragraph
    for command_line in command_lines:
        lines.append(f"  pyomo-poa {command_line}")
    return "\n".join(lines)


def file_option(*names: str, formats: Collection[str], help: str, required: bool = False) -> Decorator:
    """Return an option for a file to write. Its name is checked before any work is done."""

    def check_name(context: click.Context, parameter: click.Parameter, path: str | None) -> str | None:
        if path is not None:
            output_format(path, formats)
        return path

    extensions = ", ".join(f".{file_format}" for file_format in formats)
    return click.option(
        *names, metavar="FILE", callback=check_name, required=required, help=f"{help} ({extensions})."
    )


# The problem.

agents = click.option("-n", "n", type=int, metavar="N", help="The number of agents.")
encoding = click.option(
    "--encoding", metavar="NAME", help="Of input files that are not Unicode, such as cp1251."
)
welfare = click.option(
    "--welfare",
    "-w",
    multiple=True,
    metavar="SPEC",
    help="power:D, vehicle-target:P, detection:P, coverage, coverage:K, values such as 1,1.5, or a file.",
)
mechanism = click.option(
    "--mechanism",
    "-m",
    multiple=True,
    metavar="M",
    help="equal-share (es, shapley), marginal-contribution (mc), optimal, gairing, values, or a file.",
)
toll = click.option(
    "--toll",
    multiple=True,
    metavar="T",
    help="none (the default), marginal-cost, optimal, values, or a file.",
)
constant_tolls = click.option(
    "--constant", is_flag=True, help="Only non-negative tolls that do not depend on the load."
)


def latency(*, required: bool) -> Decorator:
    return click.option(
        "--latency",
        multiple=True,
        required=required,
        metavar="L",
        help="polynomial:DEGREE, bpr:TIME,CAPACITY, bpr:CAPACITIES, power:D, coefficients:A,B,..., values, "
        "or a file.",
    )


problem_file = click.argument("path", metavar="[PROBLEM]", required=False)
problem = together(problem_file, welfare, agents, encoding)
any_problem = together(problem, latency(required=False))
payoff = together(mechanism, toll)


# A concrete game.

game_format = together(
    click.option(
        "--format",
        type=click.Choice(["json", "csv", "dat", "orlib-scp", "orlib-rail"]),
        help="Of the game file. Only OR-Library files need it.",
    ),
    click.option("--agents", type=int, metavar="K", help="For an OR-Library file: how many pick a column."),
    encoding,
)
game_input = together(click.argument("path", metavar="GAME"), welfare, game_format)


# How the agents behave.

epsilon = click.option(
    "--epsilon", default="0", metavar="E", help="Agents settle within a factor 1 + E of their best response."
)
min_poa = click.option(
    "--min-poa", type=float, metavar="Q", help="For one round: the least PoA at equilibrium."
)


def behaviour(concepts: ConceptChoice) -> Decorator:
    """Return --epsilon, and --concept with these choices."""
    concept = click.option(
        "--concept", type=concepts, default="equilibrium", show_default=True, help="Of play."
    )
    return together(epsilon, concept)


# How to solve.


def _parse_solver_options(
    context: click.Context, parameter: click.Parameter, pairs: Texts
) -> dict[str, SolverOptionValue]:
    solver_options = {}
    for pair in pairs:
        key, equals_sign, text = pair.partition("=")
        if not key or not equals_sign:
            raise click.BadParameter(f"expected KEY=VALUE, not {pair!r}")
        solver_options[key] = _parse_solver_option_value(text)
    return solver_options


def _parse_solver_option_value(text: str) -> SolverOptionValue:
    """Return a number or a truth value where the text spells one, and otherwise the text."""
    for number_type in (int, float):
        with suppress(ValueError):
            number = number_type(text)
            if not math.isnan(number):
                return number
    if text.lower() == "true":
        return True
    if text.lower() == "false":
        return False
    return text


def form(*choices: str) -> Decorator:
    return click.option(
        "--form", type=click.Choice(choices), default="full", show_default=True, help="Of the program."
    )


exact = click.option("--exact", is_flag=True, help="Compute in fractions.")
seed = click.option("--seed", type=int, default=0, show_default=True, help="Of the random numbers.")
solver_tuning = together(
    click.option(
        "--solver-option",
        "solver_options",
        multiple=True,
        metavar="KEY=VALUE",
        callback=_parse_solver_options,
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


# The output.

as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
output = together(file_option("-o", "--output", formats=RESULT_FORMATS, help="Save the result"), as_json)
game_output = together(file_option("-o", "--output", formats=("json",), help="Save the game"), as_json)
plot = file_option("--plot", formats=PLOT_FORMATS, help="Draw the result")
