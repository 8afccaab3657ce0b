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
    "--encoding", metavar="NAME", help="The encoding of input files that are not Unicode, such as cp1251."
)
welfare = click.option(
    "--welfare",
    "-w",
    multiple=True,
    metavar="SPEC",
    help="The basis w(j): the welfare of a resource of value 1 when j agents use it. Give power:D, "
    "vehicle-target:P, detection:P, coverage, coverage:K, values such as 1,1.5, or a file.",
)
mechanism = click.option(
    "--mechanism",
    "-m",
    multiple=True,
    metavar="M",
    help="The mechanism f(j): the utility of each of j agents on a resource of value 1. Give equal-share "
    "(es, shapley), marginal-contribution (mc), optimal, gairing, values, or a file. The optimal one has "
    "the best worst case over all games.",
)
toll = click.option(
    "--toll",
    multiple=True,
    metavar="T",
    help="The toll that each of j agents on a resource pays. Give none (the default), marginal-cost, "
    "optimal, values, or a file. The optimal one has the best worst case over all games.",
)
constant_tolls = click.option(
    "--constant", is_flag=True, help="Design non-negative tolls that do not depend on the load."
)


def latency(*, required: bool) -> Decorator:
    return click.option(
        "--latency",
        multiple=True,
        required=required,
        metavar="L",
        help="The latency t(j): the delay on a resource when j agents use it. Give polynomial:DEGREE, "
        "bpr:TIME,CAPACITY, bpr:K, power:D, coefficients:A,B,..., values, or a file. Here bpr is the Bureau "
        "of Public Roads function, and bpr:K gives one latency for each capacity from 1 to K.",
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
        help="The format of the game file. Only OR-Library files need this option.",
    ),
    click.option(
        "--agents",
        type=int,
        metavar="K",
        help="The number of agents for an OR-Library file. Each picks a column.",
    ),
    encoding,
)
game_input = together(click.argument("path", metavar="GAME"), welfare, game_format)


# How the agents behave.

epsilon = click.option(
    "--epsilon",
    default="0",
    metavar="E",
    help="Use epsilon-equilibria: an agent stays unless a move is better by more than a factor of 1 + E.",
)
min_poa = click.option(
    "--min-poa",
    type=float,
    metavar="Q",
    help="Require a design for one round to keep a PoA of at least Q at equilibrium.",
)


def behaviour(concepts: ConceptChoice) -> Decorator:
    """Return --epsilon, and --concept with these choices."""
    concept = click.option(
        "--concept", type=concepts, default="equilibrium", show_default=True, help=concepts.help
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


_FORM_DESCRIPTIONS = {
    "full": "full works for any basis",
    "reduced": "reduced is smaller and needs a concave basis",
    "covering": "covering is smallest and needs a constant basis",
    "primal": "primal solves for the worst game",
}


def form(*choices: str, designs: bool = False) -> Decorator:
    """Return --form with these choices. A command that designs a mechanism warns of the reduced form."""
    descriptions = "; ".join(_FORM_DESCRIPTIONS[choice] for choice in choices)
    help_text = f"The form of the linear program: {descriptions}."
    if designs:
        help_text += " The reduced form can miss the best mechanism."
    return click.option(
        "--form",
        type=click.Choice(choices),
        default="full",
        show_default=True,
        help=help_text,
    )


exact = click.option("--exact", is_flag=True, help="Compute in exact fractions, not in floating point.")
seed = click.option("--seed", type=int, default=0, show_default=True, help="The seed of the random numbers.")
solver_tuning = together(
    click.option(
        "--solver-option",
        "solver_options",
        multiple=True,
        metavar="KEY=VALUE",
        callback=_parse_solver_options,
        help="Pass an option to the solver, under the solver's own name for it. May be repeated.",
    ),
    click.option("--time-limit", type=float, metavar="SECONDS", help="The time limit for solving."),
)
solver = together(
    click.option(
        "--solver",
        default="auto",
        show_default=True,
        metavar="NAME",
        help="The solver: auto, native (built in), highs, glpk, cbc, scip, gurobi, or any other that Pyomo "
        "supports.",
    ),
    solver_tuning,
)


# The output.

as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
output = together(
    file_option("-o", "--output", formats=RESULT_FORMATS, help="Save the result to this file"), as_json
)
game_output = together(
    file_option("-o", "--output", formats=("json",), help="Save the game to this file"), as_json
)
plot = file_option("--plot", formats=PLOT_FORMATS, help="Save a plot of the result to this file")
