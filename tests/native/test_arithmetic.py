import pytest

import pyomo_poa as poa
from helpers.seeded_bases import HARD_SHAPES, basis
from pyomo_poa.native import envelope


@pytest.mark.parametrize("shape", HARD_SHAPES)
@pytest.mark.parametrize(
    ("verb", "arguments"), [(poa.design, ()), (poa.evaluate, ("es",))], ids=["design", "evaluate"]
)
def test_compiled_and_plain_kernels_agree(shape, verb, arguments, monkeypatch):
    w = basis(shape, 1, 150)
    plain = verb(w, *arguments, solver="native")

    monkeypatch.setattr(envelope, "COMPILE_FROM", 0)
    compiled = verb(w, *arguments, solver="native")
    assert plain.poa == pytest.approx(compiled.poa, rel=1e-13, abs=0)
    poa.verify(compiled)
