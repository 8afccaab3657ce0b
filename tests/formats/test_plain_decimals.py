"""A column of decimals gives the very floats that `float` does."""

import math
import random
from decimal import Decimal

import numpy as np
import pytest

from pyomo_poa.formats.cell_arrays import text_array
from pyomo_poa.formats.plain_decimals import parse_plain_decimals


def random_decimal(rng):
    digits = "".join(rng.choices("0123456789", k=rng.randint(1, 18)))
    position = rng.randint(0, len(digits))
    return digits[:position] + rng.choice([".", ".", ""]) + digits[position:]


def decimal_near_a_tie(rng):
    """Return 18 digits of the middle between two floats. Above 2^51, these are all its digits."""
    lower = 2 ** rng.uniform(0, 56)
    middle = (Decimal(lower) + Decimal(math.nextafter(lower, math.inf))) / 2
    return f"{middle:.18g}"


@pytest.mark.parametrize("mark", [".", ","])
@pytest.mark.parametrize(("make", "least_share"), [(random_decimal, 0.97), (decimal_near_a_tie, 0.85)])
def test_each_float_is_the_nearest(make, least_share, mark):
    rng = random.Random(0)
    texts = [make(rng) for _ in range(40_000)]
    floats = parse_plain_decimals(text_array([text.replace(".", mark) for text in texts]), mark)
    is_parsed = ~np.isnan(floats)
    assert is_parsed.mean() > least_share
    assert (floats == list(map(float, texts)))[is_parsed].all()


def test_an_exact_tie_is_left_to_float():
    assert np.isnan(parse_plain_decimals(text_array([str(2**53 + 1)]), ".")).all()


@pytest.mark.parametrize(
    "text", ["", ".", "1.2.3", "1,5", "-1", "1e3", "1 2", "1/2", "1:2", "NA", "\u0663", "1" * 19, "9" * 64]
)
def test_any_other_cell_is_left_alone(text):
    floats = parse_plain_decimals(text_array([text, "2.5"]), ".")
    assert math.isnan(floats[0])
    assert floats[1] == 2.5
