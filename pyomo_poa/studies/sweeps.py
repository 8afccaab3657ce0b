"""The PoA of several mechanisms over a parameter of the basis, or over n."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from pyomo_poa.errors import InputError
from pyomo_poa.guarantees.comparison import CURVATURE, curvature_if_concave, poa_of
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import cuttable
from pyomo_poa.problems.mechanism_labels import Mechanisms, label_mechanisms
from pyomo_poa.problems.parsed_input import is_file, parse_input
from pyomo_poa.solving.settings import SolverOptions
from pyomo_poa.support import display
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import located, unknown_name_error
from pyomo_poa.support.report import Report
from pyomo_poa.theory import bases
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.mechanisms import STANDARD, mechanism_name
from pyomo_poa.theory.numbers import Real, as_number, as_whole_number

if TYPE_CHECKING:
    import pandas as pd

Points = list[tuple[dict[str, Any], Any]]  # the columns of each, and its basis

PARAMETERS = {spec.partition(":")[0]: spec.partition(":")[2].lower() for spec in bases.WELFARE if ":" in spec}


@documented
def sweep(
    welfare: Values | Callable[[float, int], Real],
    values: Iterable[Real] | None = None,
    *,
    n: int | Iterable[int],
    mechanisms: Mechanisms = STANDARD,
    form: str = "full",
    exact: bool = False,
    epsilon: Real = 0,
    concept: str = EQUILIBRIUM.name,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> pd.DataFrame:
    """A tidy table of the PoA over a parameter of the basis, or over n, with 1 - c/e where w is concave.

    Parameters
    ----------
    welfare
        With `values`, a family: a name such as "power", or your own `function(parameter, j)`.
        Without, one basis, which is cut to each n.
    values
        Of the family's parameter, which names the first column.
    n
        The number of agents, or without `values`, several.
    form
        "full" or "reduced".

    Examples
    --------
    >>> table = poa.sweep(lambda k, j: min(j, k), [1, 2], n=3, mechanisms="optimal")
    >>> table.query("mechanism == 'optimal'")[["k", "poa"]].round(3).to_numpy().tolist()
    [[1.0, 0.636], [2.0, 0.818]]
    """
    import pandas as pd

    options: dict[str, Any] = {"form": form, "exact": exact, "epsilon": epsilon, "concept": concept}
    options |= {"solver": solver, "solver_options": solver_options, "time_limit": time_limit}
    sizes = [
        as_whole_number(size, "`n`")
        for size in (n if isinstance(n, Iterable) and not isinstance(n, str) else [n])
    ]
    if values is not None and len(sizes) != 1:
        raise InputError("sweep over the parameter or over n, not both")
    name, points = (
        (None, _over_n(welfare, sizes)) if values is None else _over_family(welfare, values, sizes[0])
    )
    if not points:
        raise InputError("there is nothing to sweep over")
    stated = {
        k: m if mechanism_name(m) and not is_file(m) else parse_input(m, "f")
        for k, m in label_mechanisms(mechanisms).items()
    }
    rows = []
    for point, basis in points:
        for label, mechanism in stated.items():
            result = poa_of(basis, mechanism, n=point["n"], **options)
            rows.append(point | {"mechanism": label, "poa": result.poa} | result.problem.behaviour.columns)
        if (bound := curvature_if_concave(result)) is not None:
            rows.append(point | {"mechanism": CURVATURE, "poa": bound})
    frame, behaviour = pd.DataFrame(rows), result.problem.behaviour
    frame.attrs = {
        "basis": name or result.problem.label,
        "concept": None if behaviour.ordinary else str(behaviour),
    }
    return frame


def _over_n(welfare: Any, sizes: list[int]) -> Points:
    basis = cuttable(welfare)
    return [({"n": size}, basis) for size in sizes]


def _over_family(family: Any, values: Iterable[Any], n: int) -> tuple[str, Points]:
    """The family's name, and its members. A function's first argument names the parameter."""
    with located("`values`"):
        numbers = [(value, float(as_number(value))) for value in values]
    if callable(family):
        try:
            column = next(iter(inspect.signature(family).bind(0, 0).arguments))
        except TypeError:
            raise InputError("a family is a function of the parameter and of j") from None
        except ValueError:  # a built-in function with no signature
            column = "parameter"
        column = "parameter" if column in ("n", "mechanism", "poa", "concept", "epsilon", "args") else column
        name = getattr(family, "__name__", "w").replace("<lambda>", "w")
        return f"{name}({column}, j)", [({column: x, "n": n}, partial(family, value)) for value, x in numbers]
    if (name := bases.normalise_name(str(family))) not in PARAMETERS:
        raise unknown_name_error(
            "family to sweep", family, [*PARAMETERS, "or a function of the parameter and j"]
        )
    column = PARAMETERS[name]
    return f"{name}:{column}", [({column: x, "n": n}, f"{name}:{value}") for value, x in numbers]


class SweepReport(Report):
    """The rows of a sweep, printed with one column for each mechanism."""

    def _page(self) -> display.Page:
        x, names = next(iter(self.rows[0])), list(dict.fromkeys(row["mechanism"] for row in self.rows))
        points: dict[Any, dict[str, float]] = {}
        for row in self.rows:
            points.setdefault(row[x], {})[row["mechanism"]] = row["poa"]
        rows = ([at, *map(found.get, names)] for at, found in points.items())
        return display.page(display.table([x, *names], rows))
