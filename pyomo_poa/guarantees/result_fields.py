"""The parts of a Result as JSON types, and as the columns of a table. Their order is that of a saved file."""

from typing import Any

import numpy as np

from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.theory.certificate import Certificate
from pyomo_poa.theory.number_types import Array, Number, as_floats, fraction_text, is_exact
from pyomo_poa.theory.problem import Problem, vector_if_single

_fractions_as_text = np.frompyfunc(fraction_text, 1, 1)


def number_entries(key: str, numbers: Number | Array) -> dict[str, Any]:
    """Return numbers as floats under `key`, and if they are fractions, as text under `key_exact` too."""
    values = np.asarray(numbers)
    entries = {key: as_floats(values).tolist()}
    if is_exact(values):
        texts = np.asarray(_fractions_as_text(values), object)
        entries[f"{key}_exact"] = texts.tolist()
    return entries


def kind_of_guarantee(problem: Problem) -> dict[str, Any]:
    """Return the fields that say what the PoA is a guarantee for, after the version of the format."""
    behaviour = problem.behaviour
    saved = {
        "format_version": behaviour.concept.format_version,
        "sense": problem.sense.objective,
        "concept": behaviour.concept.name,
    }
    if behaviour.epsilon == 0:
        return saved | {"epsilon": 0.0}  # with no exact form, even in an exact result
    return saved | number_entries("epsilon", behaviour.epsilon)


def saved_tables(problem: Problem) -> dict[str, Any]:
    """Return the bases and payoffs. After latencies and tolls come the cost and mechanism that they make."""
    tables = _stated_tables(problem)
    if problem.game_class.has_latencies:
        tables["c"] = problem.w
        if problem.f is not None:
            tables["f"] = problem.f

    saved: dict[str, Any] = {}
    for symbol, table in tables.items():
        saved |= number_entries(KEY_BY_SYMBOL[symbol], vector_if_single(table))
    return saved


def saved_run(run: SolverRun) -> dict[str, Any]:
    """Return the solver's own answer, which the proof does not use."""
    mechanism = None
    if run.mechanism is not None:
        mechanism = run.mechanism.tolist()
    return {"solver_objective": run.objective, "solver_mechanism": mechanism}


def saved_certificate(certificate: Certificate) -> dict[str, Any]:
    """Return both proofs. If nothing is guaranteed, there are no lambda and mu."""
    saved: dict[str, Any] = {"claim": certificate.claim}
    if not certificate.degenerate:
        saved |= number_entries("lambda", certificate.lam)
        saved |= number_entries("mu", certificate.mu)
    saved["rows"] = [list(row) for row in certificate.theta]
    weights = np.array(list(certificate.theta.values()))
    return saved | number_entries("theta", weights)


def columns_by_load(problem: Problem, bases: int) -> dict[str, Array]:
    """Return the first bases, each beside its payoff, under headings such as w and f, or w1, f1, w2, f2."""
    tables = _stated_tables(problem)
    columns = {}
    for k in range(bases):
        for symbol, table in tables.items():
            if len(table) == 1:
                columns[symbol] = table[k]
            else:
                columns[f"{symbol}{k + 1}"] = table[k]
    return columns


def _stated_tables(problem: Problem) -> dict[str, Array]:
    """Return the bases and payoffs as a user states them, by their symbols."""
    tables = {problem.game_class.basis_symbol: problem.stated_bases}
    if problem.stated_payoffs is not None:
        tables[problem.game_class.payoff_symbol] = problem.stated_payoffs
    return tables
