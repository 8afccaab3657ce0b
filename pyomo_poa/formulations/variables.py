"""What the variables of a linear program mean. Imports no Pyomo.

That is all that row generation, scaling, the native solver and the check need to know of a model. Here are
the programs that evaluate a mechanism. The others are in design_variables.py and one_round_variables.py.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from pyomo_poa.formulations.native_values import normalised_lambda, normalised_theta, normalised_utilities
from pyomo_poa.formulations.origin import (
    ComponentIndex,
    Expr,
    Index,
    LinearOrigin,
    Magnitudes,
    Model,
    linear_origin,
)
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem

# Each of these is keyed by the name of a variable or a constraint.
Units = dict[str, Callable[[ComponentIndex], float]]  # the unit at an index
OptimalValues = dict[
    str, dict[ComponentIndex, float]
]  # a value or a dual; of an inequality, without its sign

_LARGEST_COEFFICIENT = 1e6  # in a scaled row
_PLAIN_MU = 1e4  # within this factor of 1, mu keeps the unit 1, and the objective is mu itself


class Variables:
    """The variables of a program in mu alone, with lambda = 1. Those of the other programs add to this."""

    names: tuple[str, ...] = ("mu",)

    def utilities(self, m: Model) -> Array:
        """Return what stands for lambda f(j) in the rows at the loaded values, by basis and load."""
        return np.asarray(linear_origin(m).normalised.f)

    def designed_problem(self, m: Model) -> Problem:
        """Return the problem under the mechanism that the loaded values stand for."""
        return linear_origin(m).problem

    def regularisation_term(self, m: Model) -> Expr | None:
        """Return a small term that prefers some optima to others, if the optimum is far from unique."""
        return None

    def magnitudes(self, origin: LinearOrigin, solution: Solution | None) -> Magnitudes:
        """Estimate the optimal values from the native solution, or from the data if there is none.

        The estimates change the conditioning of a scaled model, never its optimum.
        """
        problem = origin.normalised
        if solution is None or solution.certificate.degenerate:
            if problem.f is None:
                return Magnitudes(mu=1.0, lam=1.0, f=np.ones_like(problem.w))
            return Magnitudes(mu=1.0, lam=1.0, f=np.abs(problem.f))

        mu = float(solution.certificate.mu)
        least_f = min(mu, 1) * problem.w / np.arange(1, problem.n + 1)  # since an f(j) of 0 is no unit
        f = np.maximum(np.abs(normalised_utilities(solution)), least_f)
        return Magnitudes(mu=mu, lam=normalised_lambda(solution), f=f)

    def units(self, origin: LinearOrigin, magnitudes: Magnitudes) -> Units:
        """Return the units of the variables and constraints in a scaled instance."""
        return {"mu": lambda _: unit_of_mu(origin), "row": partial(_unit_of_row, origin, magnitudes)}

    def optimal_values(self, origin: LinearOrigin, solution: Solution) -> OptimalValues:
        """Return the native solution as the values of the variables, and any duals that it tells."""
        return {"mu": {None: float(solution.certificate.mu)}}


class EvaluationVariables(Variables):
    """The variables of a program that finds the best lambda for a given mechanism."""

    names = ("mu", "lam")

    def utilities(self, m: Model) -> Array:
        return m.lam() * super().utilities(m)

    def units(self, origin: LinearOrigin, magnitudes: Magnitudes) -> Units:
        units = super().units(origin, magnitudes)
        units["lam"] = lambda _: magnitudes.lam
        return units

    def optimal_values(self, origin: LinearOrigin, solution: Solution) -> OptimalValues:
        values = super().optimal_values(origin, solution)
        values["lam"] = {None: normalised_lambda(solution)}
        values["row"] = normalised_theta(origin, solution)
        return values


class PrimalVariables(Variables):
    """The variables of the dual of an evaluation: a theta for each row, with mu and lambda as the duals."""

    names = ("mu", "theta")

    def units(self, origin: LinearOrigin, magnitudes: Magnitudes) -> Units:
        return {
            "theta": lambda index: magnitudes.mu / _unit_of_row(origin, magnitudes, index),
            "no_deviation": lambda _: magnitudes.mu / magnitudes.lam,
        }

    def optimal_values(self, origin: LinearOrigin, solution: Solution) -> OptimalValues:
        return {
            "theta": normalised_theta(origin, solution),
            "unit_equilibrium": {None: float(solution.certificate.mu)},
            "no_deviation": {None: normalised_lambda(solution)},
        }


def unit_of_mu(origin: LinearOrigin) -> float:
    """Return the unit of mu, which is also what the objective is divided by."""
    if origin.magnitudes is None or 1 / _PLAIN_MU < origin.magnitudes.mu < _PLAIN_MU:
        return 1.0
    return origin.magnitudes.mu


def _unit_of_row(origin: LinearOrigin, magnitudes: Magnitudes, row_index: Index) -> float:
    """Return mu w(j), so that a solver's tolerance on the row is a relative one on mu.

    The unit is greater where another term of the row would otherwise get too large a coefficient.
    """
    k, a, x, b = origin.with_basis(row_index)
    w = origin.normalised.w[k - 1]
    f = magnitudes.f[k - 1]
    j = a + x
    l = b + x

    largest_term = 0.0
    if l > 0:
        largest_term = w[l - 1]
    if a > 0:
        largest_term = max(largest_term, a * f[j - 1])
    if b > 0:
        largest_term = max(largest_term, b * f[j])

    if j > 0:
        unit = magnitudes.mu * w[j - 1]
    else:  # the row has no term in mu
        unit = w[l - 1]
    return float(max(unit, largest_term / _LARGEST_COEFFICIENT))
