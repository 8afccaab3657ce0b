"""Matching mechanisms and tolls to their bases."""

import pytest

import pyomo_poa as poa

# Good input is read with no warning.
pytestmark = pytest.mark.filterwarnings("error::pyomo_poa.InputWarning")


def test_each_latency_file_keeps_its_tolls(cli_json, folder):
    (folder / "a.csv").write_text("t\n1\n1\n1\n")
    (folder / "b.csv").write_text("t,toll\n1,0\n2,1\n3,2\n")
    assert cli_json("tolls evaluate --latency a.csv --latency b.csv")["poa"] == pytest.approx(3)
    assert poa.evaluate_tolls(["a.csv", "b.csv"]).poa == pytest.approx(3)


def test_a_long_mechanism_is_cut_to_the_number_of_agents():
    f = poa.gairing(50)
    assert poa.evaluate("coverage", f, n=4).mechanism.tolist() == f[:4].tolist()
