"""The hashes and the means of logarithms that a fingerprint is made of. They must never change."""

import numpy as np

from pyomo_poa.theory.number_types import Array

_STAND_IN_FOR_ZERO = 0.0123456789  # 0 has no logarithm; any unusual number will do


def scramble(numbers: Array) -> Array:
    """Return a hash of each 32-bit number, with the multipliers of Austin Appleby's MurmurHash3."""
    numbers = numbers + np.uint32(0x9E3779B9)  # so that 0, the sum of an empty action, does not stay 0
    numbers = (numbers ^ (numbers >> 16)) * np.uint32(0x85EBCA6B)
    numbers = (numbers ^ (numbers >> 13)) * np.uint32(0xC2B2AE35)
    return numbers ^ (numbers >> 16)


def logarithms(numbers: Array) -> Array:
    """Return the logarithm of each number, none of which is negative."""
    numbers = np.asarray(numbers, float)
    if not numbers.all():
        numbers = np.where(numbers == 0, _STAND_IN_FOR_ZERO, numbers)
    return np.log(numbers)


def weighted_mean(numbers: Array, hashes: Array) -> Array:
    """Return the mean along the last axis. Each hash gives a weight from 1 to 2, so that a swap shows."""
    weights = 1 + hashes / 2**32
    return (numbers * weights).sum(axis=-1) / max(len(weights), 1)


def mean_logarithms(bases: Array) -> Array:
    """Return, for each basis, a weighted mean of its logarithms at the loads 1..n."""
    load_hashes = scramble(np.arange(1, bases.shape[1] + 1, dtype=np.uint32))
    return weighted_mean(logarithms(bases), load_hashes)
