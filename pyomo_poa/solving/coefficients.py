"""Terms whose effect is so small for each unit that a solver may miss it, though it can change the optimum.

A solver drops a tiny coefficient, and does not move a variable whose reduced cost is tiny. Either matters
only if the variable can go far enough, so a term is cleared by the bounds that the rows imply.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import pyomo.environ as pyo
from pyomo.core.base.component import ComponentData
from pyomo.core.base.constraint import ConstraintData
from pyomo.repn import generate_standard_repn
from pyomo.repn.standard_repn import StandardRepn

from pyomo_poa.formulations.building import model_of
from pyomo_poa.formulations.origin import Model, origin_of
from pyomo_poa.solving.gap import is_closed
from pyomo_poa.solving.implied_bounds import ImpliedBounds, LinearRow, Term
from pyomo_poa.solving.matrix import bound_or
from pyomo_poa.solving.objective import objective_of, sense_of

_DROPPED_COEFFICIENT = 1e-9  # HiGHS and SCIP read this as zero
_IGNORED_REDUCED_COST = 9e-8  # below the solvers' tolerance
_NEGLIGIBLE = 1e-6  # a term that stays below this is within the solvers' tolerance anyway


class _Prices(NamedTuple):
    """Estimates of what one unit of each row and of each variable is worth in the objective."""

    of_rows: dict[LinearRow, float]
    of_variables: dict[int, float]  # by the variable's id


class _Suspect(NamedTuple):
    """A term that a solver may miss."""

    row: LinearRow
    term: Term
    price: float  # of one unit of the variable, through this term
    is_tiny: bool  # whether the coefficient itself is the cause, and not the rows that lead to the objective


def small_coefficient_note(
    instance: Model, *, check_our_components: bool, incumbent: float | None = None
) -> str | None:
    """Return a sentence that names the first such term, or None if there is none.

    `incumbent` is the objective of a solution. Only solutions that are as good need then be considered.
    """
    objective_row = _objective_row(instance, incumbent)
    constraints = instance.component_data_objects(pyo.Constraint, active=True)
    rows = [objective_row, *map(_constraint_row, constraints)]

    suspects = _find_suspects(objective_row, rows)
    if not check_our_components:
        suspects = [suspect for suspect in suspects if not _is_ours(suspect.row.component)]
    if not suspects:
        return None

    bounds = ImpliedBounds(rows)
    if _cannot_improve(objective_row, bounds, sense_of(instance)):
        return None
    for suspect in suspects:
        if _can_matter(suspect, bounds, incumbent):
            return _describe(suspect)
    return None


def _objective_row(instance: Model, incumbent: float | None) -> LinearRow:
    """Return the objective as the row which says that it is no worse than the incumbent."""
    objective = objective_of(instance)
    form = generate_standard_repn(objective.expr, quadratic=False)
    if objective.is_minimizing():
        return _row(objective, form, lower=None, upper=incumbent)
    return _row(objective, form, lower=incumbent, upper=None)


def _constraint_row(constraint: ConstraintData) -> LinearRow:
    form = generate_standard_repn(constraint.body, quadratic=False)
    return _row(constraint, form, lower=constraint.lb, upper=constraint.ub)


def _row(
    component: ComponentData, form: StandardRepn, *, lower: float | None, upper: float | None
) -> LinearRow:
    terms = []
    for coefficient, variable in zip(form.linear_coefs, form.linear_vars, strict=True):
        if coefficient != 0:
            terms.append(Term(float(coefficient), variable))
    if form.nonlinear_expr is not None:  # the rest may take any value, so the row implies no bound
        return LinearRow(component, terms, lower=-math.inf, upper=math.inf)
    return LinearRow(
        component,
        terms,
        lower=bound_or(lower, default=-math.inf) - float(form.constant),
        upper=bound_or(upper, default=math.inf) - float(form.constant),
    )


def _find_suspects(objective_row: LinearRow, rows: list[LinearRow]) -> list[_Suspect]:
    """Return the terms with a tiny coefficient, and those that give their variable a tiny price."""
    prices = _estimate_prices(objective_row, rows)
    suspects = []
    for row in rows:
        threshold = _DROPPED_COEFFICIENT
        if row is objective_row:
            threshold = _IGNORED_REDUCED_COST
        for term in row.terms:
            price = abs(term.coefficient) * prices.of_rows.get(row, 0.0)
            is_tiny = abs(term.coefficient) <= threshold
            sets_the_price = price == prices.of_variables.get(id(term.variable))
            has_tiny_price = sets_the_price and price <= _IGNORED_REDUCED_COST
            # Under a steep basis our own f has a tiny price whatever the user adds, so that shows nothing.
            if is_tiny or (has_tiny_price and not _is_ours(term.variable)):
                suspects.append(_Suspect(row=row, term=term, price=price, is_tiny=is_tiny))
    return suspects


def _estimate_prices(objective_row: LinearRow, rows: list[LinearRow]) -> _Prices:
    """Spread prices from the objective, breadth first: from rows to their variables, and on to their rows."""
    rows_of_variable = defaultdict(list)
    for row in rows:
        for term in row.terms:
            rows_of_variable[id(term.variable)].append(row)

    prices = _Prices(of_rows={objective_row: 1.0}, of_variables={})
    frontier = [objective_row]
    while frontier:
        new_prices = _prices_of_new_variables(frontier, prices)
        prices.of_variables.update(new_prices)
        frontier = []
        for variable_id in new_prices:
            for row in rows_of_variable[variable_id]:
                if row not in prices.of_rows:
                    prices.of_rows[row] = _price_of_row(row, prices)
                    frontier.append(row)
    return prices


def _prices_of_new_variables(rows: list[LinearRow], prices: _Prices) -> dict[int, float]:
    """Return the highest price that these rows give to each variable that has none yet."""
    new_prices: dict[int, float] = {}
    for row in rows:
        for term in row.terms:
            key = id(term.variable)
            if key not in prices.of_variables:
                price = abs(term.coefficient) * prices.of_rows[row]
                new_prices[key] = max(price, new_prices.get(key, 0.0))
    return new_prices


def _price_of_row(row: LinearRow, prices: _Prices) -> float:
    """Return the highest price of the row's priced variables, divided by their largest coefficient."""
    priced_terms = [term for term in row.terms if id(term.variable) in prices.of_variables]
    highest_price = max(prices.of_variables[id(term.variable)] for term in priced_terms)
    largest_coefficient = max(abs(term.coefficient) for term in priced_terms)
    return highest_price / largest_coefficient


def _is_ours(component: ComponentData) -> bool:
    """Return whether a row or a variable is declared in one of our model files."""
    origin = origin_of(component.parent_block())
    if origin is None:
        return False
    name = component.parent_component().local_name.removesuffix("_scaled")
    return model_of(origin.program_key).component(name) is not None


def _cannot_improve(objective_row: LinearRow, bounds: ImpliedBounds, sense: int) -> bool:
    """Return whether the implied bounds alone prove the incumbent optimal."""
    if sense > 0:
        reached = objective_row.lower
    else:
        reached = -objective_row.upper
    if not math.isfinite(reached):
        return False
    best_possible = -sum(bounds.least_value(term, -sense) for term in objective_row.terms)
    return best_possible - reached <= _NEGLIGIBLE * min(abs(reached), 1)


def _can_matter(suspect: _Suspect, bounds: ImpliedBounds, incumbent: float | None) -> bool:
    """Return whether the variable can go so far that the term shows in its row, or in the objective."""
    size = bounds.largest_size(suspect.term.variable)
    if suspect.is_tiny:
        largest_coefficient = max(abs(term.coefficient) for term in suspect.row.terms)
        if abs(suspect.term.coefficient) * size > _NEGLIGIBLE * min(largest_coefficient, 1):
            return True
    if suspect.price == 0:
        return False
    if incumbent is None:
        return suspect.price * size > _NEGLIGIBLE
    return not is_closed(incumbent, incumbent + suspect.price * size)


def _describe(suspect: _Suspect) -> str:
    variable = suspect.term.variable.name
    place = suspect.row.component.name
    if suspect.is_tiny:
        cause = (
            f"the coefficient {suspect.term.coefficient:.3g} of {variable} in {place} is so small that "
            "the solver may have dropped it"
        )
    else:
        cause = (
            f"a unit of {variable} in {place} moves the objective by only about {suspect.price:.3g}, "
            "which the solver may have overlooked"
        )
    return f"{cause}, so a better solution may exist: rescale the model."
