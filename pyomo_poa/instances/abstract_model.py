"""A program's AbstractModel, for a user to fill from data."""

from __future__ import annotations

import pyomo.environ as pyo

from pyomo_poa.formulations import building
from pyomo_poa.formulations.program_lookup import find_program
from pyomo_poa.formulations.program_types import GameProgram
from pyomo_poa.formulations.scaling import rescale_when_filled
from pyomo_poa.support.docstrings import documented


@documented
def abstract_model(program: str, *, form: str = "full", layout: str = "basis") -> pyo.AbstractModel:
    """Return a copy of the AbstractModel in a program's file, to be filled from data.

    Parameters
    ----------
    program
        The name of the program, such as "evaluate", "design", "primal", "constant-tolls" or "optimum".
    form
        The form of a linear program: "full", "reduced" (for a concave w) or "covering" (for a constant w).
    layout
        What the data holds: "basis" for one basis, "bases" for several, or "latencies".

    Examples
    --------
    >>> data = {None: {"n": {None: 3}, "w": {1: 1, 2: 2, 3: 2}}}
    >>> round(poa.solve(poa.abstract_model("design").create_instance(data)).poa, 6)
    0.818182
    """
    program_record = find_program(program, form)
    program_key = program_record.key()
    if layout != "basis":  # the default stands for whichever layout holds one basis
        program_key = program_key._replace(layout=layout)
    model = building.model_of(program_key).clone()
    if layout == "latencies" and not isinstance(program_record, GameProgram):
        rescale_when_filled(model)
    return model
