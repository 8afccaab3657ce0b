import numpy as np
import pytest

import pyomo_poa as poa


@pytest.mark.parametrize(("k", "n"), [(8, 30), (15, 60), (40, 120), (60, 301)])
def test_a_sensitive_mechanism_is_still_the_canonical_one(k, n):
    in_floats = poa.design(f"coverage:{k}", n=n)
    in_fractions = poa.design(f"coverage:{k}", n=n, exact=True)
    assert in_floats.mechanism == pytest.approx(in_fractions.mechanism, rel=1e-9)
    assert not in_floats.notes


def test_sensitive_tolls_are_still_the_canonical_ones():
    road_latency = 1 + 0.15 * (np.arange(1, 101) / 50) ** 4
    in_floats = poa.design_tolls([road_latency])
    in_fractions = poa.design_tolls([road_latency], exact=True)
    assert in_floats.mechanism == pytest.approx(in_fractions.mechanism, rel=1e-8)


def test_the_rows_still_bind_where_the_magnification_is_beyond_floating_point():
    k = 900
    result = poa.design(f"coverage:{k}", n=3000)
    f = result.mechanism
    mu = 1 / result.poa

    # For j < k, the row (j, 0, k) binds: k f(j+1) = k + j (f(j) - mu).
    j = np.arange(1, k)
    assert k * f[1:k] == pytest.approx(k + j * (f[: k - 1] - mu), rel=1e-9)
    assert not result.notes
