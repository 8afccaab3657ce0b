"""The LP relaxation of a MIP on HiGHS. Only its duals are used, so a run need not finish, or be right."""

import numpy as np
from pyomo.common.collections import ComponentMap

from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Reply, Request
from pyomo_poa.solving.interfaces.highs import Highs
from pyomo_poa.solving.weak_duality import proved_bound

# The interior-point method is quick and accurate on a small model, but its duals are poor until it ends.
# Those of the first-order method PDLP are within a percent after a few thousand cheap iterations.
_INTERIOR_POINT_UP_TO = 30_000  # entries of the matrix
_COMMON_OPTIONS = {
    "presolve": "off",  # or an unfinished run leaves no duals
    "output_flag": False,  # PDLP prints past `log_to_console`
}
_INTERIOR_POINT_OPTIONS = {
    **_COMMON_OPTIONS,
    "solver": "ipm",
    "run_crossover": "off",
    "ipm_iteration_limit": 200,
}
_PDLP_OPTIONS = {**_COMMON_OPTIONS, "solver": "pdlp", "pdlp_iteration_limit": 10_000}


class HighsRelaxation(Highs):
    """Its reply has a bound that is proved from the duals, and loads nothing into the instance."""

    def __init__(self, instance: Model, ranges: ComponentMap) -> None:
        """Read the instance with no variable integer, and with the bounds in `ranges` for its own."""
        super().__init__(instance)
        matrix = self.matrix
        for column, variable in enumerate(matrix.variables):
            matrix.is_integer[column] = False
            if variable in ranges:
                lower, upper = ranges[variable]
                matrix.column_lower[column] = lower
                matrix.column_upper[column] = upper

    def request_for(self, seconds: float) -> Request:
        """Return the request with the method that suits the model's size and this time limit."""
        if len(self.matrix.coefficients) <= _INTERIOR_POINT_UP_TO or seconds < 1:
            return Request(options=_INTERIOR_POINT_OPTIONS, time_limit=seconds)
        # PDLP's clock counts whole seconds, so it could overrun any other limit.
        return Request(options=_PDLP_OPTIONS, time_limit=float(np.floor(seconds)))

    def reply(self) -> Reply:
        duals = np.array(self._highs.getSolution().row_dual, float)
        bound = None
        if len(duals) == len(self.matrix.constraints):  # a run that failed may leave none
            bound = proved_bound(self.matrix, duals)
        status, raw_status = self.status()
        return Reply(status, raw_status, bound=bound)
