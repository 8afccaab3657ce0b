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
    saved = poa.read_result(path, encoding=encoding)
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
    if "poa" in report:
        lines = [f"verified: {_describe_poa(report)}"]
    else:
        lines = [f"verified: {_describe_allocation(report)}"]
    statements_by_reason = defaultdict(list)
    for statement, reason in report["not_checked"].items():
        statements_by_reason[reason].append(format_cell(statement))
    for reason, statements in statements_by_reason.items():
        lines.append(f"not checked: {', '.join(statements)}. {reason}")
    return "\n".join(lines)


def _describe_poa(report: dict[str, Any]) -> str:
    from pyomo_poa.theory.concepts import find_concept

    if report["poa"] is None:
        text = "the PoA is unbounded"
    else:
        text = f"{report['lower']!r} <= PoA <= {report['upper']!r}"
    if report["epsilon"] > 0:
        return f"{text}, for epsilon-equilibria, epsilon = {report['epsilon']!r}"
    concept = find_concept(report["concept"])
    if concept.is_ordinary:
        return text
    return f"{text}, for {concept.name}"


def _describe_allocation(report: dict[str, Any]) -> str:
    if "welfare" in report:
        text = f"the allocation has the welfare {report['welfare']!r}"
        better = "more"
    else:
        text = f"the allocation has the cost {report['cost']!r}"
        better = "less"
    if "basis" in report:
        text += " under the basis given in the result"
    if "price_bound" in report:
        text += f", and none has {better} than {report['price_bound']!r}"
    return text
