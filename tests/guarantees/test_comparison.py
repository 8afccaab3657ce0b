import numpy as np
import pytest


def test_the_curvature_row_of_compare(cli_json):
    assert cli_json("compare -w 1,1.5")["rows"][-1] == {
        "mechanism": "curvature-bound",
        "poa": pytest.approx(1 - 0.5 / np.e),
    }
