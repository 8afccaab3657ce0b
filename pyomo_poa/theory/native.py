"""The native solution of each program, by its name."""

from pyomo_poa.theory.constant_tolls import design_constant
from pyomo_poa.theory.design import Design, design
from pyomo_poa.theory.evaluation import evaluate
from pyomo_poa.theory.problem import Problem


def prove(program: str, problem: Problem) -> Design:
    """Solve the full form of `design`, `constant-tolls`, `evaluate` or `primal`, with a certificate."""
    if program == "design":
        return design(problem)
    if program == "constant-tolls":
        return design_constant(problem)
    return Design(problem, evaluate(problem))
