"""Cells such as 671.5733459664615 as correctly rounded floats, a whole column at a time.

`float` takes longer for a column than pandas for the file, and the floats of pandas' own parser may be off
by a bit or two, depending on its version. That could move a distance to the other side of the radius.
"""

import numpy as np

from pyomo_poa.formats.cell_arrays import byte_matrix
from pyomo_poa.theory.number_types import Array

_MOST_DIGITS = 18  # so that a significand fits 63 bits
_POWERS_OF_TEN = np.array([float(10**exponent) for exponent in range(_MOST_DIGITS + 1)])  # each is exact
_LARGEST_EXACT_INTEGER = 2**53
_ROWS_PER_BLOCK = 2**15  # which stay in the processor's cache
_SPLITTER = 2.0**27 + 1  # Veltkamp's, for halves of 26 bits
_DOUBT = 2.0**-40  # relative; far more than the two roundings of a correction


def parse_plain_decimals(cells: Array, decimal_mark: str) -> Array:
    """Return the nearest float to each encoded cell that is up to 18 digits, with at most one mark.

    Any other cell gives NaN, and so does one that lies too close to the middle between two floats.
    """
    characters = byte_matrix(cells)
    floats = np.empty(len(cells))
    for start in range(0, len(cells), _ROWS_PER_BLOCK):
        rows = slice(start, start + _ROWS_PER_BLOCK)
        floats[rows] = _parse_block(np.ascontiguousarray(characters[rows].T), ord(decimal_mark))
    return floats


def _parse_block(characters: Array, mark: int) -> Array:
    """Return the floats of cells whose characters run down the columns of this matrix."""
    digits = characters - np.uint8(ord("0"))  # any other character wraps round to 10 or more
    is_digit = digits < 10
    is_mark = characters == mark
    length = _sum_down(characters != 0)
    digit_count = _sum_down(is_digit)
    mark_count = _sum_down(is_mark)
    is_plain = (digit_count + mark_count == length) & (mark_count <= 1)
    is_plain &= (digit_count >= 1) & (digit_count <= _MOST_DIGITS)

    positions = np.arange(len(characters), dtype=np.uint8)[:, np.newaxis]
    digits_before_mark = _sum_down(is_mark * positions)
    decimal_count = (digit_count - digits_before_mark) * mark_count * is_plain
    significands = _join_digits(digits, is_digit) * is_plain
    floats = _divide(significands.astype(np.int64), _POWERS_OF_TEN.take(decimal_count))
    floats[~is_plain] = np.nan
    return floats


def _sum_down(matrix: Array) -> Array:
    return np.asarray(matrix.view(np.uint8).sum(axis=0, dtype=np.uint8))


def _join_digits(digits: Array, is_digit: Array) -> Array:
    """Return the whole number that the digits of each column spell. Other characters are passed over."""
    values: Array = digits * is_digit
    scales: Array = is_digit * np.uint8(9) + np.uint8(1)  # by which a character shifts the digits before it
    for dtype in (np.uint8, np.uint16, np.uint32):  # which hold groups of 2, 4 and 8 digits
        values = values[0::2].astype(dtype) * scales[1::2] + values[1::2]
        scales = scales[0::2].astype(dtype) * scales[1::2]

    numbers = np.zeros(digits.shape[1], np.uint64)
    for group_values, group_scales in zip(values, scales, strict=True):
        numbers = numbers * group_scales + group_values
    return numbers


def _divide(significands: Array, powers: Array) -> Array:
    """Return the nearest float to each quotient, or NaN where the rounding is in doubt.

    A significand may have more bits than a float. So a first quotient is corrected by its exact remainder.
    """
    rounded_significands = significands.astype(float)
    quotients = rounded_significands / powers
    if significands.max() <= _LARGEST_EXACT_INTEGER:
        return np.asarray(quotients)

    lost_parts = significands - rounded_significands.astype(np.int64)
    products = quotients * powers
    remainders = (rounded_significands - products) - _error_of_product(quotients, powers, products)
    corrections = (remainders + lost_parts) / powers

    floats = quotients + corrections * (1 - _DOUBT)
    floats[floats != quotients + corrections * (1 + _DOUBT)] = np.nan
    return np.asarray(floats)


def _error_of_product(left: Array, right: Array, product: Array) -> Array:
    """Return exactly what the rounded product lacks, by Dekker's method."""
    left_high, left_low = _halves(left)
    right_high, right_low = _halves(right)
    error = left_high * right_high - product
    error += left_high * right_low
    error += left_low * right_high
    return np.asarray(error + left_low * right_low)


def _halves(floats: Array) -> tuple[Array, Array]:
    """Return two parts of each float, so short that their products are exact."""
    scaled = floats * _SPLITTER
    high = scaled - (scaled - floats)
    return high, floats - high
