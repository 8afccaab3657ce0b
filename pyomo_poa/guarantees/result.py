"""The result of evaluating or designing: a PoA, its mechanism and its proof."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from pyomo_poa.checkers.digests import digest
from pyomo_poa.solving.settings import SolverRun
from pyomo_poa.support import display
from pyomo_poa.support.frozen import frozen
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.numbers import Array, as_floats, fraction_text, is_exact, to_float
from pyomo_poa.theory.problem import Problem, vector_if_single

if TYPE_CHECKING:
    import pandas as pd

_PROVED = {
    "mechanism": "for this mechanism",
    "optimal": "no mechanism does better",
    "optimal-constant": "no non-negative constant tolls do better",
}
_BASES_SHOWN = 4


@dataclass(frozen=True, eq=False, repr=False)
class Result(display.Displayable):
    """A price of anarchy, with `lower <= poa <= upper` proved by `certificate`.

    For welfare it is at most 1, and for cost at least 1. With one basis, `welfare` and `mechanism`
    are vectors over the loads 1..n. With several they have one row for each basis.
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
        """What `poa` is the guarantee for: "equilibrium", "epsilon-equilibrium" or "one-round"."""
        return self.problem.behaviour.concept.name

    @property
    def epsilon(self) -> float:
        return float(self.problem.behaviour.epsilon)

    @property
    def poa(self) -> float:
        return math.inf if self.unbounded else to_float(self.certificate.poa, "the PoA")

    @property
    def lower(self) -> float:
        return self.certificate.bounds()[0]

    @property
    def upper(self) -> float:
        return self.certificate.bounds()[1]

    @property
    def unbounded(self) -> bool:
        return bool(self.certificate.attained == 0)

    @property
    def falls_short(self) -> bool:
        """Whether a restricted design is worse than the full one."""
        return self.full_poa is not None and not math.isclose(self.poa, self.full_poa, rel_tol=1e-6)

    @property
    def n(self) -> int:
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
        return None if self.problem.tolls is None else frozen(as_floats(vector_if_single(self.problem.tolls)))

    @property
    def exact(self) -> bool:
        """Whether the arithmetic was exact."""
        return self.problem.exact

    @property
    def poa_exact(self) -> Fraction | None:
        return Fraction(self.certificate.poa) if self.exact and not self.unbounded else None

    @property
    def mechanism_exact(self) -> Array | None:
        return self.problem.mechanism if self.exact else None

    def _tables(self) -> dict[str, tuple[str, Array]]:
        """By JSON key: the symbol and the values."""
        p = self.problem
        basis = {"welfare": ("w", p.w)} if p.sense is Sense.WELFARE else {"cost": ("c", p.w)}
        tables = {"latency": ("t", p.t), "tolls": ("toll", p.tolls), **basis, "mechanism": ("f", p.f)}
        return {key: (symbol, table) for key, (symbol, table) in tables.items() if table is not None}

    def _columns(self, bases: int) -> dict[str, Array]:
        tables = self._tables()
        chosen = [tables["latency"], tables["tolls"]] if "latency" in tables else tables.values()
        return {
            symbol if len(table) == 1 else f"{symbol}{k + 1}": table[k]
            for k in range(bases)
            for symbol, table in chosen
        }

    def to_dict(self) -> dict[str, Any]:
        """All that `verify` needs, as JSON types. An unbounded PoA is None."""
        proof, cost, behaviour = self.certificate, self.problem.sense is Sense.COST, self.problem.behaviour
        saved: dict[str, Any] = {
            "format_version": behaviour.concept.format_version,
            "sense": self.problem.sense.name.lower(),
        }
        saved |= {"concept": self.concept} | _entries("epsilon", behaviour.epsilon or 0.0)
        if self.unbounded:
            saved |= {"poa": None, "lower": None, "upper": None}
        else:
            poa = self.poa if self.poa_exact is None else self.poa_exact
            saved |= _entries("poa", poa) | {"lower": self.lower, "upper": self.upper}
        saved |= {"unbounded": self.unbounded} if cost else {}
        saved |= {"n": self.n, "form": self.form, "solver": self.solver, "notes": list(self.notes)}
        beside = {name: getattr(self, name) for name in ("full_poa", "equilibrium_poa", "simple_guarantee")}
        beside["min_poa"] = behaviour.min_poa or None
        saved |= {name: value for name, value in beside.items() if value is not None}
        for key, (_, table) in self._tables().items():
            saved |= _entries(key, vector_if_single(table))
        if self.run is not None:
            own = None if self.run.mechanism is None else self.run.mechanism.tolist()
            saved |= {"solver_objective": self.run.objective, "solver_mechanism": own}
        saved["certificate"] = {
            "claim": proof.claim,
            **({} if proof.degenerate else _entries("lambda", proof.lam) | _entries("mu", proof.mu)),
            "rows": [list(row) for row in proof.theta],
            **_entries("theta", np.array(list(proof.theta.values()))),
        }
        return saved | {"digest": digest(saved)}

    def to_frame(self) -> "pd.DataFrame":
        """One row for each load j. Saved as CSV, it reads back as a problem and as a mechanism."""
        import pandas as pd

        columns: dict[str, Any] = {"j": np.arange(1, self.n + 1)}
        for symbol, values in self._columns(self.problem.bases).items():
            columns |= _entries(symbol, values)
        columns |= _entries("poa", self.poa if self.poa_exact is None else self.poa_exact)
        return pd.DataFrame(columns | self.problem.behaviour.columns)

    def _brief(self) -> dict[str, Any]:
        return {
            "poa": self.poa,
            **self.problem.behaviour.columns,
            "n": self.n,
            "form": repr(self.form),
            "solver": repr(self.solver),
        }

    def _page(self) -> display.Page:
        cost = self.problem.sense is Sense.COST
        value = "unbounded" if self.unbounded else f"{self.poa:.12g}"
        bounds = f"[{self.lower!r}, {self.upper!r}], {_PROVED[self.certificate.claim]}"
        behaviour = self.problem.behaviour
        beside = {}
        if self.simple_guarantee is not None:
            beside["simpler program"] = display.rounded_down(self.simple_guarantee, digits=9)
        if self.equilibrium_poa is not None:
            beside["at equilibrium"] = f"{self.equilibrium_poa:.9g}"
        head = {
            "concept": None if behaviour.ordinary else str(behaviour),
            "PoA": value + " (a cost PoA is at least 1, and lower is better)" * cost,
            "exactly": self.poa_exact,
            "proved": None if self.certificate.degenerate else bounds,
            **beside,
            "agents": self.n,
            "solver": f"{self.solver}, {self.form} form",
        }
        columns = self._columns(min(self.problem.bases, _BASES_SHOWN))
        rows = (
            j if j is None else [j + 1, *(c[j] for c in columns.values())]
            for j in display.positions_to_show(self.n)
        )
        notes = list(self.notes)
        if None in display.positions_to_show(self.n) or self.problem.bases > _BASES_SHOWN:
            notes.append("the table is shortened; a saved file holds all of it.")
        return display.page(display.facts(head), display.table(["j", *columns], rows), notes=notes)


def proved_result(
    solved: Solution, form: str, solver: str, run: SolverRun | None = None, *, asked_exact: bool = False
) -> Result:
    """The native solution as a Result, with all that its reader should know."""
    problem, degenerate, notes = solved.problem, solved.certificate.degenerate, []
    if degenerate:
        cause = "f(1) <= 0" if problem.sense is Sense.WELFARE else "agents pay f(j) <= 0 at some load"
        notes.append(f"{cause}, so nothing is guaranteed, and no program needs solving.")
    if problem.exact and not asked_exact:
        notes.append("floating point could not settle this problem, so it was solved in fractions.")
    if problem.exact and problem.rounded:
        notes.append("the input is irrational or was rounded: the result is exact for the stored values.")
    if solved.ill_conditioned:
        notes.append(
            "this mechanism is optimal within the bounds, but the canonical one is very sensitive to "
            "rounding here, and may differ from it."
        )
    return Result(
        problem, solved.certificate, form, "none" if degenerate else solver, run, notes=tuple(notes)
    )


def _entries(key: str, value: Any) -> dict[str, Any]:
    """Numbers as floats under `key`, and if they are fractions, as text under `key_exact` too."""
    values = np.asarray(value)
    entries = {key: as_floats(values).tolist()}
    if is_exact(values):
        entries[f"{key}_exact"] = np.asarray(np.frompyfunc(fraction_text, 1, 1)(values), object).tolist()
    return entries
