"""The commands that build a game from tables: game caching and game cover."""

from collections.abc import Sequence
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import options
from pyomo_poa.cli.options import Texts, examples
from pyomo_poa.cli.output import emit_game


@click.command(epilog=examples("game caching data/nodes.csv data/items.csv -o caching.json"))
@click.argument("nodes")
@click.argument("items")
@click.option(
    "--capacity",
    type=int,
    metavar="K",
    help="The number of items that each node can hold, if NODES has no such column.",
)
@click.option(
    "--radius",
    type=float,
    metavar="R",
    help="The distance within which a node can serve an item, if ITEMS has no such column.",
)
@options.encoding
@options.game_output
def caching(nodes: str, items: str, output: str | None, as_json: bool, **settings: Any) -> None:
    """Build a caching game from tables of nodes and items.

    NODES is a CSV file with the columns node, x, y and capacity. ITEMS has the columns item, x, y, rate and
    radius. Without -o, the game is printed as JSON.
    """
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
@click.option(
    "--site", metavar="COLUMN", help="The column of sites in a long table. Each agent picks one site."
)
@click.option(
    "--point",
    metavar="COLUMN",
    help="The column of points to be covered.  [default in a wide table: the first]",
)
@click.option(
    "--distance", metavar="COLUMN", help="The column of distances from site to point in a long table."
)
@click.option(
    "--value", metavar="COLUMN", help="The column with the value of each point.  [default: 1 for each]"
)
@click.option(
    "--values", "values_file", metavar="FILE", help="Read each point's value from this second table."
)
@click.option("--radius", type=float, metavar="R", help="A site covers every point within this distance.")
@click.option(
    "--agents", required=True, type=int, metavar="K", help="The number of agents that each pick a site."
)
@click.option(
    "--fixed", multiple=True, metavar="SITE", help="Add an agent that stays at this site. May be repeated."
)
@click.option(
    "--welfare",
    "-w",
    default="coverage",
    show_default=True,
    metavar="SPEC",
    help="The basis w(j): the welfare of a point of value 1 that j agents cover, such as detection:0.3.",
)
@options.encoding
@options.game_output
def cover(
    table: str,
    value: str | None,
    values_file: str | None,
    agents: int,
    fixed: Texts,
    welfare: str,
    output: str | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Build a covering game from a table of distances.

    A long table has a row for each site and point. Without --site and --distance the table is wide: it has
    a row for each point, and a column for each site. Without --radius, its cells are 1 for covered and 0 for
    not covered. Without -o, the game is printed as JSON.
    """
    # These are imported here, since --help loads no NumPy.
    from pyomo_poa.games.builders.coverage import game_of_coverage, read_coverage
    from pyomo_poa.games.builders.point_values import ValuesTable

    values: Any = value
    if values_file is not None:
        values = ValuesTable(values_file, heading=value)
    coverage = read_coverage(table, values, **settings)
    game = game_of_coverage(coverage, agents=agents, welfare=welfare, fixed=fixed)
    remark = ""
    if agents > 0:
        all_sites = [site for site, _ in coverage.sites]
        remark = _remark_on_sites(all_sites, game.option_labels(0), is_wide=settings["site"] is None)
    emit_game(game, as_json=as_json, output=output, remark=remark)


def _remark_on_sites(all_sites: Sequence[object], kept_sites: Sequence[object], *, is_wide: bool) -> str:
    """Return the sites of a wide table, which the user has not named, and any sites that were left out."""
    from pyomo_poa.games.builders.sites import listed

    remark = ""
    if is_wide:
        remark = f"; {_count_of_sites(kept_sites)}: {listed(kept_sites)}"
    kept = set(kept_sites)
    left_out = [site for site in all_sites if site not in kept]
    if left_out:
        remark += (
            f"\nleft out {_count_of_sites(left_out)} covering the same points as an earlier site: "
            f"{listed(left_out)}"
        )
    return remark


def _count_of_sites(sites: Sequence[object]) -> str:
    if len(sites) == 1:
        return "1 site"
    return f"{len(sites):,} sites"
