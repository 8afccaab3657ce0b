"""What the dual programs share: mu, the objective, and one row for each triple in `ROWS`.

They differ only in their `utility`: what stands for lambda f(j) in the row.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.formulations.data import Model
from pyomo_poa.formulations.scaling import declare_sizes, declare_variable, mu_unit, row_unit, variable
from pyomo_poa.theory.rows import Terms, index_set, reduced_set, terms

Utility = Callable[[Model, int, int], Any]  # of the instance, the basis k and the load j


def declare_mu(model: Model) -> None:
    """Minimise mu for welfare, maximise it for cost. PoA = 1 / mu."""
    declare_sizes(model)
    declare_variable(model, "mu", unit=mu_unit, within=pyo.NonNegativeReals)
    model.objective = pyo.Objective(rule=_objective, sense=_direction)


def _objective(m: Model) -> Any:
    return variable(m, "mu")


def _direction(m: Model) -> Any:
    return pyo.minimize if m.normal.sense > 0 else pyo.maximize


def declare_index_set(model: Model) -> None:
    model.ROWS = pyo.Set(dimen=3 if model.recipe.layout == "basis" else 4, initialize=_all_rows)


def _all_rows(m: Model) -> Iterator[Any]:
    triples = reduced_set if m.recipe.form == "reduced" else index_set
    return (m.recipe.key(k, *triple) for k in m.K for triple in triples(m.normal.n))


def declare_rows(model: Model, utility: Utility) -> None:
    model.utility = utility
    declare_index_set(model)
    model.row = pyo.Constraint(model.ROWS, rule=row_rule)


def row_terms(m: Model, utility: Utility, index: tuple[int, ...]) -> Terms:
    k, a, x, b = m.recipe.unkey(index)
    return terms(lambda j: m.normal.w.item(k - 1, j - 1), partial(utility, m, k), a, x, b)


def row_rule(m: Model, *index: int) -> Any:
    """sense * (w(l) - mu w(j) + a utility(j) - b utility(j+1)) <= 0, in the row's own unit."""
    row, factor = row_terms(m, m.utility, index), m.normal.sense / row_unit(m, m.recipe.unkey(index))
    return factor * (row.optimum - m.mu * row.equilibrium + row.deviation) <= 0


def given_utility(m: Model, k: int, j: int) -> float:
    """The mechanism that came with the data."""
    return m.normal.f.item(k - 1, j - 1)
