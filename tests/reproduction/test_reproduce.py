import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from pyomo_poa.reproduction.reproduce import published


def our_figure_4(name):
    return poa.compare("vehicle-target:0.5", n=10).results[name].mechanism


def published_figure_4(name):
    return published("fig4_mechanisms_p05_n10")[name].to_numpy()


@pytest.mark.parametrize("name", ["equal-share", "optimal"])
def test_a_mechanism_of_figure_4_is_as_published(name):
    assert our_figure_4(name) == pytest.approx(published_figure_4(name), abs=1e-8)


def test_the_marginal_contribution_of_figure_4_is_published_off_by_one():
    ours = our_figure_4("marginal-contribution")
    assert ours == pytest.approx(0.5 ** np.arange(10))
    assert ours[2:] == pytest.approx(published_figure_4("marginal-contribution")[1:-1], abs=1e-8)


@pytest.fixture(scope="module")
def output_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("figures")


@pytest.fixture(scope="module")
def comparison(output_folder):
    """The table of one quick reproduction, whose files are in `output_folder`."""
    return poa.reproduce(output_folder, quick=True, workers=1).to_frame()


@pytest.mark.long
def test_reproduce_finds_only_the_known_errors(comparison):
    disagreements = comparison[comparison["verdict"] != "agrees"]
    assert disagreements["verdict"].str.startswith("known error").all()
    assert set(disagreements["figure"]) == {4, 5, 8, 9}


@pytest.mark.long
def test_figure_5_agrees_except_under_marginal_contribution(comparison):
    rows = comparison.query("figure == 5 and not quantity.str.contains('marginal')")
    assert rows["difference"].max() <= 0.015


@pytest.mark.long
def test_no_instance_is_below_its_guarantee(comparison):
    rows = comparison.query("quantity.str.contains('below the guarantee')")
    assert rows["ours"].tolist() == [0, 0, 0]


@pytest.mark.long
def test_the_caching_means_are_those_of_figure_8(comparison):
    rows = comparison.query("quantity.str.startswith('mean W')")
    assert rows["ours"].tolist() == pytest.approx([0.768, 0.827], abs=0.005)


@pytest.mark.long
@pytest.mark.usefixtures("comparison")
@pytest.mark.parametrize("figure", [2, 3, 4, 5, 7, 8, 9, 10])
def test_each_figure_is_written_as_a_picture_and_a_table(output_folder, figure):
    assert plt.imread(output_folder / f"figure{figure}.png").std() > 0
    assert len(pd.read_csv(output_folder / f"figure{figure}.csv")) >= 8
