import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from pyomo_poa.reproduction.comparison_table import ComparisonTable, comparison_row
from pyomo_poa.reproduction.published_tables import published
from pyomo_poa.reproduction.vehicle_figures import inferred_marginal


def our_figure_4(name):
    return poa.compare("vehicle-target:0.5", n=10).results[name].mechanism


def published_figure_4(name):
    return published("fig4_mechanisms_p05_n10")[name].to_numpy()


@pytest.mark.parametrize("name", ["equal-share", "optimal"])
def test_a_mechanism_of_figure_4_is_as_published(name):
    assert our_figure_4(name) == pytest.approx(published_figure_4(name), abs=1e-8)


def test_figure_4_shows_the_inferred_mechanism_and_not_the_defined_one():
    published_curve = published_figure_4("marginal-contribution")
    assert inferred_marginal(0.5) == pytest.approx(published_curve, rel=1e-13)
    assert our_figure_4("marginal-contribution") == pytest.approx(0.5 ** np.arange(10))
    assert our_figure_4("marginal-contribution")[1:] == pytest.approx(2 * published_curve[1:])


def test_the_inferred_mechanism_has_a_lower_poa_than_the_paper_prints():
    f = inferred_marginal(0.8)
    assert f == pytest.approx([1, *(0.8 * 0.2 ** (j - 1) for j in range(2, 11))], rel=1e-8)
    result = poa.evaluate("vehicle-target:0.8", f, n=10)
    assert result.poa == pytest.approx(25 / 47, rel=1e-9)  # 0.531915
    assert poa.check(poa.worst_case(result), method="enumeration").ratio == pytest.approx(25 / 47)
    assert poa.evaluate("vehicle-target:0.8", "mc", n=10).poa == pytest.approx(0.556, abs=0.0005)


def row_for(ours, explanation=None):
    places = ["d = 0", "d = 0.5", "d = 1"]
    return comparison_row(
        2, "PoA", at=places, ours=ours, theirs=[1, 2, 3], tolerance=0.1, explanation=explanation
    )


def test_a_row_says_at_which_point_it_is():
    row = row_for([1.01, 2.05, 3])
    assert (row["at"], row["ours"], row["published"], row["verdict"]) == ("d = 0.5", 2.05, 2, "agrees")
    assert "d = 0.5 (of 3 points)" in str(ComparisonTable([row]))


def test_curves_that_agree_in_all_printed_digits_are_shown_at_the_same_point():
    assert row_for([1 + 6e-9, 2, 3])["at"] == row_for([1, 2, 3])["at"] == "d = 0.5"
    assert row_for([1 + 6e-9, 2, 3])["difference"] == pytest.approx(6e-9)
    assert row_for([1.001, 2, 3])["at"] == "d = 0"


def test_only_a_row_that_differs_carries_its_explanation():
    assert row_for([1, 2, 4])["verdict"] == "DIFFERS"
    assert row_for([1, 2, 3], "rounds")["note"] == ""
    explained_row = row_for([1, 2, 4], "rounds")
    assert "breaks ties" in explained_row["note"]
    assert "differs, see note (rounds)" in str(ComparisonTable([explained_row]))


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
def test_figure_5_fits_the_inferred_mechanism_and_not_the_defined_one(comparison):
    differences = comparison.set_index("quantity")["difference"]
    assert differences["whole CDF, inferred-marginal"] <= 0.009
    assert differences["whole CDF, marginal-contribution"] == pytest.approx(0.052, abs=0.0005)


@pytest.mark.long
def test_each_row_of_figure_2_holds_the_poa_at_the_point_that_it_names(comparison):
    for row in comparison.query("figure == 2 and not quantity.str.contains('curvature')").itertuples():
        basis = row.at.replace("d = ", "power:")
        assert poa.evaluate(basis, row.quantity.removeprefix("PoA, "), n=20).poa == pytest.approx(row.ours)


@pytest.mark.long
@pytest.mark.usefixtures("comparison")
def test_new_columns_follow_those_that_programs_rely_on(output_folder):
    columns = list(pd.read_csv(output_folder / "comparison.csv"))
    assert columns[:7] == ["figure", "quantity", "ours", "published", "difference", "tolerance", "verdict"]
    mechanisms = list(pd.read_csv(output_folder / "figure4.csv"))
    assert mechanisms == ["j", "equal-share", "marginal-contribution", "optimal", "inferred-marginal"]


@pytest.mark.long
def test_no_instance_is_below_its_guarantee(comparison):
    rows = comparison.query("quantity.str.contains('below the guarantee')")
    assert rows["ours"].tolist() == [0, 0, 0, 0]


@pytest.mark.long
def test_the_caching_means_are_those_of_figure_8(comparison):
    rows = comparison.query("quantity.str.startswith('mean W/W_tot,')")
    assert rows["ours"].tolist() == pytest.approx([0.768, 0.827], abs=0.005)


@pytest.mark.long
@pytest.mark.usefixtures("comparison")
@pytest.mark.parametrize("figure", [2, 3, 4, 5, 7, 8, 9, 10])
def test_each_figure_is_written_as_a_picture_and_a_table(output_folder, figure):
    assert plt.imread(output_folder / f"figure{figure}.png").std() > 0
    assert len(pd.read_csv(output_folder / f"figure{figure}.csv")) >= 8
