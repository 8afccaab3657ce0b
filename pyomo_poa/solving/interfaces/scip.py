"""SCIP, through pyscipopt. It gives no duals, and its model is built anew for each solve."""

import math
from collections.abc import Callable
from contextlib import suppress

import pyscipopt

from pyomo_poa.solving.interfaces.base import Reply, Request, finite_bound, pass_on_bound
from pyomo_poa.solving.interfaces.through_matrix import MatrixInterface
from pyomo_poa.solving.matrix import MatrixColumn, MatrixRow
from pyomo_poa.solving.status import Status, may_have_solution

_STATUSES = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "inforunbd": Status.INFEASIBLE_OR_UNBOUNDED,
    "userinterrupt": Status.FEASIBLE,
    "timelimit": Status.TIME_LIMIT,
}
_WALL_CLOCK = 2  # as the value of timing/clocktype
# An older SCIP has no event for a better dual bound.
_NEW_BOUND = getattr(pyscipopt.SCIP_EVENTTYPE, "DUALBOUNDIMPROVED", pyscipopt.SCIP_EVENTTYPE.NODESOLVED)


class _BoundListener(pyscipopt.Eventhdlr):
    """Passes the dual bound on whenever it may have improved."""

    def __init__(self, on_bound: Callable[[float], None]) -> None:
        self._on_bound = on_bound

    def eventinit(self) -> None:
        self.model.catchEvent(_NEW_BOUND, self)

    def eventexec(self, event: object) -> None:
        pass_on_bound(self.model.getDualbound(), self._on_bound)


class Scip(MatrixInterface):
    def prepare(self, request: Request) -> None:
        self._scip = _create_scip(request)
        self._columns = [self._add_column(column) for column in self.matrix.columns()]
        for row in self.matrix.rows():
            self._add_row(row)

        self._scip.addObjoffset(self.matrix.objective_constant)
        if self.matrix.minimises:
            self._scip.setMinimize()
        else:
            self._scip.setMaximize()
        if request.warm_start:
            self._set_warm_start()
        if request.on_bound is not None:
            self._scip.includeEventhdlr(_BoundListener(request.on_bound), "bound", "passes the dual bound on")

    def run(self) -> None:
        self._scip.optimizeNogil()

    def stop(self) -> None:
        with suppress(Exception):  # it raises between two of its stages
            self._scip.interruptSolve()

    def reply(self) -> Reply:
        raw_status = self._scip.getStatus()
        status = _status(raw_status)
        if not may_have_solution(status):
            return Reply(status, raw_status)

        has_solution = self._scip.getNSols() > 0
        if has_solution:
            incumbent = self._scip.getBestSol()
            self.load([incumbent[column] for column in self._columns])
        bound = None
        if self.matrix.is_mip:
            bound = finite_bound(self._scip.getDualbound())
        return Reply(status, raw_status, loaded=has_solution, bound=bound)

    def _add_column(self, column: MatrixColumn) -> pyscipopt.Variable:
        kind = "CONTINUOUS"
        if column.is_integer:
            kind = "INTEGER"
        return self._scip.addVar(
            vtype=kind,
            lb=_none_if_infinite(column.lower),
            ub=_none_if_infinite(column.upper),
            obj=column.cost,
        )

    def _add_row(self, row: MatrixRow) -> None:
        lower = _none_if_infinite(row.lower)
        upper = _none_if_infinite(row.upper)
        if lower is None and upper is None:
            return
        entries = zip(row.column_numbers, row.coefficients, strict=True)
        body = pyscipopt.quicksum(coefficient * self._columns[j] for j, coefficient in entries)
        self._scip.addCons(pyscipopt.ExprCons(body, lower, upper))

    def _set_warm_start(self) -> None:
        warm_start = self._scip.createSol()
        for column, variable in zip(self._columns, self.matrix.variables, strict=True):
            warm_start[column] = variable.value
        self._scip.addSol(warm_start)


def _create_scip(request: Request) -> pyscipopt.Model:
    """Return an empty, silent model with the options and the time limit. It leaves Ctrl-C to Python."""
    parameters = {"misc/catchctrlc": False, **request.options}
    if request.time_limit is not None:
        parameters["limits/time"] = request.time_limit
        parameters["timing/clocktype"] = _WALL_CLOCK
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.setParams(parameters)
    return scip


def _status(raw_status: str) -> Status:
    if raw_status in _STATUSES:
        return _STATUSES[raw_status]
    if raw_status.endswith("limit"):  # on nodes, solutions, memory and so on
        return Status.FEASIBLE
    return Status.FAILED


def _none_if_infinite(bound: float) -> float | None:
    if math.isfinite(bound):
        return bound
    return None
