"""The origin of one of our instances: which program it is, and the problem or game that it was built from.

The origin sits in one private attribute of the instance, so a user's components can have any name.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from pyomo_poa.formulations.layouts import ONE_BASIS, Layout, find_layout
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.theory.concepts import EQUILIBRIUM, Concept
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem

Model = Any  # a Pyomo model or instance
Expr = Any  # a Pyomo expression, or a number
Index = tuple[int, ...]
ComponentIndex = Any  # of a Pyomo component: None, a number, a word, or a tuple of numbers

_ATTRIBUTE = "_pyomo_poa"


class ProgramKey(NamedTuple):
    """The names that pick one file in models/."""

    program: str
    form: str = "full"
    layout: str = ONE_BASIS.name
    concept: Concept = EQUILIBRIUM  # whose own version of the program is meant


class Magnitudes(NamedTuple):
    """About how large the optimal values of a linear program are. They give a scaled instance its units."""

    mu: float
    lam: float
    f: Array  # of lambda f(j), by basis and load


@dataclass(frozen=True, eq=False)
class LinearOrigin:
    """The origin of an instance of a program for the PoA."""

    program_key: ProgramKey
    problem: Problem  # as it was stated
    normalised: Problem  # as the Params hold it, with every w(1) = 1
    lazy: bool = False  # whether ROWS holds only some of the rows
    magnitudes: Magnitudes | None = None  # None unless the instance is scaled

    @cached_property
    def layout(self) -> Layout:
        return find_layout(self.program_key.layout)

    def index_for(self, k: int, *index: int) -> ComponentIndex:
        """Return the Pyomo index of a load or a triple of basis k. A model of one basis leaves k out."""
        if self.layout.has_basis_index:
            return (k, *index)
        if len(index) == 1:
            return index[0]
        return index

    def with_basis(self, row_index: Index) -> Index:
        """Return the Pyomo index of a row as (k, a, x, b), also in a model of one basis."""
        if self.layout.has_basis_index:
            return row_index
        return (1, *row_index)


@dataclass(frozen=True, eq=False)
class GameOrigin:
    """The origin of an instance of a program for a concrete game."""

    program_key: ProgramKey
    compiled_game: CompiledGame
    unit: float  # the objective is the welfare or cost divided by this
    cap: float  # the most that one resource may add to the objective
    unbuilt_data: dict[str, Any] = field(default_factory=dict)  # by name, until the component is built


Origin = LinearOrigin | GameOrigin


def origin_of(block: Model) -> Origin | None:
    """Return the origin of a block, or None if the block is not one of our instances."""
    return vars(block).get(_ATTRIBUTE)


def set_origin(instance: Model, origin: Origin) -> None:
    setattr(instance, _ATTRIBUTE, origin)


def linear_origin(instance: Model) -> LinearOrigin:
    """Return the origin of an instance that is known to be of a program for the PoA."""
    return vars(instance)[_ATTRIBUTE]


def game_origin(instance: Model) -> GameOrigin:
    """Return the origin of an instance that is known to be of a program for a game."""
    return vars(instance)[_ATTRIBUTE]


def lazy_blocks(model: Model) -> list[Model]:
    """Return our instances that lack rows: the model itself, or any inside it."""
    blocks = []
    for block in model.block_data_objects(active=True):
        origin = origin_of(block)
        if isinstance(origin, LinearOrigin) and origin.lazy:
            blocks.append(block)
    return blocks
