"""The printed table of a Result, with one row for each load, and the notes that explain its columns."""

from dataclasses import replace
from typing import Any

import numpy as np

from pyomo_poa.guarantees import result_fields
from pyomo_poa.support import display
from pyomo_poa.support.cells import format_cell
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import as_floats
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.specs import normalise_name

_BASES_SHOWN = 4  # the columns of more would not fit on a screen
_FIRST_POWERS = ("1", "j", "j^2", "j^3")
_SOLVER_NOISE = 1e-12  # relative; far below any solver's tolerance


def table_by_load(problem: Problem, *, is_rescaled: bool) -> display.TextTable:
    """Return the bases and payoffs. A mechanism in units of w(1) is shown in the units of w as well."""
    columns = result_fields.columns_by_load(problem, min(problem.bases, _BASES_SHOWN))
    if is_rescaled:
        columns[_heading_in_basis_units(problem)] = problem.mechanism * problem.w[0, 0]
    rows: list[list[Any] | None] = []
    for position in display.positions_to_show(problem.n):
        if position is None:
            rows.append(None)
        else:
            values = [column[position] for column in columns.values()]
            rows.append([position + 1, *values])
    return display.table(["j", *columns], rows)


def notes_on_table(problem: Problem, *, is_rescaled: bool) -> list[str]:
    """Return what the table leaves out, and what its columns mean."""
    notes = []
    if None in display.positions_to_show(problem.n) or problem.bases > _BASES_SHOWN:
        notes.append("the table is shortened; save the result to get all of it.")
    if is_rescaled:
        notes.append(_note_on_units(problem))
    if problem.game_class.has_latencies:
        notes.append(_note_on_tolls(problem))
    return notes


def without_solver_noise(problem: Problem) -> Problem:
    """Return the problem with 0 for each payoff that only a solver's rounding keeps from being 0."""
    if problem.tolls is not None:
        is_noise = np.abs(problem.tolls) < _SOLVER_NOISE * problem.stated_bases
        return replace(problem, tolls=np.where(is_noise, 0, problem.tolls))
    assert problem.f is not None
    is_noise = np.abs(problem.f) < _SOLVER_NOISE * np.abs(problem.f[:, :1])
    return replace(problem, f=np.where(is_noise, 0, problem.f))


def _heading_in_basis_units(problem: Problem) -> str:
    if problem.sense is Sense.COST:
        return "charge"
    return "reward"


def _note_on_units(problem: Problem) -> str:
    unit = f"{problem.game_class.basis_symbol}(1)"
    return (
        f"f is in units of {unit} = {format_cell(problem.w[0, 0])}. The {_heading_in_basis_units(problem)} "
        f"is f times {unit}, and has the same {problem.behaviour.concept.short_heading}."
    )


def _note_on_tolls(problem: Problem) -> str:
    if problem.bases == 1:
        return "the toll is in the units of the latency t."
    note = (
        "each toll is in the units of its latency. A resource whose latency is a weighted sum of these "
        "latencies gets the same weighted sum of the tolls."
    )
    if _shows_powers_of_load(problem):
        definitions = [f"t{k} = {power}" for k, power in enumerate(_FIRST_POWERS[: problem.bases], start=1)]
        note += f" Here {', '.join(definitions)}."
    return note


def _shows_powers_of_load(problem: Problem) -> bool:
    """Return whether the latencies in the table are 1, j, j^2 and so on, from the family polynomial."""
    first_name = next(iter(problem.names), None)
    if first_name is None or not normalise_name(first_name).startswith("polynomial"):
        return False
    shown_latencies = as_floats(problem.stated_bases[:_BASES_SHOWN])
    loads = np.arange(1.0, problem.n + 1)
    return all(np.allclose(latency, loads**degree) for degree, latency in enumerate(shown_latencies))
