"""A validated problem as the data of a model. Imports no Pyomo."""

from dataclasses import replace
from typing import Any

import numpy as np

from pyomo_poa.formulations.origin import ComponentIndex, LinearOrigin
from pyomo_poa.theory.number_types import Array, Number
from pyomo_poa.theory.problem import Problem


def normalise(problem: Problem) -> Problem:
    """Return the same games with every w(1) = 1, so that no model depends on the scale of its data."""
    w_at_load_1 = problem.w[:, :1]
    tables = {"w": problem.w, "f": problem.f, "t": problem.t, "tolls": problem.tolls}
    divided: dict[str, Any] = {}
    with np.errstate(over="ignore"):  # an overflow shows when the answer is checked
        for name, table in tables.items():
            if table is not None:
                divided[name] = table / w_at_load_1
        if problem.f is not None:
            divided["f"] = divided["f"] / mechanism_unit(problem)
        return replace(problem, **divided)


def mechanism_unit(problem: Problem) -> Number:
    """Return what `normalise` divides f by, beside w(1): the largest f(1) / w(1), or 1 if that is 0."""
    if problem.f is None or problem.game_class.has_latencies:  # tolls keep the unit of their latencies
        return 1
    largest = np.abs(problem.f[:, 0] / problem.w[:, 0]).max()
    if largest == 0:
        return 1
    return largest


def param_values(origin: LinearOrigin) -> dict[str, dict[ComponentIndex, float]]:
    """Return the normalised bases and any payoffs, under the names of their Params."""
    problem = origin.normalised
    # The layout decides, and not the problem: a model with no layout for latencies takes them as costs.
    if origin.layout.has_latencies:
        tables = {"t": problem.t, "toll": problem.tolls}
    else:
        tables = {"w": problem.w, "f": problem.f}
    return {name: by_index(origin, table) for name, table in tables.items() if table is not None}


def by_index(origin: LinearOrigin, table: Array) -> dict[ComponentIndex, float]:
    """Return a table with a row for each basis and a column for each load, keyed as the model is."""
    values = {}
    for k, row in enumerate(table.tolist(), start=1):
        for j, value in enumerate(row, start=1):
            values[origin.index_for(k, j)] = float(value)
    return values
