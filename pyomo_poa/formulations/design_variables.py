"""What the variables of the programs that design a mechanism or tolls mean. Imports no Pyomo."""

from dataclasses import replace

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.native_values import normalised_lambda, normalised_theta, normalised_utilities
from pyomo_poa.formulations.origin import Expr, LinearOrigin, Magnitudes, Model, linear_origin
from pyomo_poa.formulations.problem_data import by_index
from pyomo_poa.formulations.variables import OptimalValues, Units, Variables, unit_of_mu
from pyomo_poa.native.design import with_tolls
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.number_types import Array, as_floats
from pyomo_poa.theory.problem import Problem

_REGULARISATION_SHARE = 1e-3  # of the objective; small, so that the reward hardly competes with mu


class DesignVariables(Variables):
    """The variables of a design, in which f stands for lambda f."""

    names = ("mu", "f")

    def utilities(self, m: Model) -> Array:
        values = [variable() for variable in m.f.values()]
        return np.reshape(values, (-1, len(m.J)))

    def designed_problem(self, m: Model) -> Problem:
        origin = linear_origin(m)
        problem = origin.problem
        f = self.utilities(m)
        if problem.behaviour.epsilon > 0:
            f = np.maximum(f, 0)  # a solver keeps to f >= 0 only within its tolerance

        if problem.game_class.has_latencies:
            # f is nu (t + toll) for any nu > 0. The greatest nu gives the least tolls with none negative.
            nu = np.min(f / origin.normalised.t)
            _require_finite_tolls(nu)
            return with_tolls(problem, f * problem.w[:, :1] / nu - problem.t)
        if problem.bases > 1:  # the scale of f is free, but not that of one basis against another
            f = f * problem.w[:, :1]
        return replace(problem, f=f)

    def regularisation_term(self, m: Model) -> Expr:
        """Return a small multiple of the mean f(j), with each f(j) relative to its expected magnitude."""
        origin = linear_origin(m)
        problem = origin.normalised
        if origin.magnitudes is None:
            f_per_mu = problem.w / np.arange(1, problem.n + 1)
        else:
            f_per_mu = origin.magnitudes.f / origin.magnitudes.mu
        weights = problem.sense * _REGULARISATION_SHARE / (problem.w.size * unit_of_mu(origin) * f_per_mu)
        return sum(weight * m.f[index] for index, weight in by_index(origin, weights).items())

    def units(self, origin: LinearOrigin, magnitudes: Magnitudes) -> Units:
        unit_of_f = by_index(origin, magnitudes.f)
        units = super().units(origin, magnitudes)
        units["f"] = lambda index: unit_of_f[index]
        return units

    def optimal_values(self, origin: LinearOrigin, solution: Solution) -> OptimalValues:
        values = super().optimal_values(origin, solution)
        values["f"] = by_index(origin, normalised_utilities(solution))
        values["row"] = normalised_theta(origin, solution)
        return values


class ReducedDesignVariables(DesignVariables):
    """The variables of a design with f(1) = 1. Its rows are not the certificate's, which tells no duals."""

    def optimal_values(self, origin: LinearOrigin, solution: Solution) -> OptimalValues:
        f = normalised_utilities(solution)
        return {"mu": {None: float(solution.certificate.mu)}, "f": by_index(origin, f / f[0, 0])}


class ConstantTollVariables(Variables):
    """The variables of a design of constant tolls, in which lambda f(j) of basis k is nu t(j) + sigma[k]."""

    names = ("mu", "nu", "sigma")

    def utilities(self, m: Model) -> Array:
        sigma = np.array([[m.sigma[k]()] for k in m.K])
        return m.nu() * linear_origin(m).normalised.t + sigma

    def designed_problem(self, m: Model) -> Problem:
        problem = linear_origin(m).problem
        sigma_by_load = np.array([[m.sigma[k]()] * len(m.J) for k in m.K])
        nu = m.nu()
        _require_finite_tolls(nu)
        return with_tolls(problem, sigma_by_load * problem.w[:, :1] / nu)

    def units(self, origin: LinearOrigin, magnitudes: Magnitudes) -> Units:
        units = super().units(origin, magnitudes)
        units["nu"] = lambda _: magnitudes.lam
        units["sigma"] = lambda k: magnitudes.f.item(k - 1, 0)
        return units

    def optimal_values(self, origin: LinearOrigin, solution: Solution) -> OptimalValues:
        nu = normalised_lambda(solution)
        toll_by_basis = np.asarray(solution.problem.tolls)[:, 0]
        normalised_tolls = as_floats(toll_by_basis / solution.problem.w[:, 0])

        values = super().optimal_values(origin, solution)
        values["nu"] = {None: nu}
        values["sigma"] = dict(enumerate(nu * normalised_tolls, start=1))
        values["row"] = normalised_theta(origin, solution)
        return values


def _require_finite_tolls(nu: float) -> None:
    """Raise unless the weight of the latency, which the tolls are divided by, is positive."""
    if nu <= 0:
        raise InputError("no finite tolls meet the constraints; relax them")
