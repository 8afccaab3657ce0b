"""What the variables of each linear program mean. Imports no Pyomo.

That is all that row generation, scaling, the native solver and the check need to know of a model.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Expr, LinearOrigin, Model, Sizes, linear_origin
from pyomo_poa.formulations.problem_data import indexed, mechanism_unit
from pyomo_poa.native.design import with_tolls
from pyomo_poa.theory import one_round_rows
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.numbers import Array, as_floats
from pyomo_poa.theory.problem import Problem

Units = dict[str, Callable[[Any], float]]  # by the name of a variable or constraint, the unit at an index
Point = dict[str, dict[Any, float]]  # likewise the values, and the duals: of an inequality, their size

_LARGEST_COEFFICIENT = 1e6
_PLAIN_MU = 1e4  # within this factor of 1, mu keeps the unit 1, and the objective is mu itself
_REWARD = 1e-3


def objective_unit(origin: LinearOrigin) -> float:
    mu = origin.sizes.mu if origin.sizes else 1.0
    return 1.0 if 1 / _PLAIN_MU < mu < _PLAIN_MU else mu


def _lam(solved: Solution) -> float:
    """lambda, for the normalised problem."""
    return float(solved.certificate.lam * mechanism_unit(solved.problem))


def _utilities(solved: Solution) -> Array:
    """lambda f(j), for the normalised problem."""
    return as_floats(solved.certificate.lam * solved.problem.f / solved.problem.w[:, :1])


def _weights(origin: LinearOrigin, solved: Solution) -> dict[Any, float]:
    """theta for the normalised problem, such that the equilibrium has a welfare of 1."""
    w, theta = solved.problem.w, solved.certificate.theta
    total = sum(weight * w[k - 1, a + x - 1] for (k, a, x, _), weight in theta.items() if a + x)
    return {origin.key(*row): float(weight * w[row[0] - 1, 0] / total) for row, weight in theta.items()}


def _row_unit(origin: LinearOrigin, sizes: Sizes, key: Any) -> float:
    """mu w(j), so that a solver's tolerance on the row is a relative one on mu, if no term gets too large."""
    k, a, x, b = origin.unkey(key)
    w, f, j, l = origin.normal.w[k - 1], sizes.f[k - 1], a + x, b + x
    largest = max(w[l - 1] if l else 0, a * f[j - 1] if a else 0, b * f[j] if b else 0)
    return float(max(sizes.mu * w[j - 1] if j else w[l - 1], largest / _LARGEST_COEFFICIENT))


class Variables:
    """Those of a program in mu alone, with lambda = 1. The others add to this."""

    names: tuple[str, ...] = ("mu",)

    def utilities(self, m: Model) -> Array:
        """What stands for lambda f(j) in the rows, at the loaded values. One basis a row."""
        return np.asarray(linear_origin(m).normal.f)

    def designed(self, m: Model) -> Problem:
        """The problem under the mechanism that the loaded values stand for."""
        return linear_origin(m).problem

    def reward(self, m: Model) -> Expr | None:
        """A slight preference among the optima, for a program whose optimum is far from unique."""
        return None

    def sizes(self, origin: LinearOrigin, solved: Solution | None) -> Sizes:
        """From the native solution. Sizes change the conditioning of a model, never its optimum."""
        normal = origin.normal
        if solved is None or solved.certificate.degenerate:
            return Sizes(1.0, 1.0, np.ones_like(normal.w) if normal.f is None else np.abs(normal.f))
        mu = float(solved.certificate.mu)
        floor = min(mu, 1) * normal.w / np.arange(1, normal.n + 1)
        return Sizes(mu, _lam(solved), np.maximum(np.abs(_utilities(solved)), floor))

    def units(self, origin: LinearOrigin, sizes: Sizes) -> Units:
        return {"mu": lambda _: objective_unit(origin), "row": partial(_row_unit, origin, sizes)}

    def point(self, origin: LinearOrigin, solved: Solution) -> Point:
        return {"mu": {None: float(solved.certificate.mu)}}


class Evaluation(Variables):
    names = ("mu", "lam")

    def utilities(self, m: Model) -> Array:
        return m.lam() * super().utilities(m)

    def units(self, origin: LinearOrigin, sizes: Sizes) -> Units:
        return super().units(origin, sizes) | {"lam": lambda _: sizes.lam}

    def point(self, origin: LinearOrigin, solved: Solution) -> Point:
        return super().point(origin, solved) | {"lam": {None: _lam(solved)}, "row": _weights(origin, solved)}


class Design(Variables):
    names = ("mu", "f")

    def utilities(self, m: Model) -> Array:
        return np.reshape([f() for f in m.f.values()], (-1, len(m.J)))

    def designed(self, m: Model) -> Problem:
        problem, f = linear_origin(m).problem, self.utilities(m)
        if problem.behaviour.epsilon > 0:
            f = np.maximum(f, 0)  # a solver keeps to f >= 0 only within its tolerance
        if problem.t is not None:
            scale = _positive(np.min(f / linear_origin(m).normal.t))  # the least with no negative toll
            return with_tolls(problem, f * problem.w[:, :1] / scale - problem.t)
        return replace(problem, f=f if problem.bases == 1 else f * problem.w[:, :1])

    def reward(self, m: Model) -> Expr:
        origin = linear_origin(m)
        w, sizes = origin.normal.w, origin.sizes
        size = sizes.f / sizes.mu if sizes else w / np.arange(1, origin.normal.n + 1)
        shares = indexed(origin, origin.normal.sense * _REWARD / (w.size * objective_unit(origin) * size))
        return sum(share * m.f[key] for key, share in shares.items())

    def units(self, origin: LinearOrigin, sizes: Sizes) -> Units:
        return super().units(origin, sizes) | {"f": indexed(origin, sizes.f).__getitem__}

    def point(self, origin: LinearOrigin, solved: Solution) -> Point:
        own = {"f": indexed(origin, _utilities(solved)), "row": _weights(origin, solved)}
        return super().point(origin, solved) | own


class UnitDesign(Design):
    """A design with f(1) = 1, whose rows are not those of the proof."""

    def point(self, origin: LinearOrigin, solved: Solution) -> Point:
        f = _utilities(solved)
        return Variables.point(self, origin, solved) | {"f": indexed(origin, f / f[0, 0])}


class ConstantTolls(Variables):
    names = ("mu", "nu", "sigma")

    def utilities(self, m: Model) -> Array:
        return m.nu() * linear_origin(m).normal.t + np.array([[m.sigma[k]()] for k in m.K])

    def designed(self, m: Model) -> Problem:
        problem, sigma = linear_origin(m).problem, np.array([[m.sigma[k]()] * len(m.J) for k in m.K])
        return with_tolls(problem, sigma * problem.w[:, :1] / _positive(m.nu()))

    def units(self, origin: LinearOrigin, sizes: Sizes) -> Units:
        own: Units = {"nu": lambda _: sizes.lam, "sigma": lambda k: sizes.f.item(k - 1, 0)}
        return super().units(origin, sizes) | own

    def point(self, origin: LinearOrigin, solved: Solution) -> Point:
        nu, tolls = _lam(solved), as_floats(np.asarray(solved.problem.tolls)[:, 0] / solved.problem.w[:, 0])
        own: Point = {
            "nu": {None: nu},
            "sigma": dict(enumerate(nu * tolls, 1)),
            "row": _weights(origin, solved),
        }
        return super().point(origin, solved) | own


class Primal(Variables):
    names = ("mu", "theta")

    def units(self, origin: LinearOrigin, sizes: Sizes) -> Units:
        return {
            "theta": lambda key: sizes.mu / _row_unit(origin, sizes, key),
            "no_deviation": lambda _: sizes.mu / sizes.lam,
        }

    def point(self, origin: LinearOrigin, solved: Solution) -> Point:
        return {
            "theta": _weights(origin, solved),
            "unit_equilibrium": {None: float(solved.certificate.mu)},
            "no_deviation": {None: _lam(solved)},
        }


class OneRoundEvaluation(Variables):
    names = ("mu", "lam")

    def utilities(self, m: Model) -> Array:
        """Each agent's lambda."""
        return np.array([lam() for lam in m.lam.values()])

    def sizes(self, origin: LinearOrigin, solved: Solution | None) -> Sizes:
        if solved is None or solved.certificate.degenerate:
            return super().sizes(origin, None)
        lam = max(solved.certificate.lam) * mechanism_unit(solved.problem)
        return Sizes(float(solved.certificate.mu), float(lam), origin.normal.w)

    def units(self, origin: LinearOrigin, sizes: Sizes) -> Units:
        def row(kind: str) -> float:
            takers, holders = one_round_rows.loads(kind)
            return float(origin.normal.w[0, (takers or holders) - 1] * (sizes.mu if takers else 1))

        return {"mu": lambda _: objective_unit(origin), "lam": lambda _: sizes.lam, "row": row}

    def point(self, origin: LinearOrigin, solved: Solution) -> Point:
        proof, problem = solved.certificate, solved.problem
        lam = dict(enumerate(as_floats(np.multiply(proof.lam, mechanism_unit(problem))).tolist(), 1))
        weights = {kind: float(weight * problem.w[0, 0]) for (kind,), weight in proof.theta.items()}
        return super().point(origin, solved) | {"lam": lam, "row": weights}


class OneRoundDesign(Variables):
    names = ("mu", "f")

    def utilities(self, m: Model) -> Array:
        return np.array([[f() for f in m.f.values()]])

    def designed(self, m: Model) -> Problem:
        f = np.maximum(self.utilities(m), 0)
        return replace(linear_origin(m).problem, f=f / (f[0, 0] or 1))

    def units(self, origin: LinearOrigin, sizes: Sizes) -> Units:
        return {}


def _positive(scale: float) -> float:
    if scale <= 0:
        raise InputError("the constraints leave no finite tolls")
    return scale
