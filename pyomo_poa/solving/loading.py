"""The native solution as the values of an instance's variables."""

from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import SolutionStatus, SolverResults
from pyomo.repn import generate_standard_repn

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.catalogue import GAME_PROGRAMS
from pyomo_poa.formulations.data import Model
from pyomo_poa.formulations.scaling import variable
from pyomo_poa.solving.inspection import alteration
from pyomo_poa.theory.conditions import allows
from pyomo_poa.theory.native.certified import solve_certified
from pyomo_poa.theory.numbers import floats


def solve_natively(instance: Model, *, load: bool = True) -> SolverResults:
    """Solve one of our linear programs, unless it was altered, and report as a Pyomo solver does."""
    recipe = getattr(instance, "recipe", None)
    if recipe is None or recipe.program in GAME_PROGRAMS or not instance.is_constructed():
        raise InputError("poa_native solves only instances of pyomo_poa's linear programs")
    if (changed := alteration(instance)) is not None:
        raise InputError(f"poa_native refuses an altered instance ({changed} differs); use another solver")
    values = _values(instance)

    results = SolverResults()
    results.solver.name, results.solver.status = "poa_native", pyo.SolverStatus.ok
    results.solver.termination_condition = pyo.TerminationCondition.optimal
    solution, results._smap = results.solution.add(), SymbolMap()
    solution.status = SolutionStatus.optimal
    for target, value in values.items():
        results._smap.addSymbol(target, target.name)
        solution.variable[target.name] = {"Value": value}
    if load:
        instance.solutions.load_from(results)
        results.problem.lower_bound = results.problem.upper_bound = pyo.value(instance.objective)
        results.solution.clear()
    return results


def _values(m: Model) -> Any:
    recipe = m.recipe
    solved, proof, _ = solve_certified(recipe.program, m.normal)
    if proof.degenerate:
        raise SolverError(f"the program has no optimum: the PoA of this mechanism is {proof.poa}")
    if recipe.program == "design" and recipe.form == "reduced" and not allows("reduced", solved):
        raise InputError("the recurrence does not solve the reduced design of this basis; use another solver")

    stated: dict[str, dict[Any, Any]] = {}
    lam, f = float(proof.lam), floats(np.asarray(solved.f))
    if recipe.program == "primal":
        stated["theta"] = dict.fromkeys(m.ROWS, 0) | {recipe.key(*row): v for row, v in proof.theta.items()}
    else:
        stated["mu"] = {None: proof.mu}
    if recipe.program == "design":
        scale = lam if recipe.form == "full" else 1
        stated["f"] = {recipe.key(k, j): scale * f[k - 1, j - 1] for k in m.K for j in m.J}
    elif recipe.program == "constant-tolls":
        stated |= {
            "nu": {None: lam},
            "sigma": {k: lam * float(np.asarray(solved.tolls)[k - 1, 0]) for k in m.K},
        }
    elif recipe.program == "evaluate" and recipe.form == "full":
        stated["lam"] = {None: lam}

    values = pyo.ComponentMap()
    for name, entries in stated.items():
        for index, value in entries.items():
            unit = generate_standard_repn(m.component(name)[index]).linear_coefs[0]
            values[variable(m, name)[index]] = float(value) / unit
    return values
