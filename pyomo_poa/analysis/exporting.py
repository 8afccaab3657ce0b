"""Exporting a model, and saying what its objective means."""

from dataclasses import dataclass
from typing import Any

from pyomo_poa.analysis import display
from pyomo_poa.analysis.result import FORMAT_VERSION
from pyomo_poa.files import PathLike
from pyomo_poa.formulations.data import Model
from pyomo_poa.formulations.scaling import mu_unit
from pyomo_poa.solving.export import write_model


@dataclass(frozen=True)
class Export:
    """A written model. Its optimal objective, times `factor`, is `meaning`."""

    path: str
    rows: int
    columns: int
    factor: float
    meaning: str

    def to_dict(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **vars(self)}

    def __str__(self) -> str:
        times = "" if abs(self.factor) == 1 else f" divided by {abs(self.factor)!r}"
        notes = ["the sign is flipped: .mps has no portable way to maximise."] * (self.factor < 0)
        head = {
            "wrote": self.path,
            "size": f"{self.rows} rows, {self.columns} columns",
            "objective": f"{'minus ' * (self.factor < 0)}{self.meaning}{times}",
        }
        return display.paragraphs(display.facts(head), notes=notes)


def export(instance: Model, path: PathLike) -> Export:
    """Write an instance as .lp or .mps, by the extension, with readable names."""
    sign = -1 if write_model(instance, path) else 1
    if hasattr(instance, "rules"):
        unit, meaning = instance.unit, "the welfare"
    else:
        unit, meaning = (
            (mu_unit(instance), "mu = 1 / PoA") if hasattr(instance, "sizes") else (1.0, "your objective")
        )
    return Export(str(path), instance.nconstraints(), instance.nvariables(), sign * unit, meaning)
