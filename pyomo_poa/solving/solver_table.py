"""The solvers that we know, and how each is asked for full accuracy."""

import importlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving import logs
from pyomo_poa.solving.interfaces import through_pyomo
from pyomo_poa.solving.interfaces.base import Interface, SolverRefusal
from pyomo_poa.solving.interfaces.through_pyomo import Quirks
from pyomo_poa.solving.matrix import NotLinear
from pyomo_poa.solving.settings import Status
from pyomo_poa.solving.supported_components import special_ordered_sets


@dataclass(frozen=True)
class Solver:
    name: str
    pyomo_name: str
    install: str = ""
    lp: Mapping[str, Any] = field(default_factory=dict)  # options that tighten the tolerances
    mip: Mapping[str, Any] = field(default_factory=dict)  # options that close the gap
    careful: Mapping[str, Any] = field(default_factory=dict)  # and for a MIP that turns on ties
    interface: str = ""  # our own, in interfaces/, if the solver runs in this process
    duals: bool = True  # whether it gives those of an LP
    takes_sos: bool = True  # whether it takes an SOSConstraint
    quirks: Quirks = field(default_factory=Quirks)

    def _own(self) -> Any:
        module = importlib.import_module(f"pyomo_poa.solving.interfaces.{self.interface.lower()}")
        return getattr(module, self.interface)

    def installed(self) -> bool:
        with suppress(ImportError):
            return (self._own() if self.interface else through_pyomo.create(self.pyomo_name)) is not None
        return False

    def check_options(self, options: Mapping[str, Any]) -> None:
        if self.interface and hasattr(self._own(), "check_options"):
            self._own().check_options(options)

    def open(self, instance: Model, mip: bool) -> Interface:
        special_set = next(special_ordered_sets(instance), None)
        if special_set is not None and not self.takes_sos:
            raise SolverRefusal(
                f"{self.name} failed: it cannot take the SOSConstraint {special_set.name!r}; "
                "use scip or gurobi, or state it with binary variables"
            )
        if self.interface:
            with suppress(NotLinear):
                return self._own()(instance)
        return through_pyomo.ThroughPyomo(instance, self.pyomo_name, mip, self.quirks)


_GLPK_LOG = {
    "NO PRIMAL FEASIBLE": Status.INFEASIBLE,
    "NO INTEGER FEASIBLE": Status.INFEASIBLE,
    "NO FEASIBLE": Status.INFEASIBLE,
    "LP HAS UNBOUNDED": Status.UNBOUNDED,
    "HAS UNBOUNDED": Status.INFEASIBLE_OR_UNBOUNDED,
    "NO DUAL FEASIBLE": Status.INFEASIBLE_OR_UNBOUNDED,
    "TIME LIMIT EXCEEDED": Status.TIME_LIMIT,
}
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
            interface="Highs",
            takes_sos=False,
        ),
        Solver(
            "glpk",
            "glpk",
            "apt install glpk-utils, or brew install glpk",
            mip={"mipgap": 0},
            takes_sos=False,
            quirks=Quirks(
                whole_seconds=True,
                statuses_in_log=_GLPK_LOG,
                bound_in_log=logs.glpk_bound,
                suffixes=("dual", "rc"),
            ),
        ),
        Solver(
            "cbc",
            "cbc",
            "apt install coinor-cbc, or brew install cbc",
            lp={"primalTolerance": 1e-9, "dualTolerance": 1e-9},
            mip={"ratioGap": 0, "increment": 0},
            careful={"preprocess": "off"},
            quirks=Quirks(
                statuses_in_log={"infeasible or unbounded": Status.INFEASIBLE_OR_UNBOUNDED},
                bound_in_log=logs.cbc_bound,
                suffixes=("dual", "rc"),
            ),
        ),
        Solver(
            "scip",
            "scip_direct",
            "pip install pyscipopt",
            # Bounds that SCIP propagates along the rows grow like factorials, and stall it.
            lp={"numerics/feastol": 1e-9, "presolving/maxrounds": 0, "propagating/maxroundsroot": 0},
            mip={"limits/gap": 0},
            careful={"presolving/maxrounds": 0},
            interface="Scip",
            duals=False,
            quirks=Quirks(suffixes=()),
        ),
        Solver(
            "gurobi",
            "gurobi_direct",  # gurobi_direct_v2 would need SciPy
            "pip install gurobipy",
            lp={"FeasibilityTol": 1e-9, "OptimalityTol": 1e-9},
            mip={"MIPGap": 0},
            interface="Gurobi",
        ),
    )
}


def installed_solvers() -> list[str]:
    return [name for name, solver in SOLVERS.items() if solver.installed()]


def find_solver(name: str) -> Solver:
    """A row of the table, by our name or Pyomo's. Any other name is passed through to Pyomo."""
    for solver in SOLVERS.values():
        if name.lower() in (solver.name, solver.pyomo_name):
            return solver
    return Solver(name, name, duals=False)


def missing_solver_error(solver: Solver) -> Exception:
    """The error for a solver that cannot be created."""
    here = f"Available: {', '.join(['auto', 'native', *installed_solvers()])}"
    if solver.install:
        return SolverError(f"the solver {solver.name} is not installed ({solver.install}). {here}")
    if solver.name in pyo.SolverFactory:
        return SolverError(f"Pyomo knows the solver {solver.name}, but it is not installed. {here}")
    return InputError(f"unknown solver {solver.name!r}: Pyomo finds no such interface or program. {here}")
