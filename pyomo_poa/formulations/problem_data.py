"""A validated problem as the data of a model. Imports no Pyomo."""

from dataclasses import replace
from typing import Any

import numpy as np

from pyomo_poa.formulations.origin import LinearOrigin
from pyomo_poa.theory.numbers import Array, Number
from pyomo_poa.theory.problem import Problem


def layout_of(problem: Problem) -> str:
    return "latencies" if problem.t is not None else "basis" if problem.bases == 1 else "bases"


def mechanism_unit(problem: Problem) -> Number:
    """The largest f(1) / w(1). Tolls keep the unit of their latencies."""
    if problem.f is None or problem.t is not None:
        return 1
    return np.abs(problem.f[:, 0] / problem.w[:, 0]).max() or 1


def normalised(problem: Problem) -> Problem:
    """The same games with every w(1) = 1, so that no model depends on the scale of its data."""

    def divided(table: Array | None) -> Any:
        return None if table is None else table / problem.w[:, :1]

    with np.errstate(over="ignore"):  # an overflow shows when the answer is checked
        f = None if problem.f is None else divided(problem.f) / mechanism_unit(problem)
        return replace(problem, w=divided(problem.w), f=f, t=divided(problem.t), tolls=divided(problem.tolls))


def tables(origin: LinearOrigin, problem: Problem) -> dict[str, dict[Any, float]]:
    """The values by load, under the names of their Params."""
    named = (
        {"w": problem.w, "f": problem.f}
        if origin.program_key.layout != "latencies"
        else {"t": problem.t, "toll": problem.tolls}
    )
    return {name: indexed(origin, table) for name, table in named.items() if table is not None}


def indexed(origin: LinearOrigin, table: Array) -> dict[Any, float]:
    rows = enumerate(table.tolist(), 1)
    return {origin.key(k, j): float(value) for k, row in rows for j, value in enumerate(row, 1)}
