"""Row generation: solve with a few rows, add those that the answer breaks, and repeat.

Only `row` grows. Whatever else the model holds, such as a user's constraints, stays in force.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.building import add_rows
from pyomo_poa.formulations.origin import Model, lazy_blocks, linear_origin
from pyomo_poa.formulations.programs import linear_program
from pyomo_poa.solving.matrix import objective_of
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import SolverRun, Status
from pyomo_poa.solving.small_objective import solve_magnified

_ROUNDS = 500
_SAME = 5e-8  # CBC reports eight digits

Searches = list[tuple[Model, Callable[[], list[Any]]]]


def row_searches(model: Model) -> Searches:
    """Each lazy instance in the model, with a search for the rows that it lacks and its values break."""

    def search(block: Model) -> Callable[[], list[Any]]:
        origin = linear_origin(block)
        program = linear_program(origin.program_key)
        assert program.rows is not None
        broken = program.rows.search(origin)
        return lambda: [
            i for i in broken(program.variables.utilities(block), block.mu()) if i not in block.ROWS
        ]

    return [(block, search(block)) for block in lazy_blocks(model)]


def solve_rows(session: Session, model: Model) -> SolverRun:
    """Solve a model as if each of our instances in it held all its rows."""
    searches = row_searches(model)
    if not searches:
        return solve_magnified(session, model)
    run = _solve_regularised(session, model, searches) or _generate(session, model, searches)
    return replace(run, rounds=session.solves, solve_seconds=session.seconds)


def _solve_regularised(session: Session, model: Model, searches: Searches) -> SolverRun | None:
    """Generate rows with a slight reward for a great f, and keep the answer if that cost nothing.

    The optimal f is far from unique. Left alone, a solver wanders among vertices that run the
    recurrence forwards, where it is unstable. The reward keeps it to the stable, backward ones.
    """
    offered = (
        linear_program(linear_origin(block).program_key).variables.reward(block) for block, _ in searches
    )
    rewards = [reward for reward in offered if reward is not None]
    if not rewards:
        return None
    objective, plain = objective_of(model), objective_of(model).expr
    try:
        objective.expr = plain - sum(rewards) if objective.is_minimizing() else plain + sum(rewards)
        if _generate(session, model, searches).status is not Status.OPTIMAL:
            return None
    finally:
        objective.expr = plain
    reached = pyo.value(plain)
    values = [(variable, variable.value) for variable in model.component_data_objects(pyo.Var)]
    run = session.solve(model)  # a relaxation, so it bounds the optimum
    if run.status is not Status.OPTIMAL or not math.isclose(run.objective or 0, reached, rel_tol=_SAME):
        return None
    for variable, value in values:
        variable.set_value(value, skip_validation=True)
    return replace(run, objective=reached)


def _generate(session: Session, model: Model, searches: Searches) -> SolverRun:
    for _ in range(_ROUNDS):
        run = session.solve(model)
        if run.objective is None or not sum(add_rows(block, broken()) for block, broken in searches):
            return run
    raise SolverError(f"{run.solver} still broke rows after {_ROUNDS} rounds of row generation")
