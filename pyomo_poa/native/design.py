"""Optimal mechanisms and tolls for any number of bases, with their proofs."""

from dataclasses import replace

import numpy as np

from pyomo_poa.native.arithmetic import Arithmetic
from pyomo_poa.native.envelope import Envelope, envelopes_of
from pyomo_poa.native.epsilon_design import design_for_epsilon
from pyomo_poa.native.evaluation import Evaluation
from pyomo_poa.native.recurrence import BasisDesign, design_by_recurrence
from pyomo_poa.native.stable_mechanism import MAX_STABLE_SENSITIVITY, stabilise
from pyomo_poa.support import limits
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.number_types import Array, Number
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Triple
from pyomo_poa.theory.size_limits import digits_of, require_digits

_TOLL_NOISE = 1e-12  # a toll below this share of the latency is rounding, and is written as 0
_ILL_CONDITIONED_SENSITIVITY = 1e6  # from here on, the rounding of mu shows in the mechanism's eighth digit
_HARMLESS_GAP = 1e-11  # a stable mechanism is worth widening the bounds this far


def design_natively(problem: Problem) -> Solution:
    """Return the canonical mechanism of each basis, and the proof of their PoA, that of the worst basis."""
    _require_within_limits(problem)
    envelopes = envelopes_of(problem)
    if problem.tilt:
        designs = [design_for_epsilon(envelope) for envelope in envelopes]
    else:
        designs = [design_by_recurrence(envelope) for envelope in envelopes]
    attained_mus = [
        _attained_mu(w, basis_design.theta, envelope.arithmetic)
        for w, basis_design, envelope in zip(problem.w, designs, envelopes, strict=True)
    ]

    solution = _certify(problem, envelopes, designs, attained_mus)
    if all(basis_design.sensitivity < MAX_STABLE_SENSITIVITY for basis_design in designs):
        return solution

    stable_designs = [
        stabilise(envelope, basis_design) for envelope, basis_design in zip(envelopes, designs, strict=True)
    ]
    stable_solution = _certify(problem, envelopes, stable_designs, attained_mus)
    if stable_solution.certificate.gap <= max(solution.certificate.gap, _HARMLESS_GAP):
        return stable_solution
    return solution


def with_tolls(problem: Problem, tolls: Array) -> Problem:
    """Return the congestion game in which agents pay the latency and these designed tolls."""
    assert problem.game_class.has_latencies
    t = problem.stated_bases
    if not problem.exact:
        tolls = np.where(tolls > _TOLL_NOISE * t, tolls, 0.0)
    return replace(problem, f=t + tolls, tolls=tolls)


def _require_within_limits(problem: Problem) -> None:
    """Raise InputError if the design would take too long."""
    if problem.tilt:
        advice = "design without `epsilon`, and then evaluate the result with `epsilon`"
        limits.require(problem.n, limits.EPSILON_DESIGN_AGENTS, "n for a design with `epsilon`", advice)
        exact_limit = limits.EXACT_EPSILON_DESIGN
    else:
        exact_limit = limits.EXACT_DESIGN
    if problem.exact:
        limits.require(problem.n, exact_limit, "n for a design with `exact=True`", "leave `exact` out")
        require_digits(max(digits_of(w) for w in problem.w), limits.EXACT_DESIGN_DIGITS)


def _attained_mu(w: Array, theta: dict[Triple, Number], arithmetic: Arithmetic) -> Number:
    """Return the mu that a chain proves: its welfare at the optimum over that at the equilibrium."""
    if arithmetic.exact:
        scale = 1
    else:
        scale = w.max()  # so that the sums cannot overflow
    optimum_terms = []
    equilibrium_terms = []
    for (a, x, b), weight in theta.items():
        if b + x > 0:
            optimum_terms.append(weight * (w[b + x - 1] / scale))
        if a + x > 0:
            equilibrium_terms.append(weight * (w[a + x - 1] / scale))
    return arithmetic.sum(optimum_terms) / arithmetic.sum(equilibrium_terms)


def _certify(
    problem: Problem, envelopes: list[Envelope], designs: list[BasisDesign], attained_mus: list[Number]
) -> Solution:
    """Join the designs of the bases into one solution.

    Its guarantee comes from evaluating the mechanisms as they are stored. The chain of the worst basis
    proves that none do better.
    """
    f = np.array([basis_design.mechanism for basis_design in designs])
    if problem.game_class.has_latencies:
        designed_problem, lam = _scale_to_tolls(problem, f, attained_mus)
    else:
        # One basis is scaled to f(1) = 1. Several keep their common scale, lambda = 1.
        if problem.bases == 1:
            lam = f[0, 0]
        else:
            lam = envelopes[0].arithmetic.one
        designed_problem = replace(problem, f=f / lam)
    guarantee = Evaluation(designed_problem, envelopes).guarantee_near(lam)

    worst_basis = max(range(problem.bases), key=lambda k: problem.sense * attained_mus[k])
    theta = {(worst_basis + 1, *triple): weight for triple, weight in designs[worst_basis].theta.items()}
    certificate = Certificate(
        claim="optimal", lam=guarantee.lam, mu=guarantee.mu, theta=theta, attained=attained_mus[worst_basis]
    )

    is_accurate = all(basis_design.sensitivity < _ILL_CONDITIONED_SENSITIVITY for basis_design in designs)
    binding_rows = [basis_design.binding_rows for basis_design in designs]
    return Solution(
        problem=designed_problem,
        certificate=certificate,
        ill_conditioned=not is_accurate,
        binding_rows=tuple((rows.a, rows.b) for rows in binding_rows),
    )


def _scale_to_tolls(problem: Problem, f: Array, attained_mus: list[Number]) -> tuple[Problem, Number]:
    """Return the congestion game with the tolls that these mechanisms give, and its lambda.

    Each latency's mechanism is scaled by its own PoA, the least at which no toll f - t is negative.
    """
    t = problem.stated_bases
    own_lambdas = np.array(attained_mus) * (1 + problem.behaviour.epsilon)
    greatest_lambdas = np.min(f / t, axis=1)  # beyond these, a toll would be negative
    lambdas = np.minimum(own_lambdas, greatest_lambdas)
    tolls = f / lambdas[:, np.newaxis] - t
    return with_tolls(problem, tolls), lambdas.min()
