"""An instance is built only if it fits."""

import pytest

import pyomo_poa as poa


def test_a_model_that_is_too_large_is_refused():
    with pytest.raises(poa.InputError, match="with `solver=.native.`"):
        poa.build_model("design", "coverage", n=5000)
