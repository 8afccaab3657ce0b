"""The few Pyomo components and rules that the linear programs in models/ are written with."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.param import IndexedParam
from pyomo.core.base.var import IndexedVar

from pyomo_poa.formulations.origin import ComponentIndex, Expr, Index, Model, ProgramKey, set_origin
from pyomo_poa.support import limits
from pyomo_poa.theory import one_round_rows, rows


class _ParamByLoad(IndexedParam):
    """A Param that takes any values, and leaves their validation to `check_data`."""

    def __init__(self, *index: Any, **keywords: Any) -> None:
        super().__init__(*index, within=pyo.Any, **keywords)

    def overwrite(self, values: dict[ComponentIndex, float]) -> None:
        """Replace all values. Pyomo has no public way to do so in a Param that is not mutable."""
        self._data = values


class Basis(_ParamByLoad):
    """A Param for w, or for a latency t. `check_data` divides each basis by its value at load 1."""


class Payoff(_ParamByLoad):
    """A Param for a given f, or for a toll. `check_data` brings it to the scale of its basis."""


class Mechanism(IndexedVar):
    """The Var f of a design. A data file may hold a `param f` too, which is ignored."""

    def construct(self, data: Any = None) -> None:
        super().construct(None)


class DataCheck(pyo.BuildAction):
    """A BuildAction whose rule takes a ProgramKey too. Unlike one with a closure, it can be pickled."""

    def __init__(self, check: Callable[[ProgramKey, Model], None], program_key: ProgramKey) -> None:
        super().__init__(rule=check)
        self._rule = partial(check, program_key)

    def construct(self, data: Any = None) -> None:
        """Run the check. The data, if any, is an Origin: a problem or a game that is validated already."""
        if data is not None:
            set_origin(self.parent_block(), data[None])
        super().construct()


def padded(values: Any, *k: int) -> Callable[[int], Expr]:
    """Return a Param or Var as a function of the load that is 0 outside 1..n.

    In a model of several bases, give the basis k too.
    """

    def value_at_load(j: int) -> Expr:
        index: ComponentIndex = j
        if k:
            index = (*k, j)
        if index in values:
            return values[index]
        return 0

    return value_at_load


def index_set(m: Model) -> Iterator[Index]:
    """Yield I_R: its 2 n^2 + 1 triples (a, x, b)."""
    return rows.index_set(len(m.J))


def stacked_index_set(m: Model) -> Iterator[Index]:
    """Yield I_R for each basis k, as (k, a, x, b)."""
    for k in m.K:
        for a, x, b in index_set(m):
            yield k, a, x, b


def reduced_set(m: Model) -> Iterator[Index]:
    """Yield, for each 1 <= l <= j <= n, the triple with a + x = j, b + x = l and the least x."""
    return rows.reduced_set(len(m.J))


def resource_types(m: Model) -> Iterator[str]:
    """Yield the 4^n - 1 types of a resource in one round: words of n letters out of A, O, B and N."""
    n = len(m.J)
    advice = 'use `evaluate` with `concept="one-round"`, which adds rows only as they are needed'
    limits.require(4**n, limits.MODEL_ROWS, "the number of rows", advice)
    return one_round_rows.all_types(n)


def by_sense(m: Model) -> Any:
    """Return the direction of an objective that is minimised for welfare, and maximised for cost."""
    if m.sense > 0:
        return pyo.minimize
    return pyo.maximize


def against_sense(m: Model) -> Any:
    """Return the direction of an objective that is maximised for welfare, and minimised for cost."""
    if m.sense > 0:
        return pyo.maximize
    return pyo.minimize
