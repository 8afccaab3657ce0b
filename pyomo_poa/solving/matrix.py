"""A linear Pyomo model as arrays, for the solvers that run in this process."""

import math
from numbers import Real
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.util import OrderedVarRecorder

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model

_KNOWN = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


class NotLinear(Exception):
    """The model is one for Pyomo's own interface to the solver."""


def objective_of(instance: Model) -> Any:
    objectives = list(instance.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the instance needs one active objective, and has {len(objectives)}")
    return objectives[0]


def sense_of(instance: Model) -> int:
    """Return 1 if the instance maximises, and -1 if it minimises."""
    if objective_of(instance).is_minimizing():
        return -1
    return 1


class Matrix:
    """Row i is lower[i] <= the sum of coefficients times columns over starts[i]:starts[i + 1] <= upper[i]."""

    def __init__(self, instance: Model) -> None:
        kinds = instance.collect_ctypes(active=True)
        if any(issubclass(kind, ActiveComponent) and kind not in _KNOWN for kind in kinds):
            raise NotLinear
        self._instance, self._read = instance, set[int]()
        self._column: dict[int, int] = {}
        self._by_id: dict[int, Any] = {}
        self._visitor = LinearRepnVisitor({}, var_recorder=OrderedVarRecorder(self._by_id, {}, None))
        self.variables: list[Any] = []
        self.bounds: list[tuple[float, float]] = []
        self.integer: list[bool] = []
        self.constraints: list[Any] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.starts = [0]
        self.columns: list[int] = []
        self.coefficients: list[float] = []
        self.update()

    def update(self) -> None:
        """Read the objective again, and any new constraints. Nothing else may have changed."""
        objective = objective_of(self._instance)
        self._visitor.subexpression_cache.clear()
        self.offset, columns, costs = self._linear(objective.expr, objective)
        self.minimise = objective.is_minimizing()
        for constraint in self._instance.component_data_objects(pyo.Constraint, active=True):
            if id(constraint) not in self._read:
                self._add(constraint)
        self.costs = [0.0] * len(self.variables)
        for column, cost in zip(columns, costs, strict=True):
            self.costs[column] = cost

    def row(self, i: int) -> tuple[list[int], list[float]]:
        entries = slice(self.starts[i], self.starts[i + 1])
        return self.columns[entries], self.coefficients[entries]

    def _add(self, constraint: Any) -> None:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        constant, columns, coefficients = self._linear(body, constraint)
        self._read.add(id(constraint))
        self.constraints.append(constraint)
        self.lower.append(_end(lower, default=-math.inf) - constant)
        self.upper.append(_end(upper, default=math.inf) - constant)
        self.columns += columns
        self.coefficients += coefficients
        self.starts.append(len(self.columns))

    def _linear(self, expression: Any, owner: Any) -> tuple[float, list[int], list[float]]:
        form = self._visitor.walk_expression(expression)
        if form.nonlinear is not None:
            raise NotLinear
        numbers = [form.constant, *form.linear.values()]
        if not all(isinstance(number, Real) and math.isfinite(number) for number in numbers):
            raise OverflowError(f"{owner.name} holds a number that is not finite")
        known = self._column
        columns = [known[key] if key in known else self._new(key) for key in form.linear]
        return float(form.constant), columns, list(map(float, form.linear.values()))

    def _new(self, key: int) -> int:
        variable = self._by_id[key]
        lower, upper = variable.bounds
        self.bounds.append((_end(lower, default=-math.inf), _end(upper, default=math.inf)))
        self.integer.append(variable.is_integer())
        self.variables.append(variable)
        return self._column.setdefault(key, len(self._column))


def _end(bound: float | None, *, default: float) -> float:
    if bound is None:
        return default
    return float(bound)
