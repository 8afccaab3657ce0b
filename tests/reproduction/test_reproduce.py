import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from pyomo_poa.reproduction.reproduce import published


def test_figure_4_and_its_known_error():
    theirs, ours = published("fig4_mechanisms_p05_n10"), poa.compare("vehicle-target:0.5", n=10).results
    for name in ("equal-share", "optimal"):
        assert ours[name].mechanism == pytest.approx(theirs[name].to_numpy(), abs=1e-8)
    marginal = ours["marginal-contribution"].mechanism
    assert marginal == pytest.approx(0.5 ** np.arange(10))
    assert marginal[2:] == pytest.approx(theirs["marginal-contribution"].to_numpy()[1:-1], abs=1e-8)


@pytest.mark.long
def test_reproduce_finds_only_the_known_errors(tmp_path):
    report = poa.reproduce(tmp_path, quick=True, workers=1).to_frame()
    known = report[report["verdict"] != "agrees"]
    assert known["verdict"].str.startswith("known error").all()
    assert set(known["figure"]) == {4, 5, 8, 9}
    assert report.query("figure == 5 and not quantity.str.contains('marginal')")["difference"].max() <= 0.015
    assert report.query("quantity.str.contains('below the guarantee')")["ours"].tolist() == [0, 0, 0]
    assert report.query("quantity.str.startswith('mean W')")["ours"].tolist() == pytest.approx(
        [0.768, 0.827], abs=0.005
    )
    for number in (2, 3, 4, 5, 7, 8, 9, 10):
        assert plt.imread(tmp_path / f"figure{number}.png").std() > 0
        assert len(pd.read_csv(tmp_path / f"figure{number}.csv")) >= 8
