"""Magnifying the small objective of a MIP. Solvers prune by absolute tolerances, which would hide gains."""

import math
from collections.abc import Iterable
from dataclasses import replace

from pyomo.repn import generate_standard_repn

from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.objective import objective_of, replaced_objective
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.supported_components import is_mip

_SMALL_COEFFICIENT = 1e-2  # an objective with none below this is left alone
_LARGEST_MAGNIFIED_COEFFICIENT = 1e3  # beyond this, GLPK's relative tolerance would take over

# Parts of the names of the options that are stated in the objective's units, such as `mip_abs_gap`.
_OPTIONS_IN_OBJECTIVE_UNITS = ("abs", "allow", "cutoff", "inc", "obj", "stop", "limits/primal", "limits/dual")


def solve_magnified(session: Session, instance: Model) -> SolverRun:
    """Solve an instance, with its objective magnified if that is needed. The run is in the stated units."""
    if _depend_on_objective_units(session.user_options) or not is_mip(instance):
        return session.solve(instance)
    factor = _magnification(instance)
    if factor == 1:
        return session.solve(instance)

    with replaced_objective(instance, factor * objective_of(instance).expr):
        run = session.solve(instance)
    if run.objective is not None:
        run = replace(run, objective=run.objective / factor)
    if run.bound is not None:
        run = replace(run, bound=run.bound / factor)
    return run


def _depend_on_objective_units(option_names: Iterable[str]) -> bool:
    names = " ".join(option_names).lower()
    return any(part in names for part in _OPTIONS_IN_OBJECTIVE_UNITS)


def _magnification(instance: Model) -> float:
    """Return the factor that brings the smallest coefficient near 1, as far as the largest allows."""
    form = generate_standard_repn(objective_of(instance).expr, quadratic=False)
    sizes = [abs(float(coefficient)) for coefficient in form.linear_coefs if coefficient != 0]
    if not sizes or form.nonlinear_expr is not None or min(sizes) >= _SMALL_COEFFICIENT:
        return 1
    factor = min(1 / min(sizes), _LARGEST_MAGNIFIED_COEFFICIENT / max(sizes))
    if not 1 < factor < math.inf:
        return 1
    return 2.0 ** math.floor(math.log2(factor))  # a power of two rounds nothing
