"""The parameters that all the linear programs share, and their validated numbers.

A model comes in one of three layouts:

    basis       n, w[j], f[j]               one basis
    bases       n, m, w[k, j], f[k, j]      several bases
    latencies   n, m, t[k, j], toll[k, j]   a congestion game

`sense` is 1 for welfare and -1 for cost. Each basis is divided by its first value as it is loaded,
so no model depends on the scale of its data.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.param import IndexedParam

from pyomo_poa.errors import InputError
from pyomo_poa.theory import statement
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Sense

Model = Any  # a Pyomo model or instance
DESIGNS = ("design", "constant-tolls")
LAYOUTS = ("basis", "bases", "latencies")


@dataclass(frozen=True)
class Recipe:
    """Which model this is. Every instance keeps its recipe as `instance.recipe`."""

    program: str
    form: str = "full"
    layout: str = "basis"
    scaled: bool = False  # measure each variable in a unit near its optimal value

    def key(self, k: int, *index: int) -> Any:
        """The index of a component for basis k."""
        return (k, *index) if self.layout != "basis" else index if len(index) > 1 else index[0]

    def unkey(self, index: tuple[int, ...]) -> tuple[int, ...]:
        return (1, *index) if self.layout == "basis" else index


class Basis(IndexedParam):
    """A parameter whose values are divided by the value at load 1. `given` keeps the originals."""

    def construct(self, data: Any = None) -> None:
        if data and not self.is_constructed():
            self.given = dict(data)
            data = {index: self._share(index) for index in data}
        super().construct(data)

    def _share(self, index: Any) -> Any:
        value, first = self.given[index], self.given.get((index[0], 1) if isinstance(index, tuple) else 1)
        usable = isinstance(value, int | float) and isinstance(first, int | float) and first > 0
        return value / first if usable else value  # if not, `_load` names the fault


def skeleton(recipe: Recipe, *, evaluates: bool) -> Model:
    """A model with its data declared. Its instances get `problem` as given, and `normal`, as modelled."""
    model = pyo.AbstractModel(name=recipe.program.replace("-", "_"))
    model.recipe = recipe
    model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
    model.m = pyo.Param(within=pyo.PositiveIntegers, default=1, doc="the number of bases")
    model.sense = pyo.Param(within={1, -1}, default=-1 if recipe.layout == "latencies" else 1)
    model.J = pyo.RangeSet(model.n, doc="the loads")
    model.K = pyo.RangeSet(model.m, doc="the bases")
    if recipe.layout == "latencies":
        model.t = Basis(*loads_of(model), within=pyo.Any)
        model.toll = pyo.Param(*loads_of(model), within=pyo.Any)
    else:
        model.w = Basis(*loads_of(model), within=pyo.Any)
        if evaluates:
            model.f = pyo.Param(*loads_of(model), within=pyo.Any)
    model.load_problem = pyo.BuildAction(rule=_load_with_mechanism if evaluates else _load)
    return model


def loads_of(model: Model) -> tuple[Any, ...]:
    return (model.J,) if model.recipe.layout == "basis" else (model.K, model.J)


def _table(m: Model, name: str) -> list[list[Any]]:
    parameter = m.component(name)
    values = getattr(parameter, "given", None) or parameter.extract_values()
    try:
        return [[values[m.recipe.key(k, j)] for j in m.J] for k in m.K]
    except KeyError as missing:
        raise InputError(f"the data has no value of {name} at {missing}") from None


def _load(m: Model, mechanism: Any = None) -> None:
    if m.recipe.layout == "latencies":
        m.problem = statement.congestion_problem(_table(m, "t"), mechanism)
    else:
        m.problem = statement.make_problem(_table(m, "w"), mechanism, sense=Sense(pyo.value(m.sense)))
    if m.recipe.program in DESIGNS:
        m.problem = m.problem.without_mechanism()
    m.normal = normalised(m.problem)


def _load_with_mechanism(m: Model) -> None:
    if m.recipe.layout == "latencies":
        _load(m, _table(m, "toll") if len(m.toll) else None)
    else:
        _load(m, _table(m, "f"))


def normalised(problem: Problem) -> Problem:
    """Each basis divided by its w(1), each mechanism likewise, and then by the largest f(1)."""
    unit = problem.w[:, :1]
    f = None if problem.f is None else problem.f / unit
    return replace(
        problem,
        w=problem.w / unit,
        f=None if f is None else f / (np.abs(f[:, 0]).max() or 1),
        t=None if problem.t is None else problem.t / unit,
        tolls=None,
    )


def layout_of(problem: Problem) -> str:
    return "latencies" if problem.t is not None else "basis" if problem.bases == 1 else "bases"


def parameters(recipe: Recipe, problem: Problem) -> dict[str, Any]:
    """A problem as the data of `create_instance`."""

    def indexed(table: Array) -> dict[Any, float]:
        return {recipe.key(k + 1, j + 1): float(value) for (k, j), value in np.ndenumerate(table)}

    tables = (
        {"w": problem.w, "f": problem.f} if problem.t is None else {"t": problem.t, "toll": problem.tolls}
    )
    scalars = {"n": problem.n, "m": problem.bases, "sense": int(problem.sense)}
    return {name: {None: value} for name, value in scalars.items()} | {
        name: indexed(table) for name, table in tables.items() if table is not None
    }
