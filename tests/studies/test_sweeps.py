import numpy as np
import pytest

import pyomo_poa as poa
from pyomo_poa.reproduction.reproduce import published


@pytest.mark.parametrize(
    ("name", "family", "n"),
    [
        ("fig2_power_concave_n20", "power", 20),
        ("fig3_vehicle_target_n10", "vehicle-target", 10),
        ("fig10_power_convex_n20", "power", 20),
    ],
)
def test_every_published_point(name, family, n):
    theirs = published(name)
    x, *curves = theirs.columns
    ours = poa.sweep(family, theirs[x], n=n).pivot(index=x, columns="mechanism", values="poa")
    assert ours[curves].to_numpy() == pytest.approx(theirs[curves].to_numpy(), abs=1e-8)


def test_a_sweep_over_n():
    frame = poa.sweep("coverage", n=range(1, 6), mechanisms={"mine": 1 / np.arange(1, 9)}).query(
        "mechanism == 'mine'"
    )
    assert frame["poa"].tolist() == pytest.approx([n / (2 * n - 1) for n in range(1, 6)])


def test_a_sweep_takes_a_family_of_your_own():
    def saturating(p, j):
        return (1 - (1 - p) ** j) / p

    own, named = (poa.sweep(family, [0.2, 0.8], n=6) for family in (saturating, "vehicle-target"))
    assert own.drop(columns="poa").equals(named.drop(columns="poa"))
    assert own["poa"].tolist() == pytest.approx(named["poa"].tolist(), rel=1e-12)
    assert poa.plot_sweep(own).get_title() == "saturating(p, j), n = 6"
    with pytest.raises(poa.InputError, match="function of the parameter and of j"):
        poa.sweep(lambda j: j, [1], n=3)
