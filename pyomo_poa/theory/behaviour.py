"""How agents behave: the concept that a guarantee is for."""

from fractions import Fraction
from typing import Any, NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.support.messages import located, unknown_name_error
from pyomo_poa.theory.numbers import Number, as_non_negative, as_number, to_fraction

EQUILIBRIUM, EPSILON, ONE_ROUND = "equilibrium", "epsilon-equilibrium", "one-round"
COARSE_CORRELATED = "coarse-correlated"
CONCEPTS = (EQUILIBRIUM, EPSILON, ONE_ROUND, COARSE_CORRELATED)

_MOST_EPSILON = 1e6


class Behaviour(NamedTuple):
    concept: str = EQUILIBRIUM
    epsilon: Number = 0  # no deviation pays more than 1 + epsilon times as much, or costs that much less
    min_poa: float = 0  # in a design for one round, the least PoA of its equilibria

    @classmethod
    def of(cls, concept: str = EQUILIBRIUM, epsilon: Any = 0, min_poa: Any = None) -> "Behaviour":
        """From a user's arguments. Epsilon is kept as it was typed."""
        if concept not in CONCEPTS:
            raise unknown_name_error("`concept`", concept, CONCEPTS)
        if as_non_negative(epsilon, "`epsilon`") > _MOST_EPSILON:
            raise InputError(f"`epsilon` must be at most {_MOST_EPSILON:,.0f}")
        with located("`epsilon`"):
            epsilon = to_fraction(as_number(epsilon))
        if concept in (EQUILIBRIUM, EPSILON):
            concept = EPSILON if epsilon else EQUILIBRIUM
        elif epsilon:
            raise InputError(f'`epsilon` is for equilibria, and does not go with `concept="{concept}"`')
        if min_poa is not None and concept != ONE_ROUND:
            raise InputError('`min_poa` goes with `concept="one-round"`')
        return cls(concept, epsilon, 0 if min_poa is None else as_non_negative(min_poa, "`min_poa`"))

    def tilt(self, sense: int) -> Fraction:
        """What an agent forgoes, as a share of its utility: the row's a becomes a + tilt * j."""
        epsilon = Fraction(self.epsilon)
        return epsilon if sense > 0 else -epsilon / (1 + epsilon)

    @property
    def ordinary(self) -> bool:
        return self.concept == EQUILIBRIUM

    @property
    def columns(self) -> dict[str, Any]:
        """For a table, so that its figures are not taken for the ordinary PoA."""
        return {} if self.ordinary else {"concept": self.concept, "epsilon": float(self.epsilon)}

    def __str__(self) -> str:
        return f"epsilon-equilibria, epsilon = {float(self.epsilon):g}" if self.epsilon else self.concept


ORDINARY = Behaviour()
