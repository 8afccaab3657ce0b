"""Row generation: solve with a few rows, add those that the answer breaks, and repeat.

Only `row` grows. Whatever else the instance holds, such as a user's constraints, stays in force.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pyomo_poa import limits
from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.catalogue import instantiate, row_count
from pyomo_poa.formulations.data import Model, Recipe
from pyomo_poa.formulations.dual import row_rule
from pyomo_poa.formulations.scaling import mu_unit
from pyomo_poa.solving.session import Session, objective_of
from pyomo_poa.solving.settings import SolverRun, Status
from pyomo_poa.theory.native.envelope import Envelope
from pyomo_poa.theory.native.evaluation import envelopes_of
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import triple

WHOLE_UP_TO = 3_500  # rows; n = 41 in the full form
_VIOLATION = 1e-9  # relative to mu
_ROUNDS = 500
_REWARD = 1e-3
_SAME = 5e-8  # CBC reports eight digits


def build(recipe: Recipe, problem: Problem, lazy: bool | None = None) -> Model:
    """An instance, whole or with its first rows only. By default, whole if that is small."""
    if lazy is None:
        lazy = row_count(recipe, problem) > WHOLE_UP_TO
    if not lazy or recipe.program == "primal" or recipe.form == "covering":
        return instantiate(recipe, problem)
    size = problem.n * problem.bases
    limits.require(size, limits.ROW_GENERATION, "n times the number of bases", "use --solver native")
    return instantiate(recipe, problem, dict.fromkeys(_first_rows(recipe, problem)))


def _first_rows(recipe: Recipe, problem: Problem) -> Iterator[Any]:
    """Enough to bound each f(j) on both sides."""
    n = problem.n
    for k, rows in enumerate(envelopes_of(problem), 1):
        yield _key(recipe, n, k, 0, 0, rows.steepest())
        for j in range(1, n + 1):
            yield _key(recipe, n, k, j, 0, 0)
            yield _key(recipe, n, k, 0, j, min(1, n - j))


def _key(recipe: Recipe, n: int, k: int, a: int, x: int, b: int) -> Any:
    """The index of a row, or in the reduced form, of the one that implies it."""
    if recipe.form == "reduced":
        j = max(a + x, 1)
        a, x, b = triple(n, j, min(max(b + x, 1), j))
    return recipe.key(k, a, x, b)


def utilities(instance: Model) -> Array:
    """The loaded values of lambda f(j), one basis a row."""
    utility = getattr(instance, "utility", lambda m, k, j: m.f[j])
    return np.array([[pyo.value(utility(instance, k, j)) for j in instance.J] for k in instance.K], float)


def solve_rows(session: Session, instance: Model) -> SolverRun:
    """Solve an instance of one of our linear programs as if it held all its rows."""
    if not getattr(instance, "lazy", False):
        return session.solve(instance)
    rows = envelopes_of(instance.normal)
    run = _solve_regularised(session, instance, rows) if instance.recipe.program == "design" else None
    return replace(
        run or _generate(session, instance, rows), rounds=session.solves, solve_seconds=session.seconds
    )


def _solve_regularised(session: Session, instance: Model, rows: list[Envelope]) -> SolverRun | None:
    """Generate rows with a slight reward for a great f, and keep the answer if that cost mu nothing.

    The optimal f is far from unique. Left alone, a solver wanders among vertices that run the
    recurrence forwards, where it is unstable. The reward keeps it to the stable, backward ones.
    """
    objective, plain = objective_of(instance), objective_of(instance).expr
    w, n = instance.normal.w, instance.normal.n
    size = instance.sizes.f / instance.sizes.mu if instance.recipe.scaled else w / np.arange(1, n + 1)
    reward = _REWARD / (w.size * mu_unit(instance))
    lean = sum(
        reward / size.item(k - 1, j - 1) * instance.utility(instance, k, j)
        for k in instance.K
        for j in instance.J
    )
    try:
        objective.expr = plain - lean  # a greater utility, or a lower cost
        if _generate(session, instance, rows).status is not Status.OPTIMAL:
            return None
    finally:
        objective.expr = plain
    reached = pyo.value(plain)
    values = [(variable, variable.value) for variable in instance.component_data_objects(pyo.Var)]
    run = session.solve(instance)  # a relaxation, so it bounds the optimum
    if run.status is not Status.OPTIMAL or not math.isclose(run.objective or 0, reached, rel_tol=_SAME):
        return None
    for variable, value in values:
        variable.set_value(value, skip_validation=True)
    return replace(run, objective=reached)


def _generate(session: Session, instance: Model, rows: list[Envelope]) -> SolverRun:
    for _ in range(_ROUNDS):
        run = session.solve(instance)
        broken = _broken(instance, rows) if run.status is Status.OPTIMAL and run.objective is not None else []
        if not broken:
            return run
        for index in broken:
            instance.ROWS.add(index)
            instance.row[index] = row_rule(instance, *index)
    raise SolverError(f"{run.solver} still broke rows after {_ROUNDS} rounds of row generation")


def _broken(instance: Model, rows: list[Envelope]) -> list[Any]:
    """For each basis and load, the most violated row, unless the instance has it already."""
    mu, found = pyo.value(instance.mu), []
    for k, (basis, f) in enumerate(zip(rows, utilities(instance), strict=True), 1):
        need, a, b = basis.tightest(f)
        for at in np.flatnonzero(need > basis.sense * mu + _VIOLATION * mu).tolist():
            found.append(_key(instance.recipe, basis.n, k, int(a[at]), at + 1 - int(a[at]), int(b[at])))
    return [index for index in found if index not in instance.ROWS]
