"""How the agents of one problem behave: a concept of play, with the values of its arguments."""

from fractions import Fraction
from typing import Any, NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.support.messages import located
from pyomo_poa.theory.concepts import CONCEPTS, EPSILON_EQUILIBRIUM, EQUILIBRIUM, Concept, find_concept
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import Number
from pyomo_poa.theory.user_numbers import as_non_negative, as_number, to_fraction

_MAX_EPSILON = 1e6


class Behaviour(NamedTuple):
    concept: Concept = EQUILIBRIUM
    epsilon: Number = 0  # no deviation pays more than 1 + epsilon times as much, or costs that much less
    min_poa: float = 0  # in a design for one round, the least PoA of its equilibria

    @classmethod
    def of(cls, concept: str = EQUILIBRIUM.name, epsilon: Any = 0, min_poa: Any = None) -> "Behaviour":
        """Return the behaviour that a user's arguments describe. Epsilon is kept as it was typed."""
        named_concept = find_concept(concept)
        exact_epsilon = _read_epsilon(epsilon)
        chosen_concept = _concept_for_epsilon(named_concept, exact_epsilon)
        return cls(chosen_concept, exact_epsilon, _read_min_poa(min_poa, chosen_concept))

    def tilt(self, sense: int) -> Fraction:
        """Return what an agent forgoes, as a share of its utility. A row's a becomes a + tilt * j."""
        epsilon = Fraction(self.epsilon)
        if sense == Sense.WELFARE:
            return epsilon
        return -epsilon / (1 + epsilon)

    @property
    def ordinary(self) -> bool:
        """Whether the agents end in a pure equilibrium."""
        return self.concept.is_ordinary

    @property
    def columns(self) -> dict[str, Any]:
        """The columns to add to a table, so that its figures are not taken for the ordinary PoA."""
        if self.ordinary:
            return {}
        return {"concept": self.concept.name, "epsilon": float(self.epsilon)}

    def __str__(self) -> str:
        return self.concept.label.format(epsilon=float(self.epsilon))


ORDINARY = Behaviour()


def _read_epsilon(epsilon: Any) -> Fraction:
    if as_non_negative(epsilon, "`epsilon`") > _MAX_EPSILON:
        raise InputError(f"`epsilon` must be at most {_MAX_EPSILON:,.0f}")
    with located("`epsilon`"):
        return to_fraction(as_number(epsilon))


def _concept_for_epsilon(concept: Concept, epsilon: Fraction) -> Concept:
    """Return the concept that is meant: epsilon alone tells an equilibrium from an epsilon-equilibrium."""
    if epsilon == 0:
        if concept is EPSILON_EQUILIBRIUM:
            return EQUILIBRIUM
        return concept
    if concept is EQUILIBRIUM:
        return EPSILON_EQUILIBRIUM
    if "epsilon" not in concept.arguments:
        raise InputError(f'`epsilon` is for equilibria, and does not go with `concept="{concept.name}"`')
    return concept


def _read_min_poa(min_poa: Any, concept: Concept) -> float:
    if min_poa is None:
        return 0
    if "min_poa" not in concept.arguments:
        choices = [f'`concept="{name}"`' for name, other in CONCEPTS.items() if "min_poa" in other.arguments]
        raise InputError(f"`min_poa` goes with {' or '.join(choices)}")
    return as_non_negative(min_poa, "`min_poa`")
