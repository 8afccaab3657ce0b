"""Running a linear program on a Pyomo solver until its answer passes the check."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.core.expr.relational_expr import RelationalExpression

from pyomo_poa.analysis.judging import Unfinished, judge
from pyomo_poa.analysis.result import Result
from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.building import build
from pyomo_poa.formulations.origin import Model
from pyomo_poa.formulations.programs import LinearProgram
from pyomo_poa.solving.generation import solve_rows
from pyomo_poa.solving.inspection import Changes, changes_between, contents
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import Settings
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

Constraints = Callable[[Model], object] | None


def attempt(
    program: LinearProgram,
    problem: Problem,
    solved: Solution | None,
    settings: Settings,
    constraints: Constraints,
) -> Result:
    """Solve the plain model, and if the answer is rejected, the scaled one.

    "auto" starts from the rows that bind in the proof. A named solver gets no such hint.
    """
    session = Session(settings)
    binding = settings.auto and constraints is None and solved is not None and program.is_solved_by(solved)
    for scaled in (True,) if problem.t is not None else (False, True) if solved else (False,):
        start = time.perf_counter()
        instance = build(program, problem, scaled=scaled, solved=solved, binding=binding)
        changes = Changes() if constraints is None else _extend(instance, constraints)
        built = time.perf_counter() - start
        try:
            result = judge(
                instance, replace(solve_rows(session, instance), build_seconds=built), changes, solved
            )
        except Unfinished:
            raise
        except SolverError as error:
            failure = error
        else:
            if not isinstance(result, Result):
                raise InputError(
                    "the constraints leave no mechanism that has a PoA; use build_model and solve"
                )
            return result
    raise SolverError(f"{failure}" + ", even on the rescaled model" * (solved is not None)) from failure


def _extend(instance: Model, constraints: Callable[[Model], object]) -> Changes:
    """Apply a user's function, and add any constraints that it returns."""
    if not callable(constraints):
        raise InputError(
            f"constraints must be a function of the instance, not a {type(constraints).__name__}"
        )
    before = contents(instance)
    for constraint in list(_returned(constraints(instance))):
        instance.add_component(unique_component_name(instance, "returned"), constraint)
    changes = changes_between(before, contents(instance))
    if changes.first is None:
        raise InputError("the function `constraints` changed nothing: it must add or return a constraint")
    return changes


def _returned(value: Any) -> Iterator[pyo.Constraint]:
    if isinstance(value, bool | np.bool_) and not value:
        raise InputError("the function `constraints` returned False: that constraint can never hold")
    bounded = isinstance(value, tuple) and any(_is_variable_term(part) for part in value)
    if isinstance(value, RelationalExpression) or bounded:
        yield pyo.Constraint(expr=value)
    elif isinstance(value, pyo.Constraint) and value.parent_block() is None:
        yield value
    elif isinstance(value, list | tuple | set | dict | Iterator | np.ndarray):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _returned(part)


def _is_variable_term(part: Any) -> bool:
    return getattr(part, "is_numeric_type", bool)() and part.is_potentially_variable()
