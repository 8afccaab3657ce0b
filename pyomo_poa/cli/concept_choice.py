"""The choices of `--concept`, from the table of concepts. So a new concept needs no edit in this folder."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from pyomo_poa.theory.concepts import Concept


class ConceptChoice(click.Choice):
    """The ordinary concept, and each other one that a command can serve.

    The table is read only when the option is used, which keeps its import out of the program's start.
    """

    def __init__(self, can_serve: Callable[[Concept], bool], *, help: str) -> None:
        # The constructor of click.Choice is not called, as it would fix the choices now.
        self.case_sensitive = True
        self.help = help  # of the option
        self._can_serve = can_serve

    @property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        from pyomo_poa.theory.concepts import CONCEPTS

        return tuple(name for name, concept in CONCEPTS.items() if self._is_offered(concept))

    def _is_offered(self, concept: Concept) -> bool:
        if concept.is_ordinary:
            return True
        if "epsilon" in concept.arguments:  # `--epsilon` alone selects it
            return False
        return self._can_serve(concept)


def concepts_with_programs(*jobs: str) -> ConceptChoice:
    """Return the choice of concepts that have a program for each of these jobs, such as "design"."""
    return ConceptChoice(
        lambda concept: all(job in concept.programs for job in jobs),
        help="The outcome that the guarantee is for: any equilibrium, or the allocation after one round of "
        "best responses from an empty start.",
    )


def concepts_for_games() -> ConceptChoice:
    """Return the choice of concepts whose worst outcome a program can find in a concrete game."""
    return ConceptChoice(
        lambda concept: concept.game_program is not None,
        help="The kind of equilibrium to search for. The default is the pure Nash equilibrium.",
    )
