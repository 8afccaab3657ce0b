"""Row generation: solve with a few rows, add those that the answer breaks, and repeat.

Only `row` grows. Whatever else the model holds, such as a user's constraints, stays in force.
"""

import math
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.bounds import remove_design_bounds
from pyomo_poa.formulations.building import add_rows
from pyomo_poa.formulations.origin import Expr, Model, lazy_blocks, linear_origin
from pyomo_poa.formulations.program_lookup import linear_program
from pyomo_poa.solving.objective import objective_of, replaced_objective
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.small_objective import solve_magnified
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.status import Status
from pyomo_poa.support.solver_names import proper_name

_MOST_ROUNDS = 500
_SAME_OBJECTIVE = 5e-8  # relative; CBC reports eight digits


class RowSearch:
    """The search for violated rows in one lazy instance."""

    def __init__(self, block: Model) -> None:
        origin = linear_origin(block)
        self.block = block
        self.program = linear_program(origin.program_key)
        assert self.program.rows is not None
        self._find_violated_rows = self.program.rows.violated_row_search(origin)

    def missing_violated_rows(self) -> list[Any]:
        """Return the indices of rows that the instance lacks, and that its loaded values break."""
        f = self.program.variables.utilities(self.block)
        violated_rows = self._find_violated_rows(f, self.block.mu())
        return [index for index in violated_rows if index not in self.block.ROWS]


def row_searches(model: Model) -> list[RowSearch]:
    """Return a search for each lazy instance in the model."""
    return [RowSearch(block) for block in lazy_blocks(model)]


def solve_rows(session: Session, model: Model) -> SolverRun:
    """Solve a model as if each of our instances in it held all its rows, and none of our own bounds."""
    run = _solve_with_all_rows(session, model)
    is_infeasible = run.status in (Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED)
    if not is_infeasible:
        return run
    had_our_bounds = remove_design_bounds(model)  # a user's constraints can need a greater mu
    if not had_our_bounds:
        return run
    session.start_afresh()
    return _solve_with_all_rows(session, model)


def _solve_with_all_rows(session: Session, model: Model) -> SolverRun:
    """Solve a whole model once, and a lazy one in rounds."""
    searches = row_searches(model)
    if not searches:
        return solve_magnified(session, model)
    run = _generate_rows_with_reward(session, model, searches)
    if run is None:
        run = _generate_rows(session, model, searches)
    return replace(run, rounds=session.solves, solve_seconds=session.seconds)


def _generate_rows(session: Session, model: Model, searches: list[RowSearch]) -> SolverRun:
    """Solve and add violated rows in turn, until none is left or the solver gives no solution."""
    for _ in range(_MOST_ROUNDS):
        run = session.solve(model)
        if run.objective is None:
            return run
        added_rows = 0
        for search in searches:
            added_rows += add_rows(search.block, search.missing_violated_rows())
        if added_rows == 0:
            return run
    raise SolverError(
        f"the solution of {proper_name(run.solver)} still violated rows after {_MOST_ROUNDS} rounds "
        "of row generation"
    )


def _generate_rows_with_reward(session: Session, model: Model, searches: list[RowSearch]) -> SolverRun | None:
    """Generate rows with a slight reward for a great f. Return None unless the answer is optimal without it.

    The optimal f is far from unique. Left alone, a solver wanders among vertices that run the
    recurrence forwards, where it is unstable. The reward keeps it to the stable, backward ones.
    """
    rewarded_objective = _objective_with_reward(model, searches)
    if rewarded_objective is None:
        return None
    with replaced_objective(model, rewarded_objective):
        rewarded_run = _generate_rows(session, model, searches)
    if rewarded_run.status is not Status.OPTIMAL:
        return None

    incumbent = pyo.value(objective_of(model).expr)
    variables = list(model.component_data_objects(pyo.Var))
    incumbent_values = [variable.value for variable in variables]

    # With only the rows so far, the model is a relaxation, so its optimum bounds the true one.
    relaxation = session.solve(model)
    if relaxation.status is not Status.OPTIMAL or relaxation.objective is None:
        return None
    if not math.isclose(relaxation.objective, incumbent, rel_tol=_SAME_OBJECTIVE):
        return None

    for variable, value in zip(variables, incumbent_values, strict=True):
        variable.set_value(value, skip_validation=True)
    return replace(relaxation, objective=incumbent)


def _objective_with_reward(model: Model, searches: list[RowSearch]) -> Expr | None:
    """Return the objective with the rewards of all the lazy instances, or None if none has a reward."""
    rewards = []
    for search in searches:
        reward = search.program.variables.regularisation_term(search.block)
        if reward is not None:
            rewards.append(reward)
    if not rewards:
        return None
    objective = objective_of(model)
    if objective.is_minimizing():
        return objective.expr - sum(rewards)
    return objective.expr + sum(rewards)
