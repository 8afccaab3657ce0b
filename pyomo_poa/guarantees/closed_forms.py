"""The closed forms of Paccagnan and Marden, Part II. Each checks its own conditions.

All are tight, and none depends on the scale of w or f. The curvature bound is the exception to
the first: it is a ratio that another algorithm reaches, not a PoA.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.items import values_of
from pyomo_poa.problems.making import make_problem
from pyomo_poa.problems.parsed_input import ParsedInput, is_file, parse_input
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory import conditions, mechanisms
from pyomo_poa.theory.number_types import Array


@documented
def theorem2(w: Values, f: Values | None = None, *, n: int | None = None) -> float:
    """Return the PoA for a concave w and a non-increasing f at or above marginal contribution.

    By Part II, Theorem 2,

        1 / PoA = max over l <= j of [w(l) + min(j, n - l) f(j) - min(l, n - j) f(j + 1)] / w(j)

    with w(1) = f(1) = 1. If a condition fails, the error names the first such j.

    Examples
    --------
    >>> round(poa.theorem2([1, 1.5, 1.75], "equal-share"), 6)
    0.782609
    """
    w, f = _unit_basis_and_mechanism(w, f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_reducible(w, f, "Theorem 2")
    n = len(w)
    f = np.append(f / f[0], 0)  # f(n + 1) only ever has the factor 0

    worst_ratios = []
    for j in range(1, n + 1):
        l = np.arange(1, j + 1)
        numerators = w[:j] + np.minimum(j, n - l) * f[j - 1] - np.minimum(l, n - j) * f[j]
        worst_ratios.append(np.max(numerators) / w[j - 1])
    return float(1 / max(worst_ratios))


@documented
def corollary1_equal_share(w: Values, *, n: int | None = None) -> float:
    """Return the PoA of equal share on a concave w: Part II, Corollary 1 (i).

    It is Theorem 2 for f = w / j.

    Examples
    --------
    >>> round(poa.corollary1_equal_share([1, 1, 1]), 6)
    0.6
    """
    w = _unit_basis(w, n)
    conditions.require_concave(w, "Corollary 1")
    return theorem2(w, "equal-share")


@documented
def corollary1_marginal_contribution(w: Values, *, n: int | None = None) -> float:
    """Return the PoA of marginal contribution on a concave w: Part II, Corollary 1 (ii).

        1 / PoA = 1 + max over j of min(j, n - j) [2 w(j) - w(j - 1) - w(j + 1)] / w(j)

    Examples
    --------
    >>> poa.corollary1_marginal_contribution([1, 1, 1])
    0.5
    """
    w = _unit_basis(w, n)
    conditions.require_concave(w, "Corollary 1")
    n = len(w)
    j = np.arange(1, n + 1)
    concavity = -np.diff(w, 2, prepend=0, append=0)  # 2 w(j) - w(j - 1) - w(j + 1)
    excess = np.max(np.minimum(j, n - j) * concavity / w)
    return float(1 / (1 + excess))


@documented
def theorem3(f: Values, *, n: int | None = None) -> float:
    """Return the PoA of any f >= 0 for covering, where w = 1: Part II, Theorem 3. With f(1) = 1,

        1 / PoA = 1 + max over j < n of (j + 1) f(j + 1) - 1, j f(j) - f(j + 1) and j f(j + 1)

    Examples
    --------
    >>> round(poa.theorem3([1, 3 / 7, 2 / 7]), 6)
    0.636364
    """
    f = _covering_mechanism(f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_non_negative(f, "Theorem 3")
    f = f / f[0]
    j = np.arange(1, len(f))
    f_at_j = f[:-1]
    f_at_next = f[1:]
    terms = [(j + 1) * f_at_next - 1, j * f_at_j - f_at_next, j * f_at_next]
    return float(1 / (1 + np.max(terms, initial=0)))


@documented
def corollary2(f: Values, *, n: int | None = None) -> float:
    """Return the PoA of a non-increasing f >= 0 for covering: Part II, Corollary 2. With f(1) = 1,

        1 / PoA = 1 + max over j < n of j f(j) - f(j + 1) and (n - 1) f(n)

    Examples
    --------
    >>> round(poa.corollary2(poa.gairing(20)), 6)
    0.632121
    """
    f = _covering_mechanism(f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_non_negative(f, "Corollary 2", non_increasing=True)
    f = f / f[0]
    n = len(f)
    j = np.arange(1, n)
    terms = j * f[:-1] - f[1:]
    last_term = (n - 1) * f[-1]
    return float(1 / (1 + np.max(terms, initial=last_term)))


@documented
def theorem4(w: Values, f: Values | None = None, *, n: int | None = None) -> float:
    """Return the PoA for a convex w and f(j) >= f(1): Part II, Theorem 4. With w(1) = f(1) = 1,

        PoA = n / w(n) / max over j of j f(j) / w(j)

    Examples
    --------
    >>> poa.theorem4([1, 4, 9, 16], "equal-share")
    0.25
    """
    w, f = _unit_basis_and_mechanism(w, f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_convex(w, f, "Theorem 4")
    f = f / f[0]
    n = len(w)
    j = np.arange(1, n + 1)
    return float(n / w[-1] / np.max(j * f / w))


@documented
def curvature_bound(w: Values, *, n: int | None = None) -> float:
    """Return 1 - c/e for a concave w: Part II, equation (13).

    The curvature is c = 1 - [w(n) - w(n - 1)] / w(1).
    This is not a PoA. It is the approximation ratio of the best known centralised algorithm for such welfare.

    Examples
    --------
    >>> round(poa.curvature_bound([1, 1, 1]), 6)
    0.632121
    """
    w = _unit_basis(w, n)
    conditions.require_concave(w, "the curvature bound")
    curvature = 1 - mechanisms.marginal_contribution(w)[-1]
    return float(1 - curvature / math.e)


@documented
def equal_share(w: Values, *, n: int | None = None) -> Array:
    """Return the mechanism f(j) = w(j) / j, which is the Shapley value: Part II, equation (7).

    Examples
    --------
    >>> poa.equal_share([1, 3, 3]).tolist()
    [1.0, 1.5, 1.0]
    """
    return mechanisms.equal_share(_values_as_given(w, n))


@documented
def marginal_contribution(w: Values, *, n: int | None = None) -> Array:
    """Return the mechanism f(j) = w(j) - w(j - 1): Part II, equation (8).

    Examples
    --------
    >>> poa.marginal_contribution([1, 3, 3]).tolist()
    [1.0, 2.0, 0.0]
    """
    return mechanisms.marginal_contribution(_values_as_given(w, n))


def _values_as_given(w: Values, n: int | None) -> Array:
    """Return the values of w in the shape in which they came, and as fractions if they came as such."""
    parsed_basis = parse_input(w, "w")
    exact = not is_file(w) and _starts_with_fractions(parsed_basis)
    values = values_of(parsed_basis, "w", n, exact)
    if isinstance(w, np.ndarray) and w.ndim == 2:
        return np.atleast_2d(values)
    return values


def _starts_with_fractions(parsed_basis: ParsedInput) -> bool:
    """Return whether a basis has a Fraction among its first two values. The first is often a plain 1."""
    for part in parsed_basis.parts:
        for basis in part.values.get("w", ()):
            is_listed = isinstance(basis, list | tuple | np.ndarray)
            if is_listed and any(type(value) is Fraction for value in basis[:2]):
                return True
    return False


def _require_one_basis(table: Array) -> None:
    if table.ndim > 1:
        raise InputError(f"a closed form takes one basis, not {len(table)}")


def _unit_basis(welfare: Values, n: int | None) -> Array:
    """Return the one basis, scaled to w(1) = 1."""
    w = make_problem(welfare, n=n, bases_only=True).welfare
    _require_one_basis(w)
    return w / w[0]


def _unit_basis_and_mechanism(
    welfare: Values, mechanism: Values | ParsedInput | None, n: int | None
) -> tuple[Array, Array]:
    """Return the one basis, scaled to w(1) = 1, and its mechanism at the scale in which it came."""
    problem = make_problem(welfare, mechanism, n).in_floats()
    if problem.f is None:
        raise InputError("there is no mechanism: give `f`, such as equal-share")
    w = problem.welfare
    _require_one_basis(w)
    return w / w[0], problem.mechanism


def _covering_mechanism(mechanism: Values, n: int | None) -> Array:
    """Return a mechanism for covering. If n is not given, it is the number of values."""
    parsed_mechanism = parse_input(mechanism, "f")
    if not n:
        values = values_of(parsed_mechanism, "f")
        _require_one_basis(values)
        n = len(values)
    _, f = _unit_basis_and_mechanism("coverage", parsed_mechanism, n)
    return f
