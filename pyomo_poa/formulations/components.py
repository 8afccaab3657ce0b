"""The few Pyomo components and rules that the linear programs in models/ are written with."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.param import IndexedParam
from pyomo.core.base.var import IndexedVar

from pyomo_poa.errors import InputError
from pyomo_poa.formulations import problem_data
from pyomo_poa.formulations.origin import Expr, Index, LinearOrigin, Model, ProgramKey, origin_of, set_origin
from pyomo_poa.formulations.programs import linear_program
from pyomo_poa.problems.making import make_problem
from pyomo_poa.problems.parsed_input import ParsedInput, parse_inputs
from pyomo_poa.support import limits
from pyomo_poa.theory import one_round_rows, rows
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM, find_concept
from pyomo_poa.theory.problem import Problem


class _ByLoad(IndexedParam):
    def __init__(self, *index: Any, **keywords: Any) -> None:
        super().__init__(*index, within=pyo.Any, **keywords)

    def overwrite(self, values: dict[Any, float]) -> None:
        self._data = values


class Basis(_ByLoad):
    """A Param for w, or for a latency t. `check_data` divides each basis by its value at load 1."""


class Payoff(_ByLoad):
    """A Param for a given f, or for a toll. `check_data` brings it to the scale of its basis."""


class Mechanism(IndexedVar):
    """The Var f of a design. A data file may hold a `param f` too, which is ignored."""

    def construct(self, data: Any = None) -> None:
        super().construct(None)


class DataCheck(pyo.BuildAction):
    """A BuildAction whose rule takes a program_key too. Unlike one with a closure, it can be pickled."""

    def __init__(self, check: Callable[[ProgramKey, Model], None], program_key: ProgramKey) -> None:
        super().__init__(rule=check)
        self._rule = partial(check, program_key)

    def construct(self, data: Any = None) -> None:
        """Its data, if any, is an Origin: a problem or a game that is validated already."""
        if data is not None:
            set_origin(self.parent_block(), data[None])
        super().construct()


def padded(values: Any, *k: int) -> Callable[[int], Expr]:
    """A Param or Var as a function of the load, for basis k if there are several. It is 0 outside 1..n."""

    def at(j: int) -> Expr:
        index = (*k, j) if k else j
        return values[index] if index in values else 0  # noqa: SIM401  (a Param has no `get`)

    return at


def index_set(m: Model) -> Iterator[Index]:
    """I_R: its 2 n^2 + 1 triples (a, x, b)."""
    return rows.index_set(len(m.J))


def stacked_index_set(m: Model) -> Iterator[Index]:
    """I_R for each basis: (k, a, x, b)."""
    return ((k, *triple) for k in m.K for triple in index_set(m))


def reduced_set(m: Model) -> Iterator[Index]:
    """For each 1 <= l <= j <= n, the triple with a + x = j, b + x = l and the least x."""
    return rows.reduced_set(len(m.J))


def resource_types(m: Model) -> Iterator[str]:
    """The 4^n - 1 types of a resource in one round: words of n letters out of A, O, B and N."""
    limits.require(
        4 ** len(m.J), limits.MODEL_ROWS, "the number of rows", "use `evaluate`, which generates them"
    )
    return one_round_rows.all_types(len(m.J))


def by_sense(m: Model) -> Any:
    """Minimise for welfare, and maximise for cost."""
    return pyo.minimize if m.sense > 0 else pyo.maximize


def against_sense(m: Model) -> Any:
    """Maximise for welfare, and minimise for cost."""
    return pyo.maximize if m.sense > 0 else pyo.minimize


def check_data(
    program: str, form: str = "full", layout: str = "basis", concept: str = EQUILIBRIUM.name
) -> pyo.BuildAction:
    """Validates and normalises the Params declared so far, and marks the instance as one of this program."""
    return DataCheck(_check_data, ProgramKey(program, form, layout, find_concept(concept)))


def _check_data(program_key: ProgramKey, m: Model) -> None:
    program, origin = linear_program(program_key), origin_of(m)
    if not isinstance(origin, LinearOrigin):  # the data came through Pyomo, not from a validated problem
        problem = program.accept(_read(m, program_key, program.designs))
        set_origin(m, origin := LinearOrigin(program_key, problem, problem_data.normalised(problem)))
    for name, values in problem_data.tables(origin, origin.normal).items():
        m.component(name).overwrite(values)


def _read(m: Model, program_key: ProgramKey, designs: bool) -> Problem:
    kind = "t" if program_key.layout == "latencies" else "c" if pyo.value(getattr(m, "sense", 1)) < 0 else "w"

    def table(name: str) -> ParsedInput:
        values = m.component(name).extract_values()
        try:
            if program_key.layout == "basis":
                return parse_inputs([[values[j] for j in m.J]], kind if name == "w" else name)
            return parse_inputs([[values[k, j] for j in m.J] for k in m.K], kind if name == "w" else name)
        except KeyError as missing:
            raise InputError(f"the data has no value of {name} at {missing}") from None

    concept = linear_program(program_key).concept
    arguments = {name: pyo.value(getattr(m, name)) for name in concept.arguments if hasattr(m, name)}
    behaviour = Behaviour.of(concept.name, **arguments)
    if program_key.layout == "latencies":
        return make_problem(
            table("t"), None if designs or not len(m.toll) else table("toll"), kind="t", behaviour=behaviour
        )
    return make_problem(table("w"), None if designs else table("f"), kind=kind, behaviour=behaviour)
