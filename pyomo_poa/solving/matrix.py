"""A linear Pyomo model as arrays, for the solvers that run in this process."""

import math
from collections.abc import Iterator
from numbers import Real
from typing import NamedTuple

import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent, ComponentData
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.util import OrderedVarRecorder

from pyomo_poa.formulations.origin import Expr, Model
from pyomo_poa.solving.objective import objective_of

_KINDS_IN_A_LINEAR_MODEL = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


class NotLinear(Exception):
    """The model is one for Pyomo's own interface to the solver."""


class MatrixColumn(NamedTuple):
    lower: float
    upper: float
    cost: float
    is_integer: bool


class MatrixRow(NamedTuple):
    """The constraint that the sum of the coefficients times their columns lies between two bounds."""

    lower: float
    upper: float
    column_numbers: list[int]
    coefficients: list[float]


class Matrix:
    """The columns, rows and objective of an instance. A missing bound is an infinite one.

    The rows are compressed: row i has the entries from `row_starts[i]` up to `row_starts[i + 1]`.
    """

    def __init__(self, instance: Model) -> None:
        for kind in instance.collect_ctypes(active=True):
            if issubclass(kind, ActiveComponent) and kind not in _KINDS_IN_A_LINEAR_MODEL:
                raise NotLinear

        # One item for each column.
        self.variables: list[VarData] = []
        self.column_lower: list[float] = []
        self.column_upper: list[float] = []
        self.is_integer: list[bool] = []
        self.costs: list[float] = []

        # One item for each row.
        self.constraints: list[ConstraintData] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self.row_starts = [0]  # and one more, at which the last row ends

        # One item for each entry.
        self.column_numbers: list[int] = []
        self.coefficients: list[float] = []

        self.objective_constant = 0.0
        self.minimises = True

        self._instance = instance
        self._ids_of_read_constraints: set[int] = set()
        self._column_by_id: dict[int, int] = {}
        self._variable_by_id: dict[int, VarData] = {}  # the visitor records here each variable that it meets
        recorder = OrderedVarRecorder(self._variable_by_id, {}, None)
        self._visitor = LinearRepnVisitor({}, var_recorder=recorder)
        self.update()

    def update(self) -> None:
        """Read the objective again, and any new constraints. Nothing else may have changed."""
        objective = objective_of(self._instance)
        self._visitor.subexpression_cache.clear()
        self.objective_constant, cost_columns, costs = self._read_linear(objective.expr, owner=objective)
        self.minimises = objective.is_minimizing()

        for constraint in self._instance.component_data_objects(pyo.Constraint, active=True):
            if id(constraint) not in self._ids_of_read_constraints:
                self._add_row(constraint)

        self.costs = [0.0] * len(self.variables)  # only now, since the new rows may have added columns
        for column, cost in zip(cost_columns, costs, strict=True):
            self.costs[column] = cost

    @property
    def is_mip(self) -> bool:
        return any(self.is_integer)

    def columns(self) -> Iterator[MatrixColumn]:
        """Yield each column, for a solver that takes them one at a time."""
        for j, cost in enumerate(self.costs):
            yield MatrixColumn(
                lower=self.column_lower[j],
                upper=self.column_upper[j],
                cost=cost,
                is_integer=self.is_integer[j],
            )

    def rows(self) -> Iterator[MatrixRow]:
        """Yield each row, for a solver that takes them one at a time."""
        for i in range(len(self.constraints)):
            entries = slice(self.row_starts[i], self.row_starts[i + 1])
            yield MatrixRow(
                lower=self.row_lower[i],
                upper=self.row_upper[i],
                column_numbers=self.column_numbers[entries],
                coefficients=self.coefficients[entries],
            )

    def _add_row(self, constraint: ConstraintData) -> None:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        constant, column_numbers, coefficients = self._read_linear(body, owner=constraint)
        self._ids_of_read_constraints.add(id(constraint))
        self.constraints.append(constraint)
        self.row_lower.append(bound_or(lower, default=-math.inf) - constant)
        self.row_upper.append(bound_or(upper, default=math.inf) - constant)
        self.column_numbers += column_numbers
        self.coefficients += coefficients
        self.row_starts.append(len(self.column_numbers))

    def _read_linear(self, expression: Expr, *, owner: ComponentData) -> tuple[float, list[int], list[float]]:
        """Return an expression's constant, columns and coefficients. A new variable gets a column."""
        form = self._visitor.walk_expression(expression)
        if form.nonlinear is not None:
            raise NotLinear
        for number in (form.constant, *form.linear.values()):
            if not isinstance(number, Real) or not math.isfinite(number):
                raise OverflowError(f"{owner.name} holds a number that is not finite")

        column_numbers = []
        for variable_id in form.linear:
            if variable_id not in self._column_by_id:
                self._add_column(self._variable_by_id[variable_id])
            column_numbers.append(self._column_by_id[variable_id])
        coefficients = list(map(float, form.linear.values()))
        return float(form.constant), column_numbers, coefficients

    def _add_column(self, variable: VarData) -> None:
        lower, upper = variable.bounds
        self._column_by_id[id(variable)] = len(self.variables)
        self.variables.append(variable)
        self.column_lower.append(bound_or(lower, default=-math.inf))
        self.column_upper.append(bound_or(upper, default=math.inf))
        self.is_integer.append(variable.is_integer())


def bound_or(bound: float | None, *, default: float) -> float:
    """Return one of Pyomo's bounds as a float, or the default if there is none."""
    if bound is None:
        return default
    return float(bound)
