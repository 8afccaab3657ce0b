"""The PoA of several mechanisms over a parameter of the basis, or over n."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyomo_poa import display
from pyomo_poa.analysis.comparison import CURVATURE, curvature_if_concave, poa_of
from pyomo_poa.analysis.report import Report
from pyomo_poa.errors import InputError, unknown
from pyomo_poa.inputs.labels import Mechanisms, labelled
from pyomo_poa.inputs.problems import cuttable
from pyomo_poa.inputs.stated import is_file, read
from pyomo_poa.theory import bases
from pyomo_poa.theory.mechanisms import STANDARD, name_of
from pyomo_poa.theory.numbers import scalar, whole

if TYPE_CHECKING:
    import pandas as pd

PARAMETERS = {spec.partition(":")[0]: spec.partition(":")[2].lower() for spec in bases.WELFARE if ":" in spec}


def sweep(
    welfare: Any,
    values: Iterable[Any] | None = None,
    *,
    n: Any,
    mechanisms: Mechanisms = STANDARD,
    **options: Any,
) -> "pd.DataFrame":
    """A tidy table of the PoA, and of 1 - c/e where w is concave. Takes `evaluate`'s options.

    `sweep("power", [0, 0.5, 1], n=20)` varies the parameter of a family, which names the first column.
    `sweep("power:0.5", n=range(1, 21))` varies n, and cuts given values to each n.
    """
    import pandas as pd

    sizes = [whole(size, "`n`") for size in (n if np.iterable(n) and not isinstance(n, str) else [n])]
    points: list[tuple[dict[str, Any], Any]]
    if values is None:
        basis = cuttable(welfare)
        points = [({"n": size}, basis) for size in sizes]
    else:
        family = bases.canonical(str(welfare))
        if family not in PARAMETERS:
            raise unknown("family to sweep", welfare, PARAMETERS)
        if len(sizes) != 1:
            raise InputError("sweep over the parameter or over n, not both")
        points = [({PARAMETERS[family]: float(scalar(v)), "n": sizes[0]}, f"{family}:{v}") for v in values]
    if not points:
        raise InputError("there is nothing to sweep over")
    rows, stated = (
        [],
        {
            label: m if name_of(m) and not is_file(m) else read(m, "f")
            for label, m in labelled(mechanisms).items()
        },
    )
    for point, basis in points:
        for label, mechanism in stated.items():
            result = poa_of(basis, mechanism, n=point["n"], **options)
            rows.append(point | {"mechanism": label, "poa": result.poa} | result.problem.behaviour.columns)
        if (bound := curvature_if_concave(result)) is not None:
            rows.append(point | {"mechanism": CURVATURE, "poa": bound})
    return pd.DataFrame(rows)


class SweepReport(Report):
    """The rows of a sweep, printed with one column for each mechanism."""

    def __str__(self) -> str:
        x, names = next(iter(self.rows[0])), list(dict.fromkeys(row["mechanism"] for row in self.rows))
        points: dict[Any, dict[str, float]] = {}
        for row in self.rows:
            points.setdefault(row[x], {})[row["mechanism"]] = row["poa"]
        return display.table([x, *names], ([at, *map(found.get, names)] for at, found in points.items()))
