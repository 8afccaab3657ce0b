"""The solvers that we know, and how each is asked for full accuracy."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.catalogue import silenced


@dataclass(frozen=True)
class Solver:
    name: str
    pyomo_name: str
    install: str = ""
    lp: Mapping[str, Any] = field(default_factory=dict)  # options that tighten the tolerances
    mip: Mapping[str, Any] = field(default_factory=dict)  # options that close the gap
    whole_seconds: bool = False  # in a time limit
    time_option: str = ""  # for an interface that ignores Pyomo's own time limit
    incremental: bool = False  # one solver object can take added rows, and keeps its basis

    def create(self) -> Any:
        """A new Pyomo solver object, or None if the solver is not installed."""
        with silenced():  # an unknown name logs a traceback
            try:
                solver = pyo.SolverFactory(self.pyomo_name)
                return solver if solver.available(exception_flag=False) else None
            except Exception:  # each interface fails in its own way
                return None


_HIGHS_LP = {
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "presolve": "off",  # it chains the rows forwards, which is unstable
    "simplex_scale_strategy": 0,  # the rows are scaled already
}

SOLVERS = {
    solver.name: solver
    for solver in (
        Solver(
            "highs",
            "highs",
            "pip install highspy",
            lp=_HIGHS_LP,
            mip={"mip_rel_gap": 0, "mip_abs_gap": 0},
            incremental=True,
        ),
        Solver(
            "glpk",
            "glpk",
            "apt install glpk-utils, or brew install glpk",
            mip={"mipgap": 0},
            whole_seconds=True,
        ),
        Solver(
            "cbc",
            "cbc",
            "apt install coinor-cbc, or brew install cbc",
            lp={"primalTolerance": 1e-9, "dualTolerance": 1e-9},
            mip={"ratioGap": 0, "increment": 0},
        ),
        Solver(
            "scip",
            "scip_direct",
            "pip install pyscipopt",
            # Bounds that SCIP propagates along the rows grow like factorials, and stall it.
            lp={"numerics/feastol": 1e-9, "presolving/maxrounds": 0, "propagating/maxroundsroot": 0},
            mip={"limits/gap": 0},
        ),
        Solver(
            "gurobi",
            "gurobi_direct",  # gurobi_direct_v2 would need SciPy
            "pip install gurobipy",
            lp={"FeasibilityTol": 1e-9, "OptimalityTol": 1e-9},
            mip={"MIPGap": 0},
            time_option="TimeLimit",
        ),
    )
}


def available() -> list[str]:
    return [name for name, solver in SOLVERS.items() if solver.create() is not None]


def lookup(name: str) -> Solver:
    """A row of the table, by our name or Pyomo's. Any other name is passed through to Pyomo."""
    for solver in SOLVERS.values():
        if name.lower() in (solver.name, solver.pyomo_name):
            return solver
    return Solver(name, name)


def missing(solver: Solver) -> Exception:
    """The error for a solver that cannot be created."""
    here = f"Available: {', '.join(['auto', 'native', *available()])}"
    if solver.install:
        return SolverError(f"the solver {solver.name} is not installed ({solver.install}). {here}")
    if solver.name in pyo.SolverFactory:
        return SolverError(f"Pyomo knows the solver {solver.name}, but it is not installed. {here}")
    return InputError(f"unknown solver {solver.name!r}: Pyomo finds no such interface or program. {here}")
