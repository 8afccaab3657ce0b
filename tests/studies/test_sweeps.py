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
def test_a_sweep_gives_every_published_point(name, family, n):
    published_table = published(name)
    x, *curves = published_table.columns
    swept_table = poa.sweep(family, published_table[x], n=n).pivot(index=x, columns="mechanism", values="poa")
    assert swept_table[curves].to_numpy() == pytest.approx(published_table[curves].to_numpy(), abs=1e-8)


def test_a_sweep_over_n_cuts_the_mechanism_to_each_size():
    frame = poa.sweep("coverage", n=range(1, 6), mechanisms={"mine": 1 / np.arange(1, 9)})
    poas = frame.query("mechanism == 'mine'")["poa"]
    assert poas.tolist() == pytest.approx([n / (2 * n - 1) for n in range(1, 6)])


def test_a_sweep_takes_a_family_of_your_own():
    def saturating(p, j):
        return (1 - (1 - p) ** j) / p

    by_function = poa.sweep(saturating, [0.2, 0.8], n=6)
    by_name = poa.sweep("vehicle-target", [0.2, 0.8], n=6)
    assert by_function.drop(columns="poa").equals(by_name.drop(columns="poa"))
    assert by_function["poa"].tolist() == pytest.approx(by_name["poa"].tolist(), rel=1e-12)
    assert poa.plot_sweep(by_function).get_title() == "saturating(p, j), n = 6"


def test_a_family_must_take_the_parameter_and_j():
    with pytest.raises(poa.InputError, match="function of the parameter and of j"):
        poa.sweep(lambda j: j, [1], n=3)


def test_a_printed_poa_is_rounded_down_and_a_saved_one_is_not(cli, cli_json):
    command = "sweep -w coverage -n 2 -m es --solver native"
    assert "0.666666 " in cli(command).out
    assert cli_json(command)["rows"][0]["poa"] == pytest.approx(2 / 3, rel=1e-12)


def test_the_curvature_bound_is_explained_only_where_it_is_printed(cli):
    assert "not a mechanism" in cli("sweep -w power:0.5 -n 2 --solver native").out
    assert "curvature" not in cli("sweep -w power:2 -n 2 --solver native").out


def test_a_parameter_cannot_take_the_name_of_another_column():
    frame = poa.sweep(lambda n, j: j**n, [0.5], n=3)
    assert list(frame) == ["parameter", "n", "mechanism", "poa"]


def test_a_family_without_values_is_told_how_to_sweep(cli):
    assert "power:D; to sweep over D, give --values" in cli("sweep -w power -n 5").err
    assert cli("sweep -w coverage -n 5").status == 0
