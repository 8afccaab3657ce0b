"""The solvers that we know, and how each is asked for full accuracy."""

import importlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.errors import InputError, PoaError, SolverError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving import logs
from pyomo_poa.solving.interfaces.base import Interface, SolverRefusal
from pyomo_poa.solving.interfaces.through_matrix import MatrixInterface
from pyomo_poa.solving.interfaces.through_pyomo import Quirks, ThroughPyomo, create_pyomo_solver
from pyomo_poa.solving.matrix import NotLinear
from pyomo_poa.solving.status import Status
from pyomo_poa.solving.supported_components import special_ordered_sets
from pyomo_poa.support.solver_names import proper_name


@dataclass(frozen=True, kw_only=True)
class Solver:
    """One solver: how to reach it, which options it gets from us, and what it can do."""

    name: str
    pyomo_name: str
    install: str = ""  # the command that installs it
    lp_options: Mapping[str, Any] = field(default_factory=dict)  # which tighten the tolerances
    mip_options: Mapping[str, Any] = field(default_factory=dict)  # which close the gap
    careful_options: Mapping[str, Any] = field(default_factory=dict)  # added for a MIP that turns on ties
    interface_name: str = ""  # of our class in interfaces/, if the solver runs in this process
    gives_duals: bool = True  # whether it gives those of an LP
    takes_sos: bool = True  # whether it takes an SOSConstraint
    quirks: Quirks = field(default_factory=Quirks)  # of Pyomo's interface to it

    def matrix_interface(self) -> type[MatrixInterface] | None:
        """Return our own interface, if we have one. This imports the solver's package."""
        if not self.interface_name:
            return None
        module = importlib.import_module(f"pyomo_poa.solving.interfaces.{self.interface_name.lower()}")
        return getattr(module, self.interface_name)

    def is_installed(self) -> bool:
        try:
            if self.matrix_interface() is not None:
                return True
        except ImportError:
            return False
        return create_pyomo_solver(self.pyomo_name) is not None

    def check_options(self, options: Mapping[str, Any]) -> None:
        """Raise an InputError for an option that the solver would ignore, as far as we can tell."""
        matrix_interface = self.matrix_interface()
        if matrix_interface is not None:
            matrix_interface.check_options(options)

    def open(self, instance: Model, *, is_mip: bool) -> Interface:
        """Return the interface for this instance: our own if the model is linear, and otherwise Pyomo's."""
        special_set = next(special_ordered_sets(instance), None)
        if special_set is not None and not self.takes_sos:
            raise SolverRefusal(
                f"{proper_name(self.name)} failed: it cannot take the SOSConstraint {special_set.name!r}; "
                "use SCIP or Gurobi, or state it with binary variables"
            )
        matrix_interface = self.matrix_interface()
        if matrix_interface is not None:
            with suppress(NotLinear):
                return matrix_interface(instance)
        return ThroughPyomo(instance, self.pyomo_name, is_mip=is_mip, quirks=self.quirks)


_HIGHS = Solver(
    name="highs",
    pyomo_name="highs",
    install="pip install highspy",
    lp_options={
        "primal_feasibility_tolerance": 1e-9,
        "dual_feasibility_tolerance": 1e-9,
        "presolve": "off",  # it chains the rows forwards, which is unstable
        "simplex_scale_strategy": 0,  # the rows are scaled already
    },
    mip_options={"mip_rel_gap": 0, "mip_abs_gap": 0},
    interface_name="Highs",
    takes_sos=False,
)
_GLPK = Solver(
    name="glpk",
    pyomo_name="glpk",
    install="apt install glpk-utils, or brew install glpk",
    mip_options={"mipgap": 0},
    takes_sos=False,
    quirks=Quirks(
        whole_seconds=True,
        statuses_in_log={  # the first that occurs counts
            "NO PRIMAL FEASIBLE": Status.INFEASIBLE,
            "NO INTEGER FEASIBLE": Status.INFEASIBLE,
            "NO FEASIBLE": Status.INFEASIBLE,
            "LP HAS UNBOUNDED": Status.UNBOUNDED,
            "HAS UNBOUNDED": Status.INFEASIBLE_OR_UNBOUNDED,
            "NO DUAL FEASIBLE": Status.INFEASIBLE_OR_UNBOUNDED,
            "TIME LIMIT EXCEEDED": Status.TIME_LIMIT,
        },
        bound_in_log=logs.glpk_bound,
        stopped_bound_in_log=logs.glpk_stopped_bound,
        suffixes=("dual", "rc"),
    ),
)
_CBC = Solver(
    name="cbc",
    pyomo_name="cbc",
    install="apt install coinor-cbc, or brew install cbc",
    lp_options={"primalTolerance": 1e-9, "dualTolerance": 1e-9},
    mip_options={"ratioGap": 0, "increment": 0},
    careful_options={"preprocess": "off"},
    quirks=Quirks(
        statuses_in_log={"infeasible or unbounded": Status.INFEASIBLE_OR_UNBOUNDED},
        bound_in_log=logs.cbc_bound,
        stopped_bound_in_log=logs.cbc_stopped_bound,
        suffixes=("dual", "rc"),
    ),
)
_SCIP = Solver(
    name="scip",
    pyomo_name="scip_direct",
    install="pip install pyscipopt",
    # Bounds that SCIP propagates along the rows grow like factorials, and stall it.
    lp_options={"numerics/feastol": 1e-9, "presolving/maxrounds": 0, "propagating/maxroundsroot": 0},
    mip_options={"limits/gap": 0},
    careful_options={"presolving/maxrounds": 0},
    interface_name="Scip",
    gives_duals=False,
    quirks=Quirks(suffixes=()),
)
_GUROBI = Solver(
    name="gurobi",
    pyomo_name="gurobi_direct",  # gurobi_direct_v2 would need SciPy
    install="pip install gurobipy",
    lp_options={"FeasibilityTol": 1e-9, "OptimalityTol": 1e-9},
    mip_options={"MIPGap": 0},
    interface_name="Gurobi",
)
SOLVERS = {solver.name: solver for solver in (_HIGHS, _GLPK, _CBC, _SCIP, _GUROBI)}


def installed_solvers() -> list[str]:
    """Return the names of the solvers in the table that can be used here."""
    return [name for name, solver in SOLVERS.items() if solver.is_installed()]


def find_solver(name: str) -> Solver:
    """Return a row of the table, by our name or Pyomo's. Any other name is passed through to Pyomo."""
    for solver in SOLVERS.values():
        if name.lower() in (solver.name, solver.pyomo_name):
            return solver
    return Solver(name=name, pyomo_name=name, gives_duals=False)


def missing_solver_error(solver: Solver) -> PoaError:
    """Return the error for a solver that cannot be created."""
    available_names = ["auto", "native", *installed_solvers()]
    hint = f"Available: {', '.join(available_names)}"
    if solver.install:
        return SolverError(f"{proper_name(solver.name)} is not installed ({solver.install}). {hint}")
    if solver.name in pyo.SolverFactory:
        return SolverError(f"Pyomo knows the solver {solver.name}, but it is not installed. {hint}")
    return InputError(f"unknown solver {solver.name!r}: Pyomo finds no such interface or program. {hint}")
