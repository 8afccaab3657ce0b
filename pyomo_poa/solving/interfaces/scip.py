"""SCIP, through pyscipopt. It gives no duals."""

import math
from contextlib import suppress

import pyscipopt

from pyomo_poa.solving.interfaces.base import MatrixInterface, Reply, Request
from pyomo_poa.solving.settings import Status

_STATUSES = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "inforunbd": Status.INFEASIBLE_OR_UNBOUNDED,
    "userinterrupt": Status.FEASIBLE,
    "timelimit": Status.TIME_LIMIT,
}


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None


class Scip(MatrixInterface):
    def prepare(self, request: Request) -> None:
        matrix, scip = self.matrix, pyscipopt.Model()
        scip.hideOutput()
        limit = {} if request.seconds is None else {"limits/time": request.seconds, "timing/clocktype": 2}
        scip.setParams({"misc/catchctrlc": False, **request.options, **limit})
        columns = [
            scip.addVar(vtype="I" if integer else "C", lb=_finite(lower), ub=_finite(upper), obj=cost)
            for (lower, upper), integer, cost in zip(matrix.bounds, matrix.integer, matrix.costs, strict=True)
        ]
        for i, (lower, upper) in enumerate(zip(matrix.lower, matrix.upper, strict=True)):
            if math.isfinite(lower) or math.isfinite(upper):
                body = pyscipopt.quicksum(c * columns[at] for at, c in zip(*matrix.row(i), strict=True))
                scip.addCons(pyscipopt.ExprCons(body, _finite(lower), _finite(upper)))
        scip.addObjoffset(matrix.offset)
        (scip.setMinimize if matrix.minimise else scip.setMaximize)()
        if request.start:
            start = scip.createSol()
            for column, variable in zip(columns, matrix.variables, strict=True):
                start[column] = variable.value
            scip.addSol(start)
        self._scip, self._columns = scip, columns

    def run(self) -> None:
        self._scip.optimizeNogil()

    def stop(self) -> None:
        with suppress(Exception):  # between two of its stages
            self._scip.interruptSolve()

    def reply(self) -> Reply:
        scip, raw = self._scip, self._scip.getStatus()
        status = _STATUSES.get(raw, Status.FEASIBLE if raw.endswith("limit") else Status.FAILED)
        loaded = (status is Status.OPTIMAL or status.stopped) and scip.getNSols() > 0
        if loaded:
            best = scip.getBestSol()
            self.load([best[column] for column in self._columns])
        bound = scip.getDualbound() if loaded and any(self.matrix.integer) else math.inf
        return Reply(status, raw, loaded, bound if abs(bound) < 1e20 else None)
