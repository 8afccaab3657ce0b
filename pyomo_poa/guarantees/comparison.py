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
from pyomo_poa.theory import mechanisms
from pyomo_poa.theory.concepts import EQUILIBRIUM, find_concept
from pyomo_poa.theory.numbers import Real, fraction_text

if TYPE_CHECKING:
    import pandas as pd

CURVATURE = "curvature-bound"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Frozen, display.Displayable):
    """A Result for each mechanism by name, and 1 - c/e, which is None unless w is concave."""

    results: dict[str, Result]
    curvature_bound: float | None

    def _report(self) -> Report:
        rows: list[dict[str, Any]] = [{"mechanism": name, "poa": r.poa} for name, r in self.results.items()]
        rows.append({"mechanism": CURVATURE, "poa": self.curvature_bound})
        if all(result.exact for result in self.results.values()):
            for row, result in zip(rows, [*self.results.values(), None], strict=True):
                row["poa_exact"] = result and fraction_text(result.certificate.poa)
        notes = dict.fromkeys(note for result in self.results.values() for note in result.notes)
        best = self.results[mechanisms.OPTIMAL]
        if best.problem.behaviour.concept.design_label is not None:
            notes = {'"optimal" is the mechanism with the best PoA at equilibrium.': None} | notes
        rows = [row | best.problem.behaviour.columns for row in rows]
        return Report(rows, {"n": best.n, "concept": best.concept, "epsilon": best.epsilon}, tuple(notes))

    def to_dict(self) -> dict[str, Any]:
        return self._report().to_dict() | {"results": {name: r.to_dict() for name, r in self.results.items()}}

    def to_frame(self) -> pd.DataFrame:
        return self._report().to_frame()

    def _brief(self) -> dict[str, Any]:
        return {name: float(f"{r.poa:.4g}") for name, r in self.results.items()} | self.results[
            mechanisms.OPTIMAL
        ].problem.behaviour.columns

    def _page(self) -> display.Page:
        exact = all(result.exact for result in self.results.values())
        rows = [[name, f"{r.poa:.3f}", f"{r.poa:.12g}", r.poa_exact] for name, r in self.results.items()]
        if self.curvature_bound is not None:
            rows.append(["1 - c/e", f"{self.curvature_bound:.3f}", f"{self.curvature_bound:.12g}", None])
        header = ["mechanism", "PoA", "to 12 digits", "exactly"][: 3 + exact]
        behaviour = self.results[mechanisms.OPTIMAL].problem.behaviour
        return display.page(
            "" if behaviour.ordinary else f"concept  {behaviour}",
            display.table(header, (row[: 3 + exact] for row in rows)),
            notes=self._report().notes,
        )


def poa_of(welfare: Any, mechanism: Any, **options: Any) -> Result:
    """Design if the mechanism is "optimal", and otherwise evaluate."""
    concept = find_concept(options.get("concept", EQUILIBRIUM.name))
    if mechanisms.mechanism_name(mechanism) == mechanisms.OPTIMAL and concept.design_label is None:
        return design(welfare, **options)
    return evaluate(welfare, mechanism, **options)


def curvature_if_concave(result: Result) -> float | None:
    try:
        return curvature_bound(result.welfare) if result.problem.behaviour.ordinary else None
    except InputError:
        return None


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
    """Equal share, marginal contribution and the optimal mechanism, with 1 - c/e where w is concave.

    Parameters
    ----------
    form
        "full" or "reduced".

    Examples
    --------
    >>> poa.compare("vehicle-target:0.8", n=10)
    <Comparison: equal-share=0.5682, marginal-contribution=0.5556, optimal=0.688>
    """
    options: dict[str, Any] = {"n": n, "form": form, "exact": exact, "epsilon": epsilon, "concept": concept}
    options |= {"solver": solver, "solver_options": solver_options, "time_limit": time_limit}
    stated = parse_input(welfare, "w")
    results = {name: poa_of(stated, name, **options) for name in mechanisms.STANDARD}
    design_label = find_concept(concept).design_label
    if design_label is not None:  # which only a solver designs, in floats
        options |= {"exact": False, "solver": "auto" if solver == "native" else solver}
        results[design_label] = design(stated, **options)
    return Comparison(results, curvature_if_concave(results["optimal"]))
