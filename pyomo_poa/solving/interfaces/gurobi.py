"""Gurobi, through gurobipy, in an environment of its own that prints nothing."""

import math
from typing import Any

import gurobipy
from gurobipy import GRB

from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import MatrixInterface, Reply, Request
from pyomo_poa.solving.settings import Status

_NAMES = {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}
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
        self._environment: Any = None

    def prepare(self, request: Request) -> None:
        if self._environment is None:
            logging = {"LogToConsole": 0} if "LogFile" in request.options else {"OutputFlag": 0}
            self._environment = gurobipy.Env(params={**logging, **request.options})
        matrix, model = self.matrix, gurobipy.Model(env=self._environment)
        columns = [
            model.addVar(lower, upper, cost, GRB.INTEGER if integer else GRB.CONTINUOUS)
            for (lower, upper), integer, cost in zip(matrix.bounds, matrix.integer, matrix.costs, strict=True)
        ]
        self._rows = []  # for each row of the matrix, a constraint for each side
        for i, (lower, upper) in enumerate(zip(matrix.lower, matrix.upper, strict=True)):
            at, coefficients = matrix.row(i)
            body = gurobipy.LinExpr(coefficients, [columns[column] for column in at])
            sides = {"=": lower} if lower == upper else {">": lower, "<": upper}
            self._rows.append(
                [model.addLConstr(body, s, end) for s, end in sides.items() if math.isfinite(end)]
            )
        model.ObjCon, model.ModelSense = matrix.offset, GRB.MINIMIZE if matrix.minimise else GRB.MAXIMIZE
        if request.start:
            model.setAttr("Start", columns, [variable.value for variable in matrix.variables])
        if request.seconds is not None:
            model.Params.TimeLimit = request.seconds
        self._model, self._columns = model, columns

    def run(self) -> None:
        self._model.optimize()

    def stop(self) -> None:
        self._model.terminate()

    def reply(self) -> Reply:
        model, raw = self._model, _NAMES[self._model.Status]
        status = _STATUSES.get(raw, Status.FEASIBLE if raw.endswith("LIMIT") else Status.FAILED)
        loaded = (status is Status.OPTIMAL or status.stopped) and model.SolCount > 0
        if loaded:
            self.load(model.getAttr("X", self._columns))
        if raw == "INTERRUPTED":  # it takes Ctrl-C for itself
            raise KeyboardInterrupt
        if status is Status.OPTIMAL and not model.IsMIP:
            self.load_duals(
                lambda: [sum(side.Pi for side in sides) for sides in self._rows],
                lambda: model.getAttr("RC", self._columns),
            )
        bound = model.ObjBound if loaded and model.IsMIP else math.inf
        return Reply(status, raw.lower(), loaded, bound if abs(bound) < 1e20 else None)
