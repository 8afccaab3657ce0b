"""Exporting a model, and saying what its objective means."""

from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.analysis import display
from pyomo_poa.files import FORMAT_VERSION, PathLike
from pyomo_poa.formulations.origin import GameOrigin, Model, origin_of
from pyomo_poa.formulations.variables import objective_unit
from pyomo_poa.solving.export import write_model
from pyomo_poa.solving.matrix import objective_of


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
    rows, columns = (
        sum(1 for _ in instance.component_data_objects(kind, active=True))
        for kind in (pyo.Constraint, pyo.Var)
    )
    unit, meaning = _objective(instance)
    return Export(str(path), rows, columns, sign * unit, meaning)


def _objective(instance: Model) -> tuple[float, str]:
    """The unit of the objective, and what it stands for."""
    objective = objective_of(instance)
    origin = origin_of(objective.parent_block())
    transformed = hasattr(instance, "component_scaling_factor_map")
    if origin is None or objective.local_name != "objective" or transformed:
        return 1.0, "your objective"
    if isinstance(origin, GameOrigin):
        return origin.unit, "the welfare"
    return objective_unit(origin), "mu = 1 / PoA"
