"""The `verify` command. It prints only from the report of what was proved, and never from the file."""

import json
from collections import defaultdict
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import options
from pyomo_poa.cli.options import examples
from pyomo_poa.errors import VerificationError
from pyomo_poa.support.cells import format_cell
from pyomo_poa.support.messages import located

_CLAIM_IN_WORDS = {
    "optimal": ", and no mechanism does better",
    "optimal-constant": ", and no non-negative constant tolls do better",
}
_STATEMENT_IN_WORDS = {
    "solver_objective": "the solver's objective value",
    "solver_mechanism": "the solver's mechanism",
    "simple_guarantee": "the optimum of the simplified program",
    "bound": "the solver's bound",
    "status": "that the allocation is optimal",
    "guarantee": "the guarantee",
    "rounds": "the number of rounds",
    "history": "the welfare or cost after each round",
    "round_bound": "the bound on the rounds",
}


@click.command(epilog=examples("design --welfare coverage -n 30 -o design.json", "verify design.json"))
@click.argument("path", metavar="RESULT.json")
@click.option("--game", metavar="GAME", help="The game file. A result that holds an allocation needs it.")
@options.game_format
@options.as_json
def verify(
    path: str, game: str | None, format: str | None, agents: int | None, encoding: str | None, as_json: bool
) -> None:
    """Recheck a saved result in exact arithmetic, with no solver.

    RESULT.json is a file that another command saved with -o. The output says what was proved, and lists
    anything in the file that was not checked.
    """
    from pyomo_poa.verification.verify import read_saved  # here, since --help loads no NumPy

    saved = read_saved(path, encoding)
    its_game = None
    if game is not None:
        its_game = poa.read_game(game, format=format, agents=agents, encoding=encoding)
    try:
        with located(path):
            report = poa.verify(saved, its_game, report=True)
    except VerificationError as error:
        raise VerificationError(f"{path} is not verified: {error}") from None
    if as_json:
        click.echo(json.dumps(report))
    else:
        click.echo(describe(report))


def describe(report: dict[str, Any]) -> str:
    """Return a line for what was proved, and a line for each reason why something was not checked."""
    words = _STATEMENT_IN_WORDS
    if "poa" in report:
        proved = _describe_poa(report) + _CLAIM_IN_WORDS.get(report["claim"], "")
    else:
        proved = _describe_allocation(report)
        if _is_optimal_up_to_rounding(report):
            words = words | {"status": "that the allocation is exactly optimal"}

    statements_by_reason = defaultdict(list)
    for statement, reason in report["not_checked"].items():
        statements_by_reason[reason].append(words.get(statement, format_cell(statement)))
    lines = [f"verified: {proved}"]
    for reason, statements in statements_by_reason.items():
        lines.append(f"not checked: {', '.join(statements)}. {reason}")
    return "\n".join(lines)


def _describe_poa(report: dict[str, Any]) -> str:
    from pyomo_poa.theory.concepts import find_concept

    concept = find_concept(report["concept"])
    measure = "PoA"
    if not concept.is_equilibrium:
        measure = "guarantee"
    if report["poa"] is None:
        text = f"the {measure} is unbounded"
    else:
        text = f"{report['lower']!r} <= {measure} <= {report['upper']!r}"
    if report["epsilon"] > 0:
        return f"{text}, for epsilon-equilibria, epsilon = {report['epsilon']!r}"
    if concept.is_ordinary:
        return text
    return f"{text}, for {concept.name}"


def _describe_allocation(report: dict[str, Any]) -> str:
    from pyomo_poa.allocations.result_text import gap_percentage

    figure = _figure(report)
    if "welfare" in report:
        text = f"the allocation has the welfare {figure!r}"
        better = "more"
    else:
        text = f"the allocation has the cost {figure!r}"
        better = "less"
    if "basis" in report:
        text += " under the basis given in the result"
    if "price_bound" not in report:
        return text

    bound = report["price_bound"]
    text += f", and none has {better} than {bound!r}"
    if bound == figure:
        return f"{text}, so it is optimal"
    if _is_optimal_up_to_rounding(report):
        return f"{text}, so it is optimal up to rounding"
    if figure == 0:
        return text
    return f"{text}, which leaves a gap of {gap_percentage(figure, bound)}"


def _figure(report: dict[str, Any]) -> float:
    if "welfare" in report:
        return report["welfare"]
    return report["cost"]


def _is_optimal_up_to_rounding(report: dict[str, Any]) -> bool:
    from pyomo_poa.allocations.result_text import agree_up_to_rounding

    return "price_bound" in report and agree_up_to_rounding(_figure(report), report["price_bound"])
