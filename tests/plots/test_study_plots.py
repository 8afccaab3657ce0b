import numpy as np
import pytest

import pyomo_poa as poa
from helpers.example_games import study_of_ratios


def histogram_heights(ratios):
    ax = poa.plot_study(study_of_ratios(ratios), kind="histogram")
    return [bar.get_height() for bar in ax.patches]


@pytest.mark.parametrize("ratios", [[0.25, 0.375, 0.5, 0.875], [0.5, 0.5, 0.5, 0.5]])
def test_the_last_bit_changes_no_histogram(ratios):
    moved_ratios = np.nextafter(ratios, [1, 0, 0, 1]).tolist()
    assert histogram_heights(moved_ratios) == pytest.approx(histogram_heights(ratios))
