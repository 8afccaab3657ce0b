"""What `export` returns: the file that it wrote, and how to read that file's optimum."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pyomo_poa.support import display
from pyomo_poa.support.files import FORMAT_VERSION


@dataclass(frozen=True, repr=False)
class Export(display.Displayable):
    """An exported model. Its optimal objective, times `factor`, is the quantity that `meaning` names."""

    path: str
    rows: int
    columns: int
    factor: float
    meaning: str
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **vars(self), "notes": list(self.notes)}

    def _brief(self) -> dict[str, Any]:
        return {"path": repr(self.path), "rows": self.rows, "columns": self.columns}

    def _page(self) -> display.Page:
        objective = self.meaning
        notes = list(self.notes)
        if abs(self.factor) != 1:
            objective = f"{objective} divided by {abs(self.factor)!r}"
        if self.factor < 0:
            objective = f"minus {objective}"
            notes.insert(0, "the sign is flipped: .mps has no portable way to maximise.")
        facts = {
            "wrote": self.path,
            "size": f"{self.rows} rows, {self.columns} columns",
            "objective": objective,
        }
        return display.page(display.facts(facts), notes=notes)


@dataclass(frozen=True, repr=False)
class GameExport(display.Displayable):
    """A game, written as a table of payoffs."""

    path: str
    players: int
    profiles: int

    def to_dict(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **vars(self)}

    def _brief(self) -> dict[str, Any]:
        return {"path": repr(self.path), "players": self.players, "profiles": self.profiles}

    def _page(self) -> display.Page:
        size = f"{self.players} players, {self.profiles} profiles"
        return display.page(display.facts({"wrote": self.path, "size": size}))
