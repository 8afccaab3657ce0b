import pytest

import pyomo_poa as poa


@pytest.mark.parametrize(
    "call",
    [
        lambda: poa.worst_case("power:0.5", "optimal", n=10**7),
        lambda: poa.evaluate("vehicle-target:0.8", "es", n=20_000, exact=True),
        lambda: poa.evaluate("coverage", "gairing", n=20_000, exact=True),
        lambda: poa.design("vehicle-target:0.123456789", n=1000, exact=True),
        lambda: poa.evaluate("power:0.5", "optimal", n=10**6, solver="highs"),
        lambda: poa.build_model("evaluate", "power:0.5", "optimal", n=10**6),
    ],
)
def test_a_limit_is_checked_before_the_work(call, monkeypatch):
    monkeypatch.setattr("pyomo_poa.native.envelope.Envelope.__init__", None)
    with pytest.raises(poa.InputError, match="past the limit"):
        call()
