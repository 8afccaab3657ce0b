"""game optimum, game equilibrium, game check and worst-case."""

from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options, tolls
from pyomo_poa.cli.options import Texts, emit, example
from pyomo_poa.errors import InputError

game_format = options.together(
    click.option(
        "--format",
        type=click.Choice(["json", "csv", "dat", "orlib-scp", "orlib-rail"]),
        help="Of the game file. Only OR-Library files need it.",
    ),
    click.option("--agents", type=int, metavar="K", help="For an OR-Library file: how many pick a column."),
    options.encoding,
)
game_input = options.together(click.argument("path", metavar="GAME"), options.welfare, game_format)
dynamics = click.option(
    "--dynamics",
    type=click.Choice(["best-response", "log-linear", "one-round"]),
    default="best-response",
    show_default=True,
)
game_output = options.together(
    options.file_option("-o", "--output", formats=("json",), help="Save the game"), options.as_json
)


def _emit_game(built: Any, as_json: bool, output: str | None, remark: str = "") -> None:
    if as_json or output is None:
        emit(built, as_json=True, output=output)
    else:
        poa.save(built, output)
        click.echo(f"wrote {output}: {len(built.agents)} agents and {len(built.resources)} resources{remark}")


def read(given: dict[str, Any]) -> Any:
    """Take the game's arguments out of `given`, and read it. Then read the flags that override it."""
    encoding = given.pop("encoding")
    game = poa.read_game(
        given.pop("path"), format=given.pop("format"), agents=given.pop("agents"), encoding=encoding
    )
    for key, symbol in (("welfare", "w"), ("mechanism", "f")):
        if key in given:
            given[key] = inputs.each(given[key], symbol, encoding)
    if "toll" in given:
        given["toll"] = inputs.game_tolls(given["toll"], game, encoding)
    return game


@click.group(**example("game check data/game.json --mechanism optimal"))
def game() -> None:
    """Concrete games: their optimum and equilibria."""


@game.command(**example("game optimum data/game.json"))
@game_input
@tolls.toll
@options.solver
@options.seed
@options.output
def optimum(output: str | None, as_json: bool, **given: Any) -> None:
    """The allocation with the greatest welfare, or the least cost. Ctrl-C prints the best so far."""
    from pyomo_poa.allocations.bounding import Interrupted

    try:
        emit(poa.optimum(read(given), progress=True, **given), as_json, output)
    except Interrupted as stop:
        emit(stop.result, as_json, output)
        raise


@game.command(**example("game equilibrium data/game.json --mechanism optimal --order random --seed 1"))
@game_input
@options.mechanism
@tolls.toll
@click.option(
    "--start", default="random", show_default=True, metavar="FILE", help="An allocation, as JSON or CSV."
)
@click.option(
    "--order", type=click.Choice(["round-robin", "random"]), default="round-robin", show_default=True
)
@dynamics
@click.option("--temperature", default=0.5, show_default=True, help="Of learning, over a typical utility.")
@click.option("--learning-rounds", default=200, show_default=True, help="In which it falls to a fifth.")
@click.option("--bound", is_flag=True, help="Prove what share of the optimum this is.")
@options.seed
@options.output
def equilibrium(start: str, output: str | None, as_json: bool, **given: Any) -> None:
    """Best-response dynamics. An agent moves only for a strict gain, to the first of its best actions."""
    from pyomo_poa.games.builders.game_files import read_allocation

    encoding, played = given["encoding"], read(given)
    allocation = None if start == "random" else read_allocation(start, played, encoding=encoding)
    emit(poa.equilibrium(played, start=allocation, **given), as_json, output)


@game.command(**example("game check data/game.json --mechanism equal-share"))
@game_input
@options.mechanism
@tolls.toll
@click.option(
    "--method", type=click.Choice(["auto", "enumeration", "mip"]), default="auto", show_default=True
)
@options.behaviour("coarse-correlated")
@options.solver
@options.output
def check(output: str | None, as_json: bool, **given: Any) -> None:
    """The worst equilibrium against the optimum and the guarantee."""
    emit(poa.check(read(given), **given), as_json, output)


@game.command(**example("game compare data/search.json --starts 50 --plot compare.png"))
@game_input
@options.mechanism
@tolls.toll
@click.option(
    "--starts", default=20, show_default=True, metavar="K", help="Random starts for each mechanism."
)
@dynamics
@options.seed
@click.option("--time-limit", type=float, metavar="SECONDS", help="For the bound.")
@options.output
@options.plot
def compare(
    mechanism: Texts, toll: Texts, output: str | None, as_json: bool, plot: str | None, **given: Any
) -> None:
    """Which mechanism for this game? Each one's guarantee, beside where its dynamics end."""
    played = read(given)
    if mechanism if played.congested else toll:
        raise InputError("--mechanism goes with a welfare game, and --toll with a congestion game")
    emit(
        poa.compare_game(played, **inputs.mechanisms(mechanism or toll), **given),
        as_json,
        output,
        plot,
        "plot_comparison",
    )


@game.command(**example("game caching data/nodes.csv data/items.csv -o caching.json"))
@click.argument("nodes")
@click.argument("items")
@click.option("--capacity", type=int, metavar="K", help="Of every node, if NODES has no such column.")
@click.option("--radius", type=float, metavar="R", help="Of every item, if ITEMS has no such column.")
@options.encoding
@game_output
def caching(output: str | None, as_json: bool, **given: Any) -> None:
    """A caching game from tables of nodes and items. Without -o, its file is printed."""
    _emit_game(poa.caching_game(**given), as_json, output)


@game.command(
    **example(
        "game cover data/clinics.csv --site site --point village --value people --distance km --radius 10 "
        "--agents 2 -o clinics.json"
    )
)
@click.argument("table")
@click.option("--site", required=True, metavar="COLUMN", help="Where an agent may go.")
@click.option("--point", required=True, metavar="COLUMN", help="What is to be covered.")
@click.option("--value", metavar="COLUMN", help="Of each point.  [default: 1 for each]")
@click.option("--distance", required=True, metavar="COLUMN", help="From the site to the point.")
@click.option("--radius", required=True, type=float, metavar="R", help="Within which a site covers a point.")
@click.option("--agents", required=True, type=int, metavar="K", help="How many pick a site.")
@click.option(
    "--welfare", "-w", default="coverage", show_default=True, metavar="SPEC", help="Such as detection:0.3."
)
@options.encoding
@game_output
def cover(table: str, value: str | None, output: str | None, as_json: bool, **given: Any) -> None:
    """A covering game from a table of distances. Without -o, its file is printed."""
    _emit_game(poa.coverage_game(table, value, **given), as_json, output)


@click.command(
    "worst-case",
    **example(
        "worst-case --welfare coverage -n 5 --mechanism es -o worst.json",
        "worst-case --latency polynomial:1 -n 4 --toll none -o roads.json",
    ),
)
@options.problem
@tolls.latency(required=False)
@options.mechanism
@tolls.toll
@options.behaviour("one-round")
@options.solver
@game_output
def worst_case(
    solver: str,
    solver_options: Any,
    time_limit: float | None,
    output: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """A game that attains the PoA. Without -o, its file is printed."""
    from pyomo_poa.guarantees.worst_case import worst_case_with_result
    from pyomo_poa.solving.settings import SolverSettings
    from pyomo_poa.theory.behaviour import Behaviour

    behaviour = Behaviour.of(given.pop("concept"), given.pop("epsilon"))
    found, result = worst_case_with_result(
        *inputs.any_problem(**given),
        given["n"],
        SolverSettings(solver, solver_options, time_limit),
        behaviour,
    )
    outcome = behaviour.concept.outcome
    share = f"costs {result.poa:.10g} times" if found.congested else f"has {result.poa:.10g} of"
    _emit_game(found, as_json, output, f"; its worst {outcome} {share} the optimum")


COMMANDS = (game, worst_case)
