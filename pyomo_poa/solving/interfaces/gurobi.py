"""Gurobi, through gurobipy, in a silent environment of its own. Its model is built anew for each solve."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import gurobipy
from gurobipy import GRB

from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Reply, Request, finite_bound, pass_on_bound
from pyomo_poa.solving.interfaces.through_matrix import MatrixInterface
from pyomo_poa.solving.matrix import MatrixColumn, MatrixRow
from pyomo_poa.solving.status import Status, may_have_solution

_STATUS_NAME_BY_CODE = {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}
_STATUSES = {
    "OPTIMAL": Status.OPTIMAL,
    "INFEASIBLE": Status.INFEASIBLE,
    "UNBOUNDED": Status.UNBOUNDED,
    "INF_OR_UNBD": Status.INFEASIBLE_OR_UNBOUNDED,
    "TIME_LIMIT": Status.TIME_LIMIT,
    "SUBOPTIMAL": Status.FEASIBLE,
    "INTERRUPTED": Status.FEASIBLE,
}


class Gurobi(MatrixInterface):
    def __init__(self, instance: Model) -> None:
        super().__init__(instance)
        self._environment: gurobipy.Env | None = None  # made at the first request, which brings the options
        self._callback: Callable[[gurobipy.Model, int], None] | None = None

    def prepare(self, request: Request) -> None:
        if self._environment is None:
            self._environment = _create_environment(request.options)
        self._model = gurobipy.Model(env=self._environment)
        self._columns = [self._add_column(column) for column in self.matrix.columns()]
        self._constraints_by_row = [self._add_row(row) for row in self.matrix.rows()]

        self._model.ObjCon = self.matrix.objective_constant
        if self.matrix.minimises:
            self._model.ModelSense = GRB.MINIMIZE
        else:
            self._model.ModelSense = GRB.MAXIMIZE
        if request.warm_start:
            values = [variable.value for variable in self.matrix.variables]
            self._model.setAttr("Start", self._columns, values)
        if request.time_limit is not None:
            self._model.Params.TimeLimit = request.time_limit
        self._callback = None
        if request.on_bound is not None:
            self._callback = partial(_pass_on_bound_of_search, request.on_bound)

    def run(self) -> None:
        self._model.optimize(self._callback)

    def stop(self) -> None:
        self._model.terminate()

    def reply(self) -> Reply:
        model = self._model
        status_name = _STATUS_NAME_BY_CODE[model.Status]
        status = _status(status_name)
        has_solution = may_have_solution(status) and model.SolCount > 0
        if has_solution:
            self.load(model.getAttr("X", self._columns))
        if status_name == "INTERRUPTED":  # it takes Ctrl-C for itself
            raise KeyboardInterrupt
        if status is Status.OPTIMAL and not model.IsMIP:
            self.load_duals(get_duals=self._duals, get_reduced_costs=self._reduced_costs)

        bound = None
        if may_have_solution(status) and model.IsMIP:
            bound = finite_bound(getattr(model, "ObjBound", None))  # it has none if it stopped at once
        return Reply(status, status_name.lower(), loaded=has_solution, bound=bound)

    def _add_column(self, column: MatrixColumn) -> gurobipy.Var:
        kind = GRB.CONTINUOUS
        if column.is_integer:
            kind = GRB.INTEGER
        return self._model.addVar(lb=column.lower, ub=column.upper, obj=column.cost, vtype=kind)

    def _add_row(self, row: MatrixRow) -> list[gurobipy.Constr]:
        """Add an equation, or a constraint for each finite side of the row, and return them."""
        body = gurobipy.LinExpr(row.coefficients, [self._columns[j] for j in row.column_numbers])
        if row.lower == row.upper:
            sides = {GRB.EQUAL: row.lower}
        else:
            sides = {GRB.GREATER_EQUAL: row.lower, GRB.LESS_EQUAL: row.upper}
        constraints = []
        for relation, bound in sides.items():
            if math.isfinite(bound):
                constraints.append(self._model.addLConstr(body, relation, bound))
        return constraints

    def _duals(self) -> list[float]:
        """Return the dual of each row: the sum over its sides, of which at most one binds."""
        duals = []
        for constraints in self._constraints_by_row:
            duals.append(sum(constraint.Pi for constraint in constraints))
        return duals

    def _reduced_costs(self) -> list[float]:
        return self._model.getAttr("RC", self._columns)


def _pass_on_bound_of_search(on_bound: Callable[[float], None], model: gurobipy.Model, where: int) -> None:
    if where == GRB.Callback.MIP:
        pass_on_bound(model.cbGet(GRB.Callback.MIP_OBJBND), on_bound)


def _create_environment(options: Mapping[str, Any]) -> gurobipy.Env:
    """Return an environment with these options that prints nothing, though it may write a log file."""
    if "LogFile" in options:
        return gurobipy.Env(params={"LogToConsole": 0, **options})
    return gurobipy.Env(params={"OutputFlag": 0, **options})


def _status(status_name: str) -> Status:
    if status_name in _STATUSES:
        return _STATUSES[status_name]
    if status_name.endswith("LIMIT"):  # on nodes, solutions, memory and so on
        return Status.FEASIBLE
    return Status.FAILED
