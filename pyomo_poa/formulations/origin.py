"""All that we know about one of our instances. It sits in one private attribute, beside any user's names."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.theory.concepts import EQUILIBRIUM, Concept
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem

Model = Any  # a Pyomo model or instance
Expr = Any  # a Pyomo expression, or a number
Index = tuple[int, ...]

_ATTRIBUTE = "_pyomo_poa"


class ProgramKey(NamedTuple):
    """Which model file this is. The layouts of the data are:

    basis       n, sense, w[j], f[j]
    bases       n, m, sense, w[k, j], f[k, j]
    latencies   n, m, t[k, j], toll[k, j]
    """

    program: str
    form: str = "full"
    layout: str = "basis"
    concept: Concept = EQUILIBRIUM  # whose own version of the program is meant


class Sizes(NamedTuple):
    """About how large the optimal values are."""

    mu: float
    lam: float
    f: Array  # of lambda f(j), by basis and load


@dataclass(frozen=True, eq=False)
class LinearOrigin:
    program_key: ProgramKey
    problem: Problem  # as it was given
    normal: Problem  # as the Params hold it
    lazy: bool = False  # whether ROWS holds only some of the rows
    sizes: Sizes | None = None  # of a scaled instance

    def key(self, k: int, *index: int) -> Any:
        """The index of a component for basis k."""
        return (k, *index) if self.program_key.layout != "basis" else index if len(index) > 1 else index[0]

    def unkey(self, key: Any) -> Index:
        index = key if isinstance(key, tuple) else (key,)
        return (1, *index) if self.program_key.layout == "basis" else index


@dataclass(frozen=True, eq=False)
class GameOrigin:
    program_key: ProgramKey
    compiled_game: CompiledGame
    unit: float  # of the objective
    cap: float  # the most that one resource may add to the objective
    pending: dict[str, Any] = field(default_factory=dict)  # the data of components that are not yet built


Origin = LinearOrigin | GameOrigin


def origin_of(block: Model) -> Origin | None:
    """None for a block that is not one of our instances."""
    return vars(block).get(_ATTRIBUTE)


def set_origin(instance: Model, origin: Origin) -> None:
    setattr(instance, _ATTRIBUTE, origin)


def linear_origin(instance: Model) -> LinearOrigin:
    return vars(instance)[_ATTRIBUTE]


def game_origin(instance: Model) -> GameOrigin:
    return vars(instance)[_ATTRIBUTE]


def lazy_blocks(model: Model) -> list[Model]:
    """Our instances that lack rows: the model itself, or any inside it."""
    origins = ((block, origin_of(block)) for block in model.block_data_objects(active=True))
    return [block for block, origin in origins if isinstance(origin, LinearOrigin) and origin.lazy]
