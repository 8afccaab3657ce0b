"""The concepts of play that a guarantee can be for. Each is one record, and no other code tests its name.

This module loads no NumPy, so that the command line's help can list the concepts.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pyomo_poa.checkers import equilibrium_checker, one_round_checker
from pyomo_poa.checkers.saved import ProveSides
from pyomo_poa.errors import InputError
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.game_classes import WELFARE_GAMES

if TYPE_CHECKING:
    from pyomo_poa.theory.problem import Problem


def _accept_any_problem(problem: Problem) -> None:
    """Refuse nothing."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Concept:
    """Where the agents are assumed to end, and all that follows from it."""

    name: str  # as in `concept=` and in a saved result

    # Its checks.
    arguments: tuple[str, ...] = ()  # those of "epsilon" and "min_poa" that it takes
    check_problem: Callable[[Problem], None] = _accept_any_problem  # raises InputError

    # Its words.
    label: str  # above a result; it may hold {epsilon}
    outcome: str  # as in "its worst equilibrium"
    measure: str = "price of anarchy"  # on the axis of a plot
    heading: str = "PoA"  # beside the figure in a printed result
    short_heading: str = "PoA"  # within a formula or a sentence
    # If its design is not the mechanism that is called "optimal", the name of that design in a comparison.
    design_label: str | None = None
    is_equilibrium: bool = True  # whether no agent would move on from its outcome

    # Its programs, by their names in formulations/program_table.py.
    programs: Mapping[str, str] = field(default_factory=dict)  # each in place of an ordinary one
    game_program: str | None = None  # the one that finds its worst outcome in a concrete game
    without_program: str = ""  # the advice that ends the error for a program that it lacks
    without_game_program: str = "`check` does not support this concept"

    # Its saved results.
    format_version: int = 2
    saved_fields: tuple[str, ...] = ()  # the figures that may stand beside the PoA
    checker: ProveSides | None = None  # proves both sides of a saved certificate

    @property
    def is_ordinary(self) -> bool:
        """Whether this is the pure equilibrium, which output need not name."""
        return self is EQUILIBRIUM

    def program_for(self, ordinary_program: str) -> str:
        """Return the name of the program that does the job of an ordinary one, such as "design"."""
        if self.is_ordinary or ordinary_program in self.programs.values():
            return ordinary_program
        if ordinary_program in self.programs:
            return self.programs[ordinary_program]
        message = f"{ordinary_program} does not support the concept {self.name}"
        if self.without_program:
            message += f"; {self.without_program}"
        raise InputError(message)

    def __reduce__(self) -> tuple[Any, ...]:
        # A copy, or one in another process, must be the very record of the table.
        return find_concept, (self.name,)

    def __repr__(self) -> str:
        return f"<Concept: {self.name}>"


def _require_non_negative_payoffs(problem: Problem) -> None:
    if problem.f is None:
        return
    _, negative_positions = (problem.f < 0).nonzero()
    if len(negative_positions) > 0:
        load = negative_positions[0] + 1
        raise InputError(f"`epsilon` is relative to an agent's payoff, so f({load}) must not be negative")


def _require_one_welfare_basis(problem: Problem) -> None:
    if problem.bases > 1 or problem.game_class is not WELFARE_GAMES:
        raise InputError("the guarantee after one round needs one welfare basis, not several bases or costs")


EQUILIBRIUM = Concept(
    name="equilibrium",
    label="equilibrium",
    outcome="equilibrium",
    game_program="worst-equilibrium",
    format_version=1,
    saved_fields=("full_poa",),
    checker=equilibrium_checker.prove_sides,
)
EPSILON_EQUILIBRIUM = Concept(
    name="epsilon-equilibrium",
    arguments=("epsilon",),
    check_problem=_require_non_negative_payoffs,
    label="epsilon-equilibria, epsilon = {epsilon:g}",
    outcome="epsilon-equilibrium",
    programs={
        "evaluate": "epsilon-evaluate",
        "design": "epsilon-design",
        "constant-tolls": "epsilon-constant-tolls",
    },
    game_program="worst-equilibrium",
    saved_fields=("full_poa",),
    checker=equilibrium_checker.prove_sides,
)
ONE_ROUND = Concept(
    name="one-round",
    arguments=("min_poa",),
    check_problem=_require_one_welfare_basis,
    label="one-round",
    outcome="round",
    measure="guarantee",
    heading="guarantee after one round",
    short_heading="guarantee",
    design_label="one-round design",
    is_equilibrium=False,
    programs={"evaluate": "one-round-evaluate", "design": "one-round-design"},
    without_game_program=(
        '`check` does not support one round; to play one, use `equilibrium` with `dynamics="one-round"`'
    ),
    saved_fields=("equilibrium_poa", "simple_guarantee", "min_poa"),
    checker=one_round_checker.prove_sides,
)
COARSE_CORRELATED = Concept(
    name="coarse-correlated",
    label="coarse-correlated",
    outcome="coarse correlated equilibrium",
    game_program="coarse-correlated",
    without_program="the ordinary PoA holds for it too, and `check` finds the worst one in a given game",
)

CONCEPTS = {
    concept.name: concept for concept in (EQUILIBRIUM, EPSILON_EQUILIBRIUM, ONE_ROUND, COARSE_CORRELATED)
}


def find_concept(name: object) -> Concept:
    """Return the concept that a user named."""
    if not isinstance(name, str) or name not in CONCEPTS:
        raise unknown_name_error("`concept`", name, CONCEPTS)
    return CONCEPTS[name]


def concept_of_program(program: str) -> Concept:
    """Return the concept that a program is written for."""
    for concept in CONCEPTS.values():
        if program in concept.programs.values():
            return concept
    return EQUILIBRIUM
