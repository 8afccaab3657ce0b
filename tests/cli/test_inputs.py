"""Numbers and files on the command line."""

import json

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.reference_programs import reference_poa


def test_a_range_includes_its_end(cli_json):
    rows = cli_json("sweep -w power:2 -n 1:5:2 -m es")["rows"]
    assert [row["n"] for row in rows if row["mechanism"] == "equal-share"] == [1, 3, 5]


def drawn_basis_and_mechanism(seed):
    """Return a concave basis and a falling mechanism for it, in eighths."""
    rng = np.random.default_rng(seed)
    steps = np.sort(rng.integers(1, 9, rng.integers(2, 5)))[::-1]
    shares = np.sort(rng.integers(1, 9, len(steps)))[::-1]
    return (np.cumsum(steps) / 8).tolist(), (shares / 8).tolist()


def dat_param(name, values):
    entries = " ".join(f"{j} {value}" for j, value in enumerate(values, 1))
    return f"param {name} := {entries};"


def write_every_kind_of_file(w, f, folder):
    """Write a basis with its mechanism as three problem files and two results, and return their paths."""
    frame = pd.DataFrame({"j": range(1, len(w) + 1), "w": w, "f": f})
    frame[::-1].to_csv(folder / "p.csv")
    (folder / "p.json").write_text(json.dumps({"welfare": w, "mechanism": f}))
    (folder / "p.dat").write_text(f"{dat_param('w', w)} {dat_param('f', f)}")
    result = poa.evaluate(w, f)
    poa.save(result, folder / "r.json")
    poa.save(result, folder / "r.csv")
    return [folder / name for name in ("p.csv", "p.json", "p.dat", "r.json", "r.csv")]


@pytest.mark.filterwarnings("error::pyomo_poa.InputWarning")
def test_every_kind_of_file_serves_as_problem_basis_and_mechanism(cli_json, folder):
    w, f = drawn_basis_and_mechanism(seed=0)
    expected = pytest.approx(reference_poa(w, f), rel=1e-7)
    for path in write_every_kind_of_file(w, f, folder):
        for line in (f"evaluate {path}", f"evaluate -w {path}", f"evaluate -w {path} -m {path}"):
            assert cli_json(line)["poa"] == expected, line
