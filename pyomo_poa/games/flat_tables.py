"""Bases and mechanisms in the form in which the search loops look them up."""

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.theory.number_types import Array


def pad_and_flatten(table: Array) -> Array:
    """Return the rows of a table by load in one line, each with 0 at the loads 0 and n + 1."""
    return np.pad(table, [(0, 0), (1, 1)]).ravel()


def normalise_mechanism(f: Array) -> Array:
    """Return the same preferences at a scale that cannot overflow or vanish: the largest |f(1)| is 1."""
    scale = np.abs(f[:, 0]).max()
    if scale == 0:
        scale = np.abs(f).max()
    if scale == 0:
        scale = 1
    with np.errstate(over="ignore"):
        normalised = f / scale
    if not np.isfinite(normalised).all():
        raise InputError("the mechanism spans more than the range of floating point")
    return normalised
