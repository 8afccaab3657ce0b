"""The group of commands on concrete games: optimum, equilibrium, check, compare, caching and cover."""

from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.concept_choice import concepts_for_games
from pyomo_poa.cli.options import Texts, examples
from pyomo_poa.cli.output import emit, emit_game

_RANDOM_START = "random"

# The table of dynamics loads NumPy, which `--help` must not. So their names are stated here too.
_dynamics = click.option(
    "--dynamics",
    type=click.Choice(["best-response", "log-linear", "one-round"]),
    default="best-response",
    show_default=True,
)


@click.group("game", epilog=examples("game check data/game.json --mechanism optimal"))
def game_group() -> None:
    """Concrete games: their optimum and equilibria."""


@game_group.command(epilog=examples("game optimum data/game.json"))
@options.game_input
@options.toll
@options.solver
@options.seed
@options.output
def optimum(
    path: str,
    format: str | None,
    agents: int | None,
    encoding: str | None,
    welfare: Texts,
    toll: Texts,
    output: str | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """The allocation with the greatest welfare, or the least cost. Ctrl-C prints the best so far."""
    from pyomo_poa.allocations.optimum_search import Interrupted

    game = poa.read_game(path, format=format, agents=agents, encoding=encoding)
    try:
        result = poa.optimum(
            game,
            welfare=inputs.read_repeated(welfare, "w", encoding),
            toll=inputs.read_game_tolls(toll, game, encoding),
            progress=True,
            **settings,
        )
    except Interrupted as interruption:
        emit(interruption.result, as_json=as_json, output=output)
        raise
    emit(result, as_json=as_json, output=output)


@game_group.command(
    epilog=examples("game equilibrium data/game.json --mechanism optimal --order random --seed 1")
)
@options.game_input
@options.payoff
@click.option(
    "--start", default=_RANDOM_START, show_default=True, metavar="FILE", help="An allocation, as JSON or CSV."
)
@click.option(
    "--order", type=click.Choice(["round-robin", "random"]), default="round-robin", show_default=True
)
@_dynamics
@click.option("--temperature", default=0.5, show_default=True, help="Of learning, over a typical utility.")
@click.option("--learning-rounds", default=200, show_default=True, help="In which it falls to a fifth.")
@click.option("--bound", is_flag=True, help="Prove what share of the optimum this is.")
@options.seed
@options.output
def equilibrium(
    path: str,
    format: str | None,
    agents: int | None,
    encoding: str | None,
    welfare: Texts,
    mechanism: Texts,
    toll: Texts,
    start: str,
    output: str | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Best-response dynamics. An agent moves only for a strict gain, to the first of its best actions."""
    from pyomo_poa.games.builders.allocation_files import read_allocation

    game = poa.read_game(path, format=format, agents=agents, encoding=encoding)
    allocation = None
    if start != _RANDOM_START:
        allocation = read_allocation(start, game, encoding=encoding)
    result = poa.equilibrium(
        game,
        welfare=inputs.read_repeated(welfare, "w", encoding),
        mechanism=inputs.read_repeated(mechanism, "f", encoding),
        toll=inputs.read_game_tolls(toll, game, encoding),
        start=allocation,
        **settings,
    )
    emit(result, as_json=as_json, output=output)


@game_group.command(epilog=examples("game check data/game.json --mechanism equal-share"))
@options.game_input
@options.payoff
@click.option(
    "--method", type=click.Choice(["auto", "enumeration", "mip"]), default="auto", show_default=True
)
@options.behaviour(concepts_for_games())
@options.solver
@options.output
def check(
    path: str,
    format: str | None,
    agents: int | None,
    encoding: str | None,
    welfare: Texts,
    mechanism: Texts,
    toll: Texts,
    output: str | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """The worst equilibrium against the optimum and the guarantee."""
    game = poa.read_game(path, format=format, agents=agents, encoding=encoding)
    report = poa.check(
        game,
        welfare=inputs.read_repeated(welfare, "w", encoding),
        mechanism=inputs.read_repeated(mechanism, "f", encoding),
        toll=inputs.read_game_tolls(toll, game, encoding),
        **settings,
    )
    emit(report, as_json=as_json, output=output)


@game_group.command(epilog=examples("game compare data/search.json --starts 50 --plot compare.png"))
@options.game_input
@options.payoff
@click.option(
    "--starts", default=20, show_default=True, metavar="K", help="Random starts for each mechanism."
)
@_dynamics
@options.seed
@click.option("--time-limit", type=float, metavar="SECONDS", help="For the bound.")
@options.output
@options.plot
def compare(
    path: str,
    format: str | None,
    agents: int | None,
    encoding: str | None,
    welfare: Texts,
    mechanism: Texts,
    toll: Texts,
    output: str | None,
    as_json: bool,
    plot: str | None,
    **settings: Any,
) -> None:
    """Which mechanism for this game? Each one's guarantee, beside where its dynamics end."""
    game = poa.read_game(path, format=format, agents=agents, encoding=encoding)
    basis = inputs.read_repeated(welfare, "w", encoding)
    inputs.require_matching_payoff(game, mechanism=mechanism, toll=toll)
    payoffs = mechanism + toll  # one of the two is empty
    comparison = poa.compare_game(game, welfare=basis, **inputs.mechanisms_argument(payoffs), **settings)
    emit(comparison, as_json=as_json, output=output, plot=plot, plot_function="plot_comparison")


@game_group.command(epilog=examples("game caching data/nodes.csv data/items.csv -o caching.json"))
@click.argument("nodes")
@click.argument("items")
@click.option("--capacity", type=int, metavar="K", help="Of every node, if NODES has no such column.")
@click.option("--radius", type=float, metavar="R", help="Of every item, if ITEMS has no such column.")
@options.encoding
@options.game_output
def caching(nodes: str, items: str, output: str | None, as_json: bool, **settings: Any) -> None:
    """A caching game from tables of nodes and items. Without -o, its file is printed."""
    game = poa.caching_game(nodes, items, **settings)
    emit_game(game, as_json=as_json, output=output)


@game_group.command(
    epilog=examples(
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
@options.game_output
def cover(table: str, value: str | None, output: str | None, as_json: bool, **settings: Any) -> None:
    """A covering game from a table of distances. Without -o, its file is printed."""
    game = poa.coverage_game(table, value, **settings)
    emit_game(game, as_json=as_json, output=output)
