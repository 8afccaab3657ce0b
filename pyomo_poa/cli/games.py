"""The group of commands on concrete games. Those that build a game are in game_builders.py."""

import warnings
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.concept_choice import concepts_for_games
from pyomo_poa.cli.game_builders import caching, cover
from pyomo_poa.cli.options import Texts, examples
from pyomo_poa.cli.output import emit

_RANDOM_START = "random"

# The table of dynamics loads NumPy, which `--help` must not. So their names are stated here too.
_dynamics = click.option(
    "--dynamics",
    type=click.Choice(["best-response", "log-linear", "one-round"]),
    default="best-response",
    show_default=True,
    help="How the agents move. With best-response they take turns until none can gain; log-linear adds "
    "noisy learning before that; with one-round each agent chooses once, from an empty allocation.",
)
_bound = click.option(
    "--bound", is_flag=True, help="Also prove a bound on the optimum, and how near this allocation is to it."
)


@click.group("game", epilog=examples("game check data/game.json --mechanism optimal"))
def game_group() -> None:
    """Find the optimum and the equilibria of your own game.

    GAME is a JSON, CSV or .dat file that lists the resources and each agent's actions. The commands cover
    and caching build such a file from tables.
    """


game_group.add_command(caching)
game_group.add_command(cover)


@game_group.command(epilog=examples("game optimum data/game.json"))
@options.game_input
@click.option(
    "--toll",
    multiple=True,
    metavar="T",
    help="A toll, as for the other game commands. Tolls are no part of the cost, so they do not change the "
    "optimum.",
)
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
    """Find the allocation with the most welfare, or the least cost.

    A search runs first, and a MIP closes any gap that is left. The result has a bound on the optimum, and
    says whether that bound was proved or only reported by a solver. Ctrl-C prints the best allocation so far.
    """
    from pyomo_poa.allocations.optimum_search import Interrupted

    game = poa.read_game(path, format=format, agents=agents, encoding=encoding)
    try:
        result = poa.optimum(
            game,
            welfare=inputs.read_repeated(welfare, "w", encoding),
            toll=inputs.read_game_tolls(toll, game, encoding),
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
    "--start",
    default=_RANDOM_START,
    show_default=True,
    metavar="FILE",
    help="Start from the allocation in this JSON or CSV file. Agents that it leaves out enter with their "
    "best responses.",
)
@click.option(
    "--order",
    type=click.Choice(["round-robin", "random"]),
    default="round-robin",
    show_default=True,
    help="The order in which the agents take their turns.",
)
@_dynamics
@click.option(
    "--temperature",
    default=0.5,
    show_default=True,
    help="The starting temperature of log-linear learning, relative to a typical utility.",
)
@click.option(
    "--learning-rounds",
    default=200,
    show_default=True,
    help="The number of rounds of log-linear learning. Over these, the temperature falls to a fifth of its "
    "starting value.",
)
@_bound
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
    """Let the agents move until they reach an equilibrium.

    Under best response, an agent moves only for a strict gain, and takes the first of its best actions. The
    result includes the guarantee: the worst ratio to the optimum over all games with the same bases,
    mechanisms and number of agents.
    """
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


@game_group.command(
    epilog=examples(
        "game optimum data/braess.json -o best.json", "game score data/braess.json best.json --toll optimal"
    )
)
@options.game_input
@click.argument("allocation_path", metavar="ALLOCATION")
@options.payoff
@_bound
@options.output
def score(
    path: str,
    allocation_path: str,
    format: str | None,
    agents: int | None,
    encoding: str | None,
    welfare: Texts,
    mechanism: Texts,
    toll: Texts,
    bound: bool,
    output: str | None,
    as_json: bool,
) -> None:
    """Report the welfare and the utilities of a given allocation.

    ALLOCATION is a JSON or CSV file with each agent's action, such as a saved result. The output has a row
    for each resource and for each agent. An agent's gain is the most that it could gain by moving alone.
    With -o FILE.csv, only the table of resources is saved.
    """
    from pyomo_poa.games.builders.allocation_files import read_allocation

    game = poa.read_game(path, format=format, agents=agents, encoding=encoding)
    with warnings.catch_warnings():
        if not as_json:  # the printed account says so in a note, which a program that reads JSON may miss
            warnings.filterwarnings("ignore", "the allocation leaves out", poa.InputWarning)
        result = poa.score(
            game,
            read_allocation(allocation_path, game, encoding=encoding),
            welfare=inputs.read_repeated(welfare, "w", encoding),
            mechanism=inputs.read_repeated(mechanism, "f", encoding),
            toll=inputs.read_game_tolls(toll, game, encoding),
            bound=bound,
        )
    emit(result, as_json=as_json, output=output)


@game_group.command(epilog=examples("game check data/game.json --mechanism equal-share"))
@options.game_input
@options.payoff
@click.option(
    "--method",
    type=click.Choice(["auto", "enumeration", "mip"]),
    default="auto",
    show_default=True,
    help="Find the worst equilibrium by enumeration or by a MIP. With auto, a small game is enumerated, "
    "unless you name a solver.",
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
    """Compare the worst equilibrium with the optimum and the PoA.

    The time limit applies to each of the two MIPs. If it runs out, the result is an interval for the ratio
    of the worst equilibrium to the optimum.
    """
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
    "--starts",
    default=20,
    show_default=True,
    metavar="K",
    help="The number of random starts for each mechanism.",
)
@_dynamics
@options.seed
@click.option(
    "--time-limit", type=float, metavar="SECONDS", help="The time limit for finding the bound on the optimum."
)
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
    """Compare mechanisms or tolls on one game.

    The agents play from the same random starts under each. The table shows each one's guarantee, and the
    welfare or cost reached. Repeat --mechanism or --toll to choose what is compared.
    """
    game = poa.read_game(path, format=format, agents=agents, encoding=encoding)
    basis = inputs.read_repeated(welfare, "w", encoding)
    inputs.require_matching_payoff(game, mechanism=mechanism, toll=toll)
    payoffs = mechanism + toll  # one of the two is empty
    comparison = poa.compare_game(game, welfare=basis, **inputs.mechanisms_argument(payoffs), **settings)
    emit(comparison, as_json=as_json, output=output, plot=plot, plot_function="plot_comparison")
