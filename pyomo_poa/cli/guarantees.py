"""evaluate, design, compare, trade-off and verify."""

import json
import math
from typing import Any

import click

import pyomo_poa as poa
from pyomo_poa.cli import games, inputs, options
from pyomo_poa.cli.options import Texts, emit, example
from pyomo_poa.errors import VerificationError, located


@click.command(**example("evaluate --welfare vehicle-target:0.8 -n 10 --mechanism equal-share"))
@options.problem
@options.mechanism
@options.form("full", "reduced", "primal")
@options.behaviour("one-round")
@options.exact
@options.solver
@options.output
@options.plot
def evaluate(
    path: str | None, welfare: Texts, mechanism: Texts, encoding: str | None,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The PoA of a mechanism. Repeat --welfare and --mechanism for several bases."""
    problem = inputs.problem(path, welfare, encoding)
    result = poa.evaluate(problem, inputs.each(mechanism, "f", encoding), **settings)
    emit(result, as_json, output, plot, "plot_mechanism")


@click.command(**example("design --welfare power:0.5 -n 20 -o design.json", "design --welfare 1,2,2 --exact"))
@options.problem
@options.form("full", "reduced", "covering")
@options.min_poa
@options.behaviour("one-round")
@options.exact
@options.solver
@options.output
@options.plot
def design(
    path: str | None, welfare: Texts, encoding: str | None,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The mechanism with the best PoA. Repeat --welfare for several bases."""
    problem = inputs.problem(path, welfare, encoding)
    emit(poa.design(problem, **settings), as_json, output, plot, "plot_mechanism")


@click.command(**example("compare --welfare vehicle-target:0.8 -n 10"))
@options.problem
@options.form("full", "reduced")
@options.behaviour("one-round")
@options.exact
@options.solver
@options.output
@options.plot
def compare(
    path: str | None, welfare: Texts, encoding: str | None,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The three standard mechanisms and 1 - c/e, side by side."""
    problem = inputs.problem(path, welfare, encoding)
    emit(poa.compare(problem, **settings), as_json, output, plot, "plot_comparison")


@click.command("trade-off", **example("trade-off --welfare coverage -n 10 --points 5 --plot trade-off.png"))
@options.problem
@click.option("--points", default=12, show_default=True, metavar="K", help="The number of designs.")
@options.solver
@options.output
@options.plot
def trade_off(
    path: str | None, welfare: Texts, encoding: str | None,
    output: str | None, as_json: bool, plot: str | None, **settings: Any,
) -> None:  # fmt: skip
    """The guarantee after one round against that at equilibrium."""
    emit(
        poa.trade_off(inputs.problem(path, welfare, encoding), **settings),
        as_json,
        output,
        plot,
        "plot_trade_off",
    )


@click.command(**example("design --welfare coverage -n 30 -o design.json", "verify design.json"))
@click.argument("path", metavar="RESULT.json")
@click.option("--game", metavar="GAME", help="For an allocation: the game that it is of.")
@games.game_format
@options.as_json
def verify(path: str, game: str | None, as_json: bool, **reading: Any) -> None:
    """Recheck a saved result in exact arithmetic, with no solver."""
    saved = poa.read_result(path, encoding=reading["encoding"])
    played = None if game is None else poa.read_game(game, **reading)
    try:
        with located(path):
            poa.verify(saved, played)
    except VerificationError as error:
        raise VerificationError(f"{path} is not verified: {error}") from None
    keys: tuple[str, ...] = ("poa", "lower", "upper") if game is None else ("welfare", "cost", "price_bound")
    keys += ("concept", "epsilon") * (game is None)
    proved = {key: saved[key] for key in keys if key in saved}
    if as_json:
        click.echo(json.dumps({"format_version": saved["format_version"], "verified": True, **proved}))
    else:
        click.echo(f"verified: {_poa(saved) if game is None else _allocation(saved)}")


def _poa(saved: dict[str, Any]) -> str:
    from pyomo_poa.theory.behaviour import Behaviour

    behaviour = Behaviour(saved.get("concept", "equilibrium"), saved.get("epsilon", 0))
    return _bounds(saved) + f", for {behaviour}" * (not behaviour.ordinary)


def _bounds(saved: dict[str, Any]) -> str:
    return (
        "the PoA is unbounded" if saved["poa"] is None else f"{saved['lower']!r} <= PoA <= {saved['upper']!r}"
    )


def _allocation(saved: dict[str, Any]) -> str:
    key, beyond = ("welfare", "more") if "welfare" in saved else ("cost", "less")
    text = f"the allocation has the {key} {saved[key]!r}" + " under the basis that it names" * (
        "basis" in saved
    )
    if "price_bound" in saved:
        text += f", and none has {beyond} than {saved['price_bound']!r}"
    if "bound" in saved and not math.isclose(
        saved["bound"], saved.get("price_bound", math.inf), rel_tol=2e-9
    ):
        text += f". The bound {saved['bound']!r} is the word of {saved.get('solver')}"
    return text


COMMANDS = (evaluate, design, compare, trade_off, verify)
