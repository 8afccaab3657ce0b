"""The PoA of more bases than fit in memory, by row generation over the bases.

All bases share one lambda and one mu, and at most two of them decide those. So a few are evaluated together,
and the others are tested against that certificate, a block at a time. One that fails joins the few. Once all
pass, the certificate proves both sides for the whole problem: its worst game uses only the few.
"""

import math
from collections.abc import Callable, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.envelope import Envelope
from pyomo_poa.native.evaluation import degenerate_certificate
from pyomo_poa.native.methods import NativeMethod, solve_certified
from pyomo_poa.theory.certificate import Certificate
from pyomo_poa.theory.number_types import Number
from pyomo_poa.theory.problem import Problem

_ROUNDING = 1e-13  # relative: a basis that needs a mu this much worse still passes


class _Violation(NamedTuple):
    """By how much a basis fails a certificate. The worse of two compares as the greater."""

    of_lambda: float  # in the rows (0, 0, b), which hold no mu
    of_mu: float


_PASSES = _Violation(of_lambda=0.0, of_mu=_ROUNDING)


def poa_of_many_bases(
    method: NativeMethod,
    select: Callable[[Sequence[int]], Problem],
    blocks: Sequence[range],
    likely_worst: Sequence[int],
) -> Number:
    """Return the PoA of all the bases in `blocks`, under their mechanisms.

    `select` makes the Problem of some of them, counted from 0. If those in `likely_worst` decide the PoA,
    each block is made only once.
    """
    basis_count = sum(map(len, blocks))
    chosen = list(likely_worst)
    certificate = solve_certified(method, select(chosen)).certificate

    blocks_passed = 0  # in a row, since the certificate last changed
    for rows in cycle(blocks):
        if certificate.degenerate or blocks_passed == len(blocks):
            break
        block = select(rows)
        proof_of_no_guarantee = degenerate_certificate(block)
        if proof_of_no_guarantee is not None:
            return proof_of_no_guarantee.poa

        while not certificate.degenerate:
            violations = {
                row: _violation(block, position, certificate, basis_count)
                for position, row in enumerate(rows)
                if row not in chosen
            }
            worst_row = max(violations, key=violations.__getitem__, default=None)
            if worst_row is None or violations[worst_row] <= _PASSES:
                break
            chosen, certificate = _add_basis(method, select, [*chosen, worst_row], certificate)
            blocks_passed = 0
        blocks_passed += 1
    return certificate.poa


def _add_basis(
    method: NativeMethod, select: Callable[[Sequence[int]], Problem], chosen: list[int], previous: Certificate
) -> tuple[list[int], Certificate]:
    """Evaluate the chosen bases, of which the last is new. Return those to keep, and their certificate.

    Those outside the worst game are dropped only if the PoA got worse, so no set of bases comes twice.
    """
    problem = select(chosen)
    certificate = solve_certified(method, problem).certificate
    if problem.sense * certificate.attained > problem.sense * previous.mu:
        in_worst_game = {chosen[k - 1] for k, *_ in certificate.theta}
        return sorted(in_worst_game | {chosen[-1]}), certificate
    return chosen, certificate


def _violation(block: Problem, position: int, certificate: Certificate, basis_count: int) -> _Violation:
    """Return by how much one basis of a block fails the certificate. A case too close for floats fails."""
    assert block.f is not None
    f = block.f[position]
    try:
        lam = float(certificate.lam)
        mu = float(certificate.mu)
        with np.errstate(all="ignore"):
            envelope = Envelope(block.w[position], block.sense, basis_count=basis_count, tilt=block.tilt)
            shortfall = envelope.shortfall(lam * f[:1])
            required_mu, _ = envelope.required_mu(f, lam)
            excess = float((required_mu - block.sense * mu) / np.float64(mu))
    except (PrecisionError, OverflowError):
        return _Violation(of_lambda=math.inf, of_mu=math.inf)
    if not math.isfinite(shortfall + excess):
        return _Violation(of_lambda=math.inf, of_mu=math.inf)
    return _Violation(of_lambda=max(shortfall, 0.0), of_mu=excess)
