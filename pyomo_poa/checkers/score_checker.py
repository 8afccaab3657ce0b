"""Rechecks the rows of a saved score in exact arithmetic, once its allocation has passed its own check."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from pyomo_poa.checkers.allocation_checker import NEEDS_PAYOFFS, PlainGame
from pyomo_poa.checkers.saved import Findings, Saved, is_within_rounding, read_number, require, well_formed

# By sense: the columns that the game and the allocation decide, and those that need the payoffs.
_RESOURCE_COLUMNS = {
    1: (("resource", "value", "load", "welfare"), ()),
    -1: (("resource", "value", "load", "latency", "cost"), ("toll",)),
}
_AGENT_COLUMNS = {
    1: (("agent", "action"), ("utility", "gain")),
    -1: (("agent", "action"), ("cost", "gain")),
}


def check_score(saved: Saved, game: PlainGame, about_allocation: Findings) -> Findings:
    """Return the findings on a score's allocation, with those on its tables. Raise if a row is wrong."""
    not_checked = dict(about_allocation.not_checked)
    for key in ("is_equilibrium", "revenue"):
        if key in not_checked:
            not_checked[key] = NEEDS_PAYOFFS

    with well_formed():
        not_checked |= _check_columns(saved["resources"], "resource", *_RESOURCE_COLUMNS[game.sense])
        not_checked |= _check_columns(saved["agents"], "agent", *_AGENT_COLUMNS[game.sense])
        _check_resources(saved, game)
        _check_agents(saved)
        del not_checked["resources"]
        del not_checked["agents"]
    return Findings(about_allocation.proved, not_checked)


def _check_columns(
    rows: Sequence[Saved], noun: str, checked: Sequence[str], unchecked: Sequence[str]
) -> dict[str, str]:
    """Require each row to have just these columns. Return a reason for each unchecked one with a figure."""
    for row in rows:
        require(row.keys() == {*checked, *unchecked}, f"the table of {noun}s has the wrong columns")
    not_checked = {}
    for column in unchecked:
        if any(row[column] is not None for row in rows):
            not_checked[f"each {noun}'s {column}"] = NEEDS_PAYOFFS
    return not_checked


def _check_resources(saved: Saved, game: PlainGame) -> None:
    """Require each resource's row to be what the game gives it at its load in the allocation."""
    loads: Counter[str] = Counter()
    for resources in saved["allocation"].values():
        loads.update(map(str, resources))
    row_of = _rows_by_name(saved["resources"], game.resources, "resource")

    for position, name in enumerate(game.resources):
        row = row_of[name]
        load = loads[name]
        value = Fraction(game.values[position])
        total = value * Fraction(game.bases[game.basis_of[position]][load])
        require(
            read_number(row, "load") == load, f"the stated load of {name!r} does not match the allocation"
        )
        _require_figure(row, "value", value)
        if game.sense == 1:
            _require_figure(row, "welfare", total)
            continue
        _require_figure(row, "cost", total)
        if load == 0:
            require(row["latency"] is None, f"a latency is stated for {name!r}, which no agent uses")
        else:
            _require_figure(row, "latency", total / load)


def _require_figure(row: Saved, column: str, exact: Fraction) -> None:
    matches = is_within_rounding(read_number(row, column), exact)
    require(matches, f"the stated {column} of {str(row['resource'])!r} does not match the game")


def _check_agents(saved: Saved) -> None:
    """Require each agent's row to give its action: by its name if it has one, and else as its resources."""
    holding_of = {str(agent): resources for agent, resources in saved["allocation"].items()}
    label_of = {str(agent): label for agent, label in saved["actions"].items()}
    for name, row in _rows_by_name(saved["agents"], list(holding_of), "agent").items():
        action = label_of[name]
        if action is None:
            action = holding_of[name]
        require(row["action"] == action, f"the stated action of {name!r} does not match the allocation")


def _rows_by_name(rows: Sequence[Saved], names: Sequence[str], noun: str) -> dict[str, Saved]:
    """Return the rows by their names as text, once the table is shown to have each name once."""
    row_of = {str(row[noun]): row for row in rows}
    is_complete = len(rows) == len(names) and row_of.keys() == set(names)
    require(is_complete, f"its table does not have one row for each {noun}")
    return row_of
