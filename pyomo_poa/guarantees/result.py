"""The result of evaluating or designing: a PoA, its mechanism and its proof."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from pyomo_poa.checkers.digests import digest
from pyomo_poa.guarantees import result_fields, result_table
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.support import display
from pyomo_poa.support.frozen import frozen
from pyomo_poa.support.safe_rounding import rounded_down
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import Array, as_floats, to_float
from pyomo_poa.theory.problem import Problem, vector_if_single

if TYPE_CHECKING:
    import pandas as pd

_CLAIM_IN_WORDS = {
    "mechanism": "for this mechanism",
    "optimal": "and no mechanism does better",
}
_CLAIM_ON_TOLLS_IN_WORDS = {
    "mechanism": "for these tolls",
    "optimal": "and no tolls do better",
    "optimal-constant": "and no non-negative constant tolls do better",
}
_SHORTFALL_TOLERANCE = 1e-6  # relative; a solver's mechanism is no more accurate


@dataclass(frozen=True, eq=False, repr=False)
class Result(display.Displayable):
    """A price of anarchy, with `lower <= poa <= upper` proved by `certificate`.

    For welfare it is at most 1, and for cost at least 1. With one basis, `welfare` and `mechanism`
    are vectors over the loads 1..n. With several they have one row for each basis.

    A mechanism that was designed for one basis is in units of w(1). Multiply it by w(1) to compare it
    with w; that leaves its PoA as it is.

    `solver` and `form` say how it was solved, and `run` is the solver's own answer. For a design under
    added constraints, or in a form that misses the best mechanism, `full_poa` is the best PoA without that
    restriction. For a design for one round, `equilibrium_poa` is its PoA at equilibrium, and
    `simple_guarantee` is the lower bound that the solver maximised.
    """

    problem: Problem
    certificate: Certificate
    form: str
    solver: str  # what ran
    run: SolverRun | None = None  # the solver's own answer
    full_poa: float | None = None  # the unrestricted optimum, beside a restricted design
    notes: tuple[str, ...] = ()
    equilibrium_poa: float | None = None  # of a design for one round: its ordinary PoA
    simple_guarantee: float | None = None  # and the optimum of the simpler program

    @property
    def concept(self) -> str:
        """The outcomes that `poa` holds for: "equilibrium", "epsilon-equilibrium" or "one-round"."""
        return self.problem.behaviour.concept.name

    @property
    def epsilon(self) -> float:
        """The epsilon of the epsilon-equilibria, or 0 for any other concept."""
        return float(self.problem.behaviour.epsilon)

    @property
    def poa(self) -> float:
        """The price of anarchy, or for one round the guarantee after it. For costs it may be infinite."""
        if self.unbounded:
            return math.inf
        return to_float(self.certificate.poa, "the PoA")

    @property
    def lower(self) -> float:
        """A proved lower bound on `poa`, which allows for rounding."""
        return self.certificate.bounds()[0]

    @property
    def upper(self) -> float:
        """A proved upper bound on `poa`, which allows for rounding."""
        return self.certificate.bounds()[1]

    @property
    def unbounded(self) -> bool:
        """Whether the PoA of a cost game is infinite."""
        return bool(self.certificate.attained == 0)

    @property
    def falls_short(self) -> bool:
        """Whether added constraints or a restricted form made this design worse than the best one."""
        if self.full_poa is None:
            return False
        return not math.isclose(self.poa, self.full_poa, rel_tol=_SHORTFALL_TOLERANCE)

    @property
    def n(self) -> int:
        """The greatest number of agents that the guarantee holds for."""
        return self.problem.n

    @property
    def welfare(self) -> Array:
        """The basis: for a cost game, the resource cost."""
        return frozen(as_floats(self.problem.welfare))

    @property
    def mechanism(self) -> Array:
        """The utility of an agent: for a cost game, what it pays."""
        return frozen(as_floats(self.problem.mechanism))

    @property
    def tolls(self) -> Array | None:
        """The toll of each agent by load, in the units of the latency. Only congestion games have one."""
        if self.problem.tolls is None:
            return None
        return frozen(as_floats(vector_if_single(self.problem.tolls)))

    @property
    def exact(self) -> bool:
        """Whether the arithmetic was exact."""
        return self.problem.exact

    @property
    def poa_exact(self) -> Fraction | None:
        """`poa` as a fraction, or None if it is infinite or the arithmetic was not exact."""
        if self.unbounded or not self.exact:
            return None
        return Fraction(self.certificate.poa)

    @property
    def mechanism_exact(self) -> Array | None:
        """`mechanism` in fractions, or None if the arithmetic was not exact."""
        if not self.exact:
            return None
        return self.problem.mechanism

    def to_dict(self) -> dict[str, Any]:
        """Return all that `verify` needs, as JSON types. An unbounded PoA is None."""
        saved = result_fields.kind_of_guarantee(self.problem)
        saved |= self._saved_poa()
        saved |= {"n": self.n, "form": self.form, "solver": self.solver, "notes": list(self.notes)}
        saved |= self._figures_beside_poa()
        saved |= result_fields.saved_tables(self.problem)
        if self.run is not None:
            saved |= result_fields.saved_run(self.run)
        saved["certificate"] = result_fields.saved_certificate(self.certificate)
        saved["digest"] = digest(saved)
        return saved

    def to_frame(self) -> "pd.DataFrame":
        """Return one row for each load j. Saved as CSV, it reads back as a problem and as a mechanism."""
        import pandas as pd

        columns: dict[str, Any] = {"j": np.arange(1, self.n + 1)}
        for heading, values in result_fields.columns_by_load(self.problem, self.problem.bases).items():
            columns |= result_fields.number_entries(heading, values)
        columns |= self._poa_entries()
        columns |= self.problem.behaviour.columns
        return pd.DataFrame(columns)

    def _poa_entries(self) -> dict[str, Any]:
        if self.poa_exact is None:
            return result_fields.number_entries("poa", self.poa)
        return result_fields.number_entries("poa", self.poa_exact)

    def _saved_poa(self) -> dict[str, Any]:
        """Return the PoA and its bounds. JSON has no infinity, so a cost has a flag for that."""
        saved: dict[str, Any]
        if self.unbounded:
            saved = {"poa": None, "lower": None, "upper": None}
        else:
            saved = {**self._poa_entries(), "lower": self.lower, "upper": self.upper}
        if self.problem.sense is Sense.COST:
            saved["unbounded"] = self.unbounded
        return saved

    def _figures_beside_poa(self) -> dict[str, float]:
        """Return those of the concept's saved fields that this result has."""
        figures = {
            "full_poa": self.full_poa,
            "equilibrium_poa": self.equilibrium_poa,
            "simple_guarantee": self.simple_guarantee,
        }
        behaviour = self.problem.behaviour
        if behaviour.min_poa > 0:
            figures["min_poa"] = behaviour.min_poa

        saved = {}
        for key in behaviour.concept.saved_fields:
            figure = figures.get(key)
            if figure is not None:
                saved[key] = figure
        return saved

    def _brief(self) -> dict[str, Any]:
        return {
            "poa": self.poa,
            **self.problem.behaviour.columns,
            "n": self.n,
            "form": repr(self.form),
            "solver": repr(self.solver),
        }

    def _page(self) -> display.Page:
        problem = self.problem
        if self._has_solvers_mechanism:
            problem = result_table.without_solver_noise(problem)
        is_rescaled = self._has_rescaled_mechanism
        table = result_table.table_by_load(problem, is_rescaled=is_rescaled)
        notes = [*self.notes, *result_table.notes_on_table(problem, is_rescaled=is_rescaled)]
        return display.page(self._headline_facts(), table, notes=notes)

    @property
    def _has_solvers_mechanism(self) -> bool:
        """Whether the mechanism is a Pyomo solver's own, as under added constraints or for one round."""
        return self.full_poa is not None or self.equilibrium_poa is not None

    @property
    def _has_rescaled_mechanism(self) -> bool:
        """Whether f was designed for the basis divided by its first value, and so is in other units."""
        if self.problem.bases > 1 or self.problem.game_class.has_latencies:
            return False
        is_solvers_design = self.run is not None and self.run.mechanism is not None
        is_design = is_solvers_design or self.certificate.claim != "mechanism"
        return is_design and self.problem.w[0, 0] != 1

    def _headline_facts(self) -> display.TextTable:
        """Return the lines above the table. A fact that is None is left out, but keeps the width."""
        concept = self.problem.behaviour.concept
        facts: dict[str, Any] = dict.fromkeys(["concept", concept.heading, "exactly", "proved"])
        if not self.problem.behaviour.ordinary:
            facts["concept"] = str(self.problem.behaviour)

        if self.unbounded:
            facts[concept.heading] = "unbounded"
        else:
            facts[concept.heading] = f"{self.poa:.12g}"
        if self.problem.sense is Sense.COST:
            facts[concept.heading] += " (a cost PoA is at least 1, and lower is better)"
        facts["exactly"] = self.poa_exact
        if not self.certificate.degenerate:
            interval = f"{self.lower!r} <= {concept.short_heading} <= {self.upper!r}"
            facts["proved"] = f"{interval}, {self._claim_in_words()}"

        if self.simple_guarantee is not None:
            lower_bound = rounded_down(self.simple_guarantee, digits=9)
            facts["simplified program"] = f"{lower_bound} (the lower bound that the solver maximised)"
        if self.equilibrium_poa is not None:
            facts["PoA at equilibrium"] = rounded_down(self.equilibrium_poa, digits=9)
        facts["agents"] = self.n
        facts["solver"] = f"{self.solver}, {self.form} form"
        return display.facts(facts)

    def _claim_in_words(self) -> str:
        if self.problem.game_class.has_latencies:
            return _CLAIM_ON_TOLLS_IN_WORDS[self.certificate.claim]
        return _CLAIM_IN_WORDS[self.certificate.claim]


def proved_result(
    proof: Solution, form: str, solver: str, run: SolverRun | None = None, *, asked_exact: bool = False
) -> Result:
    """Return the native solution as a Result, with notes on all that its reader should know."""
    problem = proof.problem
    notes = []
    if proof.certificate.degenerate:
        solver = "none"
        if problem.sense is Sense.WELFARE:
            cause = "f(1) <= 0"
        else:
            cause = "agents pay f(j) <= 0 at some load"
        notes.append(f"{cause}, so nothing is guaranteed, and no solver was needed.")
    if problem.exact and not asked_exact:
        notes.append(
            "floating point was not accurate enough for this problem, so it was solved in fractions."
        )
    if problem.exact and problem.rounded:
        notes.append("the input is irrational or was rounded, so the result is exact for the rounded values.")
    if proof.ill_conditioned:
        notes.append(
            "this problem is ill-conditioned. The PoA of this mechanism is optimal within the proved bounds, "
            "but exact arithmetic may give other values of f."
        )
    return Result(
        problem=problem, certificate=proof.certificate, form=form, solver=solver, run=run, notes=tuple(notes)
    )
