"""Units for the variables and rows. Solvers drop coefficients below 1e-9 and misread huge ones.

In a scaled model, a variable such as `f` is an expression, its unit times the variable `f_scaled`.
The units come from the native solution. They change the conditioning, never the optimum.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.expression import IndexedExpression
from pyomo.core.base.var import IndexedVar

from pyomo_poa.formulations.data import Model
from pyomo_poa.theory.native.certified import solve_certified
from pyomo_poa.theory.numbers import Array, floats
from pyomo_poa.theory.rows import Row

_LARGEST_COEFFICIENT = 1e6
_PLAIN_MU = 1e4  # within this factor of 1, mu keeps the unit 1, and the objective is mu itself


class Sizes(NamedTuple):
    mu: float
    lam: float
    f: Array  # of lambda f(j), by basis and load


def declare_sizes(model: Model) -> None:
    model.load_sizes = pyo.BuildAction(rule=_load_sizes)


def _load_sizes(m: Model) -> None:
    normal = m.normal
    m.sizes = Sizes(1.0, 1.0, np.ones_like(normal.w) if normal.f is None else np.abs(normal.f))
    if m.recipe.scaled:
        solved, proof, _ = solve_certified(m.recipe.program, normal)
        if not proof.degenerate:
            mu, lam = float(proof.mu), float(proof.lam)
            floor = min(mu, 1) * normal.w / np.arange(1, normal.n + 1)
            m.sizes = Sizes(mu, lam, np.maximum(lam * np.abs(floats(np.asarray(solved.f))), floor))


def mu_unit(m: Model) -> float:
    return 1.0 if 1 / _PLAIN_MU < m.sizes.mu < _PLAIN_MU else m.sizes.mu


def lam_unit(m: Model) -> float:
    return m.sizes.lam


def f_unit(m: Model, *index: int) -> float:
    k, j = m.recipe.unkey(index)
    return m.sizes.f.item(k - 1, j - 1)


def row_unit(m: Model, row: Row) -> float:
    """mu w(j), so that a solver's tolerance on the row is a relative one on mu, if no term gets too large."""
    k, a, x, b = row
    w, f, j, l = m.normal.w[k - 1], m.sizes.f[k - 1], a + x, b + x
    largest = max(w[l - 1] if l else 0, a * f[j - 1] if a else 0, b * f[j] if b else 0)
    return float(max(m.sizes.mu * w[j - 1] if j else w[l - 1], largest / _LARGEST_COEFFICIENT))


class _IgnoresData:
    """A problem file may hold a `param f` that a design ignores. Pyomo would hand it to the variable f."""

    def construct(self, data: Any = None) -> None:
        super().construct(None)  # type: ignore[misc]


class _Variable(_IgnoresData, IndexedVar):
    pass


class _Expression(_IgnoresData, IndexedExpression):
    pass


def declare_variable(model: Model, name: str, *index: Any, unit: Callable[..., float], within: Any) -> None:
    variable, expression = (_Variable, _Expression) if index else (pyo.Var, pyo.Expression)
    if model.recipe.scaled:
        model.add_component(f"{name}_scaled", variable(*index, within=within))
        model.add_component(name, expression(*index, rule=partial(_in_units, name, unit)))
    else:
        model.add_component(name, variable(*index, within=within))


def _in_units(name: str, unit: Callable[..., float], m: Model, *index: Any) -> Any:
    index = () if index == (None,) else index
    return unit(m, *index) * m.component(f"{name}_scaled")[index or None]


def variable(m: Model, name: str) -> Any:
    """The solver's own variable behind a name."""
    return m.component(f"{name}_scaled" if m.recipe.scaled else name)
