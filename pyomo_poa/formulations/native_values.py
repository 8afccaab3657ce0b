"""The native solution, which is for the problem as stated, restated for a model's normalised problem."""

from pyomo_poa.formulations.origin import ComponentIndex, LinearOrigin
from pyomo_poa.formulations.problem_data import mechanism_unit
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.number_types import Array, as_floats


def normalised_lambda(solution: Solution) -> float:
    """Return lambda, which grows by the factor that f was divided by."""
    return float(solution.certificate.lam * mechanism_unit(solution.problem))


def normalised_utilities(solution: Solution) -> Array:
    """Return lambda f(j), by basis and load."""
    return as_floats(solution.certificate.lam * solution.problem.f / solution.problem.w[:, :1])


def normalised_theta(origin: LinearOrigin, solution: Solution) -> dict[ComponentIndex, float]:
    """Return the certificate's weight on each row, such that the equilibrium has a welfare of 1."""
    w = solution.problem.w
    theta = solution.certificate.theta
    equilibrium_welfare = sum(
        weight * w[k - 1, a + x - 1] for (k, a, x, _), weight in theta.items() if a + x > 0
    )
    weights = {}
    for (k, a, x, b), weight in theta.items():
        weights[origin.index_for(k, a, x, b)] = float(weight * w[k - 1, 0] / equilibrium_welfare)
    return weights
