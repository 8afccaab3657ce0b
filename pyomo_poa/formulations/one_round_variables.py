"""What the variables of the programs for one round of best responses mean. Imports no Pyomo."""

from dataclasses import replace

import numpy as np

from pyomo_poa.formulations.origin import LinearOrigin, Magnitudes, Model, linear_origin
from pyomo_poa.formulations.problem_data import mechanism_unit
from pyomo_poa.formulations.variables import OptimalValues, Units, Variables, unit_of_mu
from pyomo_poa.theory import one_round_rows
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.number_types import Array, as_floats
from pyomo_poa.theory.problem import Problem


class OneRoundEvaluationVariables(Variables):
    """The variables of the guarantee after one round, which has a lambda for each agent."""

    names = ("mu", "lam")

    def utilities(self, m: Model) -> Array:
        """Return each agent's lambda, which is what the search for violated rows takes here."""
        return np.array([variable() for variable in m.lam.values()])

    def magnitudes(self, origin: LinearOrigin, solution: Solution | None) -> Magnitudes:
        if solution is None or solution.certificate.degenerate:
            return super().magnitudes(origin, solution=None)
        largest_lambda = max(solution.certificate.lam) * mechanism_unit(solution.problem)
        return Magnitudes(mu=float(solution.certificate.mu), lam=float(largest_lambda), f=origin.normalised.w)

    def units(self, origin: LinearOrigin, magnitudes: Magnitudes) -> Units:
        w = origin.normalised.w[0]

        def unit_of_row(resource_type: str) -> float:
            load_after_round, load_at_optimum = one_round_rows.loads(resource_type)
            if load_after_round == 0:  # the row has no term in mu
                return float(w[load_at_optimum - 1])
            return float(w[load_after_round - 1] * magnitudes.mu)

        return {"mu": lambda _: unit_of_mu(origin), "lam": lambda _: magnitudes.lam, "row": unit_of_row}

    def optimal_values(self, origin: LinearOrigin, solution: Solution) -> OptimalValues:
        problem = solution.problem
        lambdas = as_floats(np.multiply(solution.certificate.lam, mechanism_unit(problem)))

        values = super().optimal_values(origin, solution)
        values["lam"] = dict(enumerate(lambdas.tolist(), start=1))
        values["row"] = {}
        for (resource_type,), weight in solution.certificate.theta.items():
            values["row"][resource_type] = float(weight * problem.w[0, 0])
        return values


class OneRoundDesignVariables(Variables):
    """The variables of the design for one round. With no native solution to give units, none is scaled."""

    names = ("mu", "f")

    def utilities(self, m: Model) -> Array:
        values = [variable() for variable in m.f.values()]
        return np.array([values])

    def designed_problem(self, m: Model) -> Problem:
        f = np.maximum(self.utilities(m), 0)  # a solver keeps to f >= 0 only within its tolerance
        first_payoff = f[0, 0]
        if first_payoff == 0:
            first_payoff = 1.0
        return replace(linear_origin(m).problem, f=f / first_payoff)

    def units(self, origin: LinearOrigin, magnitudes: Magnitudes) -> Units:
        return {}
