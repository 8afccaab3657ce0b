"""What a command does with its result: it saves it, draws it and prints it."""

from __future__ import annotations

from typing import Any

import click

import pyomo_poa as poa


def emit(
    result: Any,
    *,
    as_json: bool,
    output: str | None = None,
    plot: str | None = None,
    plot_function: str = "",
) -> None:
    """Save, draw and print a result. The files come first, so that a closed pipe loses nothing."""
    if output is not None:
        poa.save(result, output)
    if plot is not None:
        save_plot(result, plot, plot_function=plot_function)
    if as_json:
        from pyomo_poa.formats.writing import to_json

        click.echo(to_json(result.to_dict()))
    else:
        click.echo(str(result))


def emit_game(game: poa.Game, *, as_json: bool, output: str | None, remark: str = "") -> None:
    """Print a game's file. If it is saved instead, print one line on it, which ends with the remark."""
    if as_json or output is None:
        emit(game, as_json=True, output=output)
        return
    poa.save(game, output)
    click.echo(f"wrote {output}: {len(game.agents)} agents and {len(game.resources)} resources{remark}")


def save_plot(result: Any, path: str, *, plot_function: str) -> None:
    """Draw a result into a file. The public function is given by name, as loading it takes a while."""
    from pyomo_poa.plots import result_plots

    draw = getattr(poa, plot_function)
    result_plots.save_plot(lambda ax: draw(result, ax), path)
