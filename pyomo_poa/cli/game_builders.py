"""The commands that build a game from tables: game caching and game cover."""

from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import options
from pyomo_poa.cli.options import examples
from pyomo_poa.cli.output import emit_game


@click.command(epilog=examples("game caching data/nodes.csv data/items.csv -o caching.json"))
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


@click.command(
    epilog=examples(
        "game cover data/clinics.csv --site site --point village --value people --distance km --radius 10 "
        "--agents 2 -o clinics.json",
        "game cover data/clinics_wide.csv --values data/villages.csv --radius 10 --agents 1 --fixed market",
    )
)
@click.argument("table")
@click.option("--site", metavar="COLUMN", help="Where an agent may go, in a long table.")
@click.option(
    "--point", metavar="COLUMN", help="What is to be covered.  [default in a wide table: the first]"
)
@click.option("--distance", metavar="COLUMN", help="From the site to the point, in a long table.")
@click.option("--value", metavar="COLUMN", help="Of each point.  [default: 1 for each]")
@click.option("--values", "values_file", metavar="FILE", help="A second table, with each point's value.")
@click.option("--radius", type=float, metavar="R", help="Within which a site covers a point.")
@click.option("--agents", required=True, type=int, metavar="K", help="How many pick a site.")
@click.option("--fixed", multiple=True, metavar="SITE", help="One more agent, who stays there. Repeatable.")
@click.option(
    "--welfare", "-w", default="coverage", show_default=True, metavar="SPEC", help="Such as detection:0.3."
)
@options.encoding
@options.game_output
def cover(
    table: str, value: str | None, values_file: str | None, output: str | None, as_json: bool, **settings: Any
) -> None:
    """A covering game from a table of distances. Without -o, its file is printed.

    A long table has a row for each site and point. Without --site and --distance the table is wide: it has
    a row for each point, and a column for each site. Without --radius, its cells are 0 and 1.
    """
    from pyomo_poa.games.builders.point_values import ValuesTable  # here, since --help loads no NumPy
    from pyomo_poa.games.builders.sites import listed

    values: Any = value
    if values_file is not None:
        values = ValuesTable(values_file, heading=value)
    game = poa.coverage_game(table, values, **settings)
    remark = ""
    if settings["site"] is None and settings["agents"] > 0:  # in a wide table, nobody has named the sites
        sites = game.option_labels(0)
        remark = f"; the distinct sites, {len(sites):,} in all, are {listed(sites)}"
    emit_game(game, as_json=as_json, output=output, remark=remark)
