"""The command solvers."""

from dataclasses import replace
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.options import Texts, examples
from pyomo_poa.cli.output import emit
from pyomo_poa.cli.wording import with_flags


@click.command(epilog=examples("solvers", "solvers --welfare coverage -n 5,10 --solver highs --whole"))
@options.problem_file
@options.welfare
@click.option("-n", "n", multiple=True, metavar="N", help="The number of agents, or a list such as 10,20,40.")
@options.encoding
@options.latency(required=False)
@options.payoff
@click.option(
    "--solver",
    "names",
    multiple=True,
    metavar="NAME",
    help="Run this solver, not all that are installed. May be repeated.",
)
@click.option(
    "--form",
    "forms",
    multiple=True,
    metavar="FORM",
    help="Solve this form of the program, such as full or reduced, not all that apply. May be repeated.",
)
@click.option(
    "--whole", is_flag=True, help="Solve without row generation: give each solver all constraints at once."
)
@options.solver_tuning
@options.output
def solvers(
    path: str | None,
    welfare: Texts,
    latency: Texts,
    n: Texts,
    encoding: str | None,
    mechanism: Texts,
    toll: Texts,
    names: Texts,
    output: str | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """List the solvers, or compare them on one problem.

    Give the problem with --welfare or --latency, or in PROBLEM, a JSON, CSV or .dat file. Each solver then
    designs the best mechanism in each form of the program. With --mechanism or --toll, it evaluates that
    instead.
    """
    if path is None and not welfare and not latency:
        emit(poa.list_solvers(), as_json=as_json, output=output)
        return
    bases, payoff = inputs.read_any_problem(
        path=path, welfare=welfare, latency=latency, mechanism=mechanism, toll=toll, encoding=encoding
    )
    report = poa.compare_solvers(bases, payoff, n=_read_sizes(n), solvers=names, **settings)
    emit(_with_flags_in_messages(report), as_json=as_json, output=output)


def _with_flags_in_messages(report: "poa.Report") -> "poa.Report":
    """Return the report with the Python names in its column of messages spelt as flags."""
    program = click.get_current_context().find_root().command
    rows = [dict(row) for row in report.rows]
    for row in rows:
        if row.get("message") is not None:
            row["message"] = with_flags(row["message"], program)
    return replace(report, rows=rows)


def _read_sizes(texts: Texts) -> Any:
    """Return None, one number, or a list of several."""
    sizes = inputs.read_numbers(texts, "-n")
    if not sizes:
        return None
    if len(sizes) == 1:
        return sizes[0]
    return sizes
