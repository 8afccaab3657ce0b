"""Writing one basis as a non-negative mix of others."""

from collections.abc import Iterator

import numpy as np

from pyomo_poa.theory.number_types import Array

_TOLERANCE = 1e-9  # at each load, as a share of the target there
_ROUNDING = 1e-14  # a relative residual that floats cannot improve on


def find_mix(target: Array, bases: Array) -> Array | None:
    """Find non-negative weights under which the rows of `bases` add up to `target`, or return None."""
    for weights in _candidates(target, bases):
        if np.allclose(weights @ bases, target, rtol=_TOLERANCE, atol=0):
            return weights
    return None


def _candidates(target: Array, bases: Array) -> Iterator[Array]:
    """Yield weights in order of preference, since dependent bases allow several mixes.

    One basis alone comes first, then the mix of least norm, and then any mix.
    """
    for row in range(len(bases)):
        weights = np.zeros(len(bases))
        weights[row] = _least_squares(bases[[row]], target)[0]
        yield weights
    yield _least_squares(bases, target).clip(min=0)
    yield _relative_fit(target, bases)


def _least_squares(rows: Array, target: Array) -> Array:
    """Return the weights, of any sign, that bring the sum of the rows nearest to the target."""
    return np.linalg.lstsq(rows.T, target, rcond=None)[0]


def _relative_fit(target: Array, bases: Array) -> Array:
    """Return the non-negative weights with the least relative error.

    Unscaled, the large loads of a steep basis would drown the small loads in rounding.
    """
    is_positive = target > 0
    # A basis that is positive where the target is 0 can have no part in the mix.
    is_usable = bases.any(axis=1) & ~bases[:, ~is_positive].any(axis=1)
    weights = np.zeros(len(bases))
    if not is_usable.any():
        return weights

    relative = bases[is_usable][:, is_positive] / target[is_positive]
    scales = relative.max(axis=1)
    weights[is_usable] = _non_negative_fit_to_ones(relative / scales[:, None]) / scales
    return weights


def _non_negative_fit_to_ones(rows: Array) -> Array:
    """Return the non-negative weights that bring the sum of the rows nearest to 1 in every column.

    This is the active-set method of Lawson and Hanson (Solving Least Squares Problems, chapter 23).
    A row enters if it lowers the error: with nearly parallel rows, the gradient is lost in rounding.
    """
    weights = np.zeros(len(rows))
    error = _error(rows, weights)
    while error > _ROUNDING:
        unused_rows = np.flatnonzero(weights == 0).tolist()
        trials = [_refit_with(rows, weights, entering) for entering in unused_rows]
        best_trial = min(trials, key=lambda trial: _error(rows, trial), default=weights)
        best_error = _error(rows, best_trial)
        if not best_error < error:  # written so that NaN stops the loop too
            break
        weights = best_trial
        error = best_error
    return weights


def _error(rows: Array, weights: Array) -> float:
    """Return the root mean square of the residuals."""
    return float(np.sqrt(np.mean((weights @ rows - 1) ** 2)))


def _refit_with(rows: Array, weights: Array, entering: int) -> Array:
    """Fit again with one more row, and drop each row whose weight would turn negative."""
    is_active = weights > 0
    is_active[entering] = True
    while True:
        fitted = np.zeros(len(rows))
        fitted[is_active] = _least_squares(rows[is_active], np.ones(rows.shape[1]))
        negative = np.flatnonzero(fitted < 0)
        if not negative.size:
            return fitted

        # Move towards the fit until the first weight reaches 0.
        steps = weights[negative] / (weights[negative] - fitted[negative])
        weights = np.maximum(weights + steps.min() * (fitted - weights), 0)
        is_active[negative[steps.argmin()]] = False
