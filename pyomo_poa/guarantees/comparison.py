"""The standard mechanisms side by side."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pyomo_poa.errors import InputError
from pyomo_poa.guarantees.closed_forms import curvature_bound
from pyomo_poa.guarantees.design import design
from pyomo_poa.guarantees.evaluate import evaluate
from pyomo_poa.guarantees.result import Result
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.parsed_input import parse_input
from pyomo_poa.solving.settings import SolverOptions
from pyomo_poa.support import display
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.frozen import Frozen
from pyomo_poa.support.report import Report
from pyomo_poa.support.safe_rounding import rounded_down
from pyomo_poa.theory import mechanisms
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM, find_concept
from pyomo_poa.theory.number_types import fraction_text
from pyomo_poa.theory.user_numbers import Real

if TYPE_CHECKING:
    import pandas as pd

CURVATURE = "curvature-bound"  # the label of 1 - c/e, where it stands among the mechanisms
_DIGITS_OF_BOUND = 12


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Frozen, display.Displayable):
    """A Result for each mechanism by name, and 1 - c/e, which is None unless w is concave."""

    results: dict[str, Result]
    curvature_bound: float | None

    def to_dict(self) -> dict[str, Any]:
        """Return the table, and under `results` each mechanism's Result, as JSON types."""
        saved = self._report().to_dict()
        saved["results"] = {name: result.to_dict() for name, result in self.results.items()}
        return saved

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each mechanism, and one for 1 - c/e."""
        return self._report().to_frame()

    @property
    def _behaviour(self) -> Behaviour:
        """The concept and epsilon, which all results share."""
        return self.results[mechanisms.OPTIMAL].problem.behaviour

    @property
    def _is_exact(self) -> bool:
        return all(result.exact for result in self.results.values())

    def _report(self) -> Report:
        """Return the rows that are saved."""
        rows = []
        for name, result in self.results.items():
            row: dict[str, Any] = {"mechanism": name, "poa": result.poa}
            if self._is_exact:
                row["poa_exact"] = fraction_text(result.certificate.poa)
            rows.append(row | self._behaviour.columns)

        curvature_row: dict[str, Any] = {"mechanism": CURVATURE, "poa": self.curvature_bound}
        if self._is_exact:
            curvature_row["poa_exact"] = None
        rows.append(curvature_row | self._behaviour.columns)

        optimal = self.results[mechanisms.OPTIMAL]
        parameters = {"n": optimal.n, "concept": optimal.concept, "epsilon": optimal.epsilon}
        return Report(rows, parameters, self._notes())

    def _notes(self) -> tuple[str, ...]:
        """Return the notes of all results, each once."""
        notes = []
        if self._behaviour.concept.design_label is not None:
            notes.append('"optimal" is the mechanism with the best PoA at equilibrium.')
        for result in self.results.values():
            notes += result.notes
        return tuple(dict.fromkeys(notes))

    def _brief(self) -> dict[str, Any]:
        rounded_poas = {name: float(f"{result.poa:.4g}") for name, result in self.results.items()}
        return rounded_poas | self._behaviour.columns

    def _page(self) -> display.Page:
        concept = self._behaviour.concept
        header = ["mechanism", f"{concept.heading} (rounded)", "proved at least", "exactly"]
        rows: list[list[Any]] = []
        for name, result in self.results.items():
            lower_bound = rounded_down(result.lower, _DIGITS_OF_BOUND)
            label = name
            if name == mechanisms.OPTIMAL and concept.design_label is not None:
                label = f"{name} at equilibrium"
            rows.append([label, f"{result.poa:.3f}", lower_bound, result.poa_exact])
        notes = list(self._notes())
        if self.curvature_bound is not None:
            notes.append(_note_on_curvature(self.curvature_bound))
        if not self._is_exact:
            header = header[:-1]
            rows = [row[:-1] for row in rows]

        heading = ""
        if not self._behaviour.ordinary:
            heading = f"concept  {self._behaviour}"
        return display.page(heading, display.table(header, rows), notes=notes)


def _note_on_curvature(bound: float) -> str:
    return (
        f"for comparison, a centralised algorithm guarantees 1 - c/e = {rounded_down(bound, digits=6)} "
        "of the optimum, where c = 1 - (w(n) - w(n - 1)) / w(1) is the curvature of w."
    )


@documented
def compare(
    welfare: Values,
    *,
    n: int | None = None,
    form: str = "full",
    exact: bool = False,
    epsilon: Real = 0,
    concept: str = EQUILIBRIUM.name,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Comparison:
    """Compare equal share, marginal contribution and the optimal mechanism, and 1 - c/e if w is concave.

    1 - c/e is the approximation ratio of a centralised algorithm; see `curvature_bound`.

    Parameters
    ----------
    form
        The linear program: "full", or "reduced", which has fewer rows and needs a concave w.

    Examples
    --------
    >>> poa.compare("vehicle-target:0.8", n=10)
    <Comparison: equal-share=0.5682, marginal-contribution=0.5556, optimal=0.688>
    """
    options: dict[str, Any] = {
        "n": n,
        "form": form,
        "exact": exact,
        "epsilon": epsilon,
        "concept": concept,
        "solver": solver,
        "solver_options": solver_options,
        "time_limit": time_limit,
    }
    basis = parse_input(welfare, "w")
    results = {name: poa_of(basis, name, **options) for name in mechanisms.STANDARD}

    design_label = find_concept(concept).design_label
    if design_label is not None:
        # The concept has a design of its own, which only a Pyomo solver finds, in floats.
        options["exact"] = False
        if solver == "native":
            options["solver"] = "auto"
        results[design_label] = design(basis, **options)
    return Comparison(results, curvature_if_concave(results[mechanisms.OPTIMAL]))


def poa_of(welfare: Values, mechanism: Values, *, concept: str, **options: Any) -> Result:
    """Return the guarantee of a mechanism. `options` are those that `evaluate` and `design` share.

    "optimal" is designed, which proves that none does better, unless the concept's design is another.
    """
    design_gives_optimal = find_concept(concept).design_label is None
    if design_gives_optimal and mechanisms.mechanism_name(mechanism) == mechanisms.OPTIMAL:
        return design(welfare, concept=concept, **options)
    return evaluate(welfare, mechanism, concept=concept, **options)


def curvature_if_concave(result: Result) -> float | None:
    """Return 1 - c/e to set beside an ordinary PoA, or None if the result is not for one concave basis."""
    if not result.problem.behaviour.ordinary:
        return None
    try:
        return curvature_bound(result.welfare)
    except InputError:
        return None
