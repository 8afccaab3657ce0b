"""The PoA of several mechanisms over a parameter of the basis, or over n."""

from __future__ import annotations

import inspect
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.guarantees.comparison import CURVATURE, curvature_if_concave, poa_of
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.mechanism_labels import Mechanisms, label_mechanisms
from pyomo_poa.problems.mechanism_names import names_by_label
from pyomo_poa.problems.parsed_input import is_file, parse_basis_for_any_n, parse_input
from pyomo_poa.solving.settings import SolverOptions
from pyomo_poa.support import display
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import located, unknown_name_error
from pyomo_poa.support.report import Report
from pyomo_poa.support.safe_rounding import rounded_guarantee
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.mechanisms import STANDARD, mechanism_name
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.specs import WELFARE_FAMILIES, normalise_name
from pyomo_poa.theory.user_numbers import Real, as_number, as_whole_number

if TYPE_CHECKING:
    import pandas as pd

# The column of a family's parameter may not take the name of another column.
_UNFIT_PARAMETER_NAMES = ("n", "mechanism", "poa", "concept", "epsilon")
UNNAMED_PARAMETER = "parameter"  # the column's name in that case

_CURVATURE_NOTE = (
    f"{CURVATURE} is not a mechanism. It is 1 - c/e, which a centralised algorithm guarantees for a "
    "concave basis of curvature c."
)


class _Point(NamedTuple):
    """One step of a sweep."""

    columns: dict[str, Any]  # the parameter, if there is one, and n
    basis: Any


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
    """Compute the price of anarchy (PoA) of several mechanisms over a parameter of the basis, or over n.

    The table has one row for each point and mechanism. Where the basis w is concave, a row named
    "curvature-bound" gives 1 - c/e for reference, with c the curvature of w.

    Parameters
    ----------
    welfare
        With `values`, this is a family of bases: a name such as "power", or your own
        `function(parameter, j)`. Without `values`, it is one basis, whose first n values are used.
    values
        The values of the family's parameter. The table's first column is named after that parameter.
    n
        The number of agents. Without `values`, it may be a list of numbers to sweep over.
    form
        The linear program to solve: "full" or "reduced".

    Examples
    --------
    >>> table = poa.sweep(lambda k, j: min(j, k), [1, 2], n=3, mechanisms="optimal")
    >>> table.query("mechanism == 'optimal'")[["k", "poa"]].round(3).to_numpy().tolist()
    [[1.0, 0.636], [2.0, 0.818]]
    """
    import pandas as pd

    sizes = _read_sizes(n)
    if values is None:
        family_name = None
        points = _points_over_n(welfare, sizes)
    elif len(sizes) == 1:
        family_name, points = _points_over_family(welfare, values, n=sizes[0])
    else:
        raise InputError("a sweep varies the parameter or n, not both; with `values`, give a single `n`")
    if not points:
        raise InputError("there is nothing to sweep over; give at least one value and one `n`")
    mechanism_by_label = _read_mechanisms(mechanisms)
    guarantee_of = partial(
        poa_of,
        form=form,
        exact=exact,
        epsilon=epsilon,
        concept=concept,
        solver=solver,
        solver_options=solver_options,
        time_limit=time_limit,
    )

    rows = []
    for point in points:
        for label, mechanism in mechanism_by_label.items():
            result = guarantee_of(point.basis, mechanism, n=point.columns["n"])
            behaviour = result.problem.behaviour
            rows.append({**point.columns, "mechanism": label, "poa": result.poa, **behaviour.columns})
        bound = curvature_if_concave(result)
        if bound is not None:
            rows.append({**point.columns, "mechanism": CURVATURE, "poa": bound})

    frame = pd.DataFrame(rows)
    frame.attrs = _attributes_for_title(family_name, result.problem)
    frame.attrs["name_by_label"] = names_by_label(mechanism_by_label)
    if values is not None and callable(welfare):
        frame.attrs["parameter"] = _parameter_of_function(welfare)
    return frame


def _read_sizes(n: int | Iterable[int]) -> list[int]:
    if isinstance(n, Iterable) and not isinstance(n, str):
        return [as_whole_number(size, "`n`") for size in n]
    return [as_whole_number(n, "`n`")]


def _read_mechanisms(mechanisms: Mechanisms) -> dict[str, Any]:
    """Return the mechanisms by label, each read once. A name stays text, since "optimal" is designed."""
    mechanism_by_label = {}
    for label, mechanism in label_mechanisms(mechanisms).items():
        if mechanism_name(mechanism) and not is_file(mechanism):
            mechanism_by_label[label] = mechanism
        else:
            mechanism_by_label[label] = parse_input(mechanism, "f")
    return mechanism_by_label


def _points_over_n(welfare: object, sizes: list[int]) -> list[_Point]:
    if isinstance(welfare, str) and not is_file(welfare):
        _refuse_bare_family(normalise_name(welfare))
    basis = parse_basis_for_any_n(welfare)
    return [_Point(columns={"n": size}, basis=basis) for size in sizes]


def _refuse_bare_family(name: str) -> None:
    """Raise if this is the name of a family that is no basis without its parameter."""
    parameter = _parameters_of_named_families().get(name)
    if parameter is not None and name not in WELFARE_FAMILIES:
        symbol = parameter.upper()
        raise InputError(
            f"'{name}' needs a parameter: {name}:{symbol}; to sweep over {symbol}, give `values`"
        )


def _points_over_family(family: object, values: Iterable[Real], n: int) -> tuple[str, list[_Point]]:
    """Return the family's name, and its member for each value. The basis gets the value as it was typed."""
    with located("`values`"):
        typed_and_float_values = [(value, float(as_number(value))) for value in values]

    points = []
    if callable(family):
        parameter = _parameter_of_function(family)
        column = parameter
        if parameter in _UNFIT_PARAMETER_NAMES:
            column = UNNAMED_PARAMETER
        for typed_value, float_value in typed_and_float_values:
            points.append(_Point(columns={column: float_value, "n": n}, basis=partial(family, typed_value)))
        function_name = getattr(family, "__name__", "w").replace("<lambda>", "w")
        return f"{function_name}({parameter}, j)", points

    name = normalise_name(str(family))
    parameter_by_family = _parameters_of_named_families()
    if name not in parameter_by_family:
        choices = [*parameter_by_family, "or a function of the parameter and j"]
        raise unknown_name_error("family to sweep", family, choices)
    parameter = parameter_by_family[name]
    for typed_value, float_value in typed_and_float_values:
        points.append(_Point(columns={parameter: float_value, "n": n}, basis=f"{name}:{typed_value}"))
    return f"{name}:{parameter}", points


def _parameter_of_function(family: Callable[..., Any]) -> str:
    """Return the name of the function's first argument, if it has one."""
    try:
        arguments = inspect.signature(family).bind(0, 0).arguments
    except TypeError:
        raise InputError(
            "a family must be a function of the parameter and of j, such as lambda d, j: j**d"
        ) from None
    except ValueError:  # a built-in function with no signature
        return UNNAMED_PARAMETER
    first_argument = next(iter(arguments))
    if first_argument == "args":
        return UNNAMED_PARAMETER
    return first_argument


def _parameters_of_named_families() -> dict[str, str]:
    """Return the parameter's name for each basis that has one, such as "p" for "vehicle-target"."""
    parameter_by_family = {}
    for spec in WELFARE_FAMILIES:
        name, _, parameter = spec.partition(":")
        if parameter:
            parameter_by_family[name] = parameter.lower()
    return parameter_by_family


def _attributes_for_title(family_name: str | None, problem: Problem) -> dict[str, str | None]:
    """Return what `plot_sweep` needs beside the rows. `problem` is that of the last point."""
    attributes = {"basis": family_name, "concept": None}
    if family_name is None:
        attributes["basis"] = problem.label
    if not problem.behaviour.ordinary:
        attributes["concept"] = str(problem.behaviour)
    return attributes


class SweepReport(Report):
    """The rows of a sweep, printed with one column for each mechanism."""

    def _page(self) -> display.Page:
        swept_column = next(iter(self.rows[0]))
        labels = list(dict.fromkeys(row["mechanism"] for row in self.rows))
        poas_by_point: defaultdict[float, dict[str, str]] = defaultdict(dict)
        for row in self.rows:
            point = row[swept_column]
            poas_by_point[point][row["mechanism"]] = rounded_guarantee(row["poa"])

        lines = []
        for point, poa_by_label in poas_by_point.items():
            poas = [poa_by_label.get(label) for label in labels]
            lines.append([point, *poas])
        notes = []
        if CURVATURE in labels:
            notes.append(_CURVATURE_NOTE)
        heading = "The price of anarchy of each mechanism, rounded down:"
        return display.page(heading, display.table([swept_column, *labels], lines), notes=notes)
