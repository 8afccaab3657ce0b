"""The immutable records that a game's bases and payoffs are interpreted as.

A payoff is a mechanism or a toll. interpretation.py makes these records, game_problem.py computes with
them, and game_document.py writes them down whole, so a game that is read again is the same game.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.mixes import find_mix
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES, GameClass
from pyomo_poa.theory.number_types import Array

ValuesByLoad = tuple[float, ...]  # by load, from 1
SpecOrValues = str | ValuesByLoad  # one basis or payoff: a SPEC, a name, or values

# The four inputs that a game or a resource may have, by the name of their argument and JSON key.
GAME_CLASS_BY_KEY = {
    "welfare": WELFARE_GAMES,
    "mechanism": WELFARE_GAMES,
    "latency": CONGESTION_GAMES,
    "toll": CONGESTION_GAMES,
}
INPUT_KEYS = tuple(GAME_CLASS_BY_KEY)


@dataclass(frozen=True)
class SharedBasis:
    """The welfare basis or latency that resources share, with any payoff that came with it."""

    item: SpecOrValues
    payoff: SpecOrValues | None = None  # as a Result brings it; any other payoff comes first


@dataclass(frozen=True)
class PayoffsInOrder:
    """One payoff for each of the game's distinct bases, in the order of the resources."""

    items: tuple[SpecOrValues, ...]


@dataclass(frozen=True)
class Design:
    """Payoffs at the game's loads, with the bases that they were designed for, which may be longer."""

    bases: tuple[ValuesByLoad, ...]
    payoffs: tuple[ValuesByLoad, ...]

    @cached_property
    def _tables(self) -> tuple[Array, Array]:
        return np.array(self.bases), np.array(self.payoffs)

    def mix_for(self, basis: Array) -> Array | None:
        """Return the weights under which the bases add up to `basis`, or None if it is no mix of them.

        Only the loads of `basis` count, of which the bases must have at least as many.
        """
        bases, _ = self._tables
        return find_mix(basis, bases[:, : len(basis)])

    def mixed_payoff(self, weights: Array) -> Array:
        """Return the sum of the payoffs under these weights."""
        _, payoffs = self._tables
        return weights @ payoffs


@dataclass(frozen=True)
class TollsByResource:
    """Tolls under the text of their resources' names. Any other resource has no toll."""

    tolls: Mapping[str, SpecOrValues]

    def toll_of(self, resource: str | int) -> SpecOrValues:
        return self.tolls.get(str(resource), "none")


@dataclass(frozen=True)
class MissingFile:
    """A payoff whose file does not exist yet. Only what needs the payoff is refused, with this message."""

    message: str


PayoffMeaning = SpecOrValues | PayoffsInOrder | Design | TollsByResource | MissingFile


class ResourceOverrides(NamedTuple):
    """What a resource states for itself, in place of the game's. Resources that agree are of one kind."""

    welfare: SpecOrValues | None = None
    mechanism: SpecOrValues | None = None
    latency: SpecOrValues | None = None
    toll: SpecOrValues | None = None


class Defaults(NamedTuple):
    """What the game states for every resource that has none of its own."""

    welfare: SharedBasis | None = None
    mechanism: PayoffMeaning | None = None
    latency: SharedBasis | None = None
    toll: PayoffMeaning | None = None


def basis_in_force(
    resource_basis: SpecOrValues | None, shared_basis: SharedBasis | None
) -> SpecOrValues | None:
    """Return a resource's own basis, or else the game's, if there is either."""
    if resource_basis is None and shared_basis is not None:
        return shared_basis.item
    return resource_basis


def other_bases_error(basis: Array, game_class: GameClass) -> InputError:
    """Return the error for a design that has no payoff for this basis."""
    first_values = ", ".join(f"{value:g}" for value in basis[:3])
    return InputError(
        f"the {game_class.payoff_noun} was designed for other bases: "
        f"the game's {game_class.basis_noun} {first_values}, ... is not a non-negative mix of them"
    )
