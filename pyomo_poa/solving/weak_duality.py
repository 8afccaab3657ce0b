"""A bound on a linear model's objective that any multipliers of its rows prove, whoever found them.

For a minimisation and any y, c x = y (A x) + (c - y A) x. Each row's term is least at one of the row's
sides, and each column's term at one of the column's bounds. Good duals make the sum tight, and poor ones
only make it weak. Every column needs finite bounds.
"""

import math
import sys

import numpy as np

from pyomo_poa.solving.matrix import Matrix
from pyomo_poa.theory.number_types import Array

_SPARE_ROUNDINGS = 4  # beside one for each entry of a column: those of the products and the final sum


def proved_bound(matrix: Matrix, duals: Array) -> float | None:
    """Return a bound that no feasible point's objective passes, or None if these duals prove none.

    The duals have the signs that make the costs minus `duals @ A` the reduced costs. Rounding is allowed for.
    """
    sign = -1
    if matrix.minimises:
        sign = 1
    with np.errstate(over="ignore", invalid="ignore"):
        terms = _least_terms(matrix, costs=sign * np.array(matrix.costs), duals=sign * duals)
        if not np.isfinite(np.abs(terms).sum()):
            return None
    least = math.fsum([*terms.tolist(), sign * matrix.objective_constant])
    return sign * math.nextafter(least, -math.inf)


def _least_terms(matrix: Matrix, *, costs: Array, duals: Array) -> Array:
    """Return terms whose exact sum is at most `costs @ x`, for every feasible x."""
    # A dual of the wrong sign would need a side that its row does not have.
    sides = np.where(duals > 0, matrix.row_lower, matrix.row_upper)
    has_side = np.isfinite(sides)
    duals = np.where(has_side, duals, 0.0)
    row_terms = duals * np.where(has_side, sides, 0.0)
    row_errors = _SPARE_ROUNDINGS * sys.float_info.epsilon * np.abs(row_terms)

    columns = np.array(matrix.column_numbers, np.int64)
    products = np.repeat(duals, np.diff(matrix.row_starts)) * matrix.coefficients
    reduced_costs = costs - np.bincount(columns, products, minlength=len(costs))
    column_terms = reduced_costs * np.where(reduced_costs > 0, matrix.column_lower, matrix.column_upper)

    roundings = np.bincount(columns, minlength=len(costs)) + _SPARE_ROUNDINGS
    sizes = np.abs(costs) + np.bincount(columns, np.abs(products), minlength=len(costs))
    reaches = np.maximum(np.abs(matrix.column_lower), np.abs(matrix.column_upper))
    column_errors = roundings * sys.float_info.epsilon * sizes * reaches
    return np.concatenate([row_terms, -row_errors, column_terms, -column_errors])
