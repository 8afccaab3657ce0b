"""The commands on models: solvers, and the group export."""

from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options, tolls
from pyomo_poa.cli.exports import export
from pyomo_poa.cli.options import Texts, emit, example


@click.command(**example("solvers", "solvers --welfare coverage -n 5,10 --solver highs --whole"))
@options.problem_file
@options.welfare
@click.option("-n", "n", multiple=True, metavar="N", help="The number of agents, or a list such as 10,20,40.")
@options.encoding
@tolls.latency(required=False)
@options.mechanism
@tolls.toll
@click.option("--solver", "names", multiple=True, metavar="NAME", help="Only this solver. May be repeated.")
@click.option("--form", "forms", multiple=True, metavar="FORM", help="Only this form. May be repeated.")
@click.option("--whole", is_flag=True, help="Give each solver the whole model, with no row generation.")
@options.solver_tuning
@options.output
def solvers(
    *,
    n: Texts,
    names: Texts,
    forms: Texts,
    whole: bool,
    solver_options: dict[str, Any],
    time_limit: float | None,
    output: str | None,
    as_json: bool,
    **problem: Any,
) -> None:
    """List the solvers. With a problem, design (or evaluate --mechanism) on each, in each form."""
    if problem["path"] is None and not problem["welfare"] and not problem["latency"]:
        emit(poa.list_solvers(), as_json, output)
        return
    report = poa.compare_solvers(
        *inputs.any_problem(n=None, **problem),
        n=_sizes(n),
        solvers=names,
        forms=forms,
        whole=whole,
        solver_options=solver_options,
        time_limit=time_limit,
    )
    emit(report, as_json, output)


def _sizes(texts: Texts) -> Any:
    """Return None, one number, or a list of several."""
    sizes = inputs.numbers(texts, "-n")
    if not sizes:
        return None
    if len(sizes) == 1:
        return sizes[0]
    return sizes


COMMANDS = (export, solvers)
