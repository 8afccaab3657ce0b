import numpy as np
import pytest


def test_the_last_row_is_the_curvature_bound(cli_json):
    last_row = cli_json("compare -w 1,1.5")["rows"][-1]
    assert last_row == {"mechanism": "curvature-bound", "poa": pytest.approx(1 - 0.5 / np.e)}
