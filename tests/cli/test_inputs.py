import json

import numpy as np
import pandas as pd
import pytest
from support import reference_poa

import pyomo_poa as poa


def test_a_range_includes_its_end(cli_json):
    assert [
        row["n"]
        for row in cli_json("sweep -w power:2 -n 1:5:2 -m es")["rows"]
        if row["mechanism"] == "equal-share"
    ] == [1, 3, 5]


KEYS = {"w": "welfare", "c": "cost", "t": "latency", "f": "mechanism", "toll": "tolls"}


def whole(tables, result, folder):
    """The routes for a basis together with its mechanism."""
    frame = pd.DataFrame({"j": range(1, result.n + 1), **tables})
    document = {KEYS[symbol]: values for symbol, values in tables.items()}
    frame[::-1].to_csv(folder / "p.csv")
    (folder / "p.json").write_text(json.dumps(document))
    listed = (
        f"param {s.replace('c', 'w')} := " + " ".join(f"{j} {v}" for j, v in enumerate(values, 1)) + ";"
        for s, values in tables.items()
    )
    (folder / "p.dat").write_text(" ".join(listed) + " param sense := -1;" * ("c" in tables))
    for name in ("r.json", "r.csv"):
        poa.save(result, folder / name)
    files = [folder / name for name in ("p.csv", "p.json", "p.dat", "r.json", "r.csv")]
    yield from (*files, *map(poa.read_problem, files), frame, frame.set_index("j")[::-1], document)
    yield from (pd.read_csv(folder / "p.csv"), result, result.to_frame(), result.to_dict(), result.problem)


def drawn(seed):
    """A concave basis and a mechanism for it, in eighths."""
    rng = np.random.default_rng(seed)
    steps = np.sort(rng.integers(1, 9, rng.integers(2, 5)))[::-1]
    return (np.cumsum(steps) / 8).tolist(), (np.sort(rng.integers(1, 9, len(steps)))[::-1] / 8).tolist()


def test_the_command_line_reads_the_same(cli_json, folder):
    w, f = drawn(0)
    files = [
        route for route in whole({"w": w, "f": f}, poa.evaluate(w, f), folder) if hasattr(route, "suffix")
    ]
    for path in files:
        for line in (f"evaluate {path}", f"evaluate -w {path}", f"evaluate -w {path} -m {path}"):
            assert cli_json(line)["poa"] == pytest.approx(reference_poa(w, f), rel=1e-7)
