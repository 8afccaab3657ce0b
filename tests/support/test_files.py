"""Writing files under the rule of Windows: a file that is open cannot be replaced or removed."""

import errno
import os
from contextlib import suppress
from pathlib import Path

import pytest

import pyomo_poa as poa
from pyomo_poa.support.files import replacing


def is_open(path):
    for descriptor in os.listdir("/dev/fd"):
        with suppress(OSError):
            if os.path.samestat(os.fstat(int(descriptor)), os.stat(path)):
                return True
    return False


@pytest.fixture
def refusals(monkeypatch):
    """Apply the rule to this process, and return the list of the files that broke it."""
    refused_paths = []

    def guard(owner, name):
        function = getattr(owner, name)

        def guarded(*arguments, **keywords):
            for path in arguments:
                if isinstance(path, str | Path) and is_open(path):
                    refused_paths.append(path)
                    raise PermissionError(errno.EACCES, "The file is being used by another process")
            return function(*arguments, **keywords)

        monkeypatch.setattr(owner, name, guarded)

    for name in ("replace", "rename", "unlink"):
        guard(os, name)
        guard(Path, name)
    guard(os, "remove")
    return refused_paths


def test_the_simulation_refuses_to_replace_an_open_file(refusals, tmp_path):
    path = tmp_path / "held.txt"
    path.write_text("old")
    with path.open(), pytest.raises(PermissionError, match=r"held\.txt"), replacing(path) as scratch:
        scratch.write_text("new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    "line",
    [
        "export design -w 1,2,2 -o out.mps",
        "export optimum data/game.json -o out.mps",
        "export design -w 1,2,2 -o out.lp",
        "export nfg data/game.dat -o out.nfg",
        "design -w 1,2,2 -o out.json",
        "design -w 1,2,2 -o out.csv",
        "compare -w 1,2 --plot out.svg",
        pytest.param("compare -w 1,2 --plot out.png", marks=pytest.mark.long),
        pytest.param("compare -w 1,2 --plot out.pdf", marks=pytest.mark.long),
        pytest.param("study vehicle-target --instances 2 --workers 1 -o out.csv", marks=pytest.mark.long),
    ],
)
def test_no_command_replaces_or_removes_an_open_file(line, cli, folder, refusals):
    target = folder / line.split()[-1]
    target.write_text("old")
    done = cli(line)
    assert done.status == 0
    assert refusals == []
    assert target.read_bytes() != b"old"


@pytest.mark.parametrize("name", ["d.json", "d.csv"])
def test_a_command_may_write_over_the_file_that_it_read(name, cli, refusals):
    cli(f"design -w 1,2,2 -o {name}")
    done = cli(f"evaluate {name} -o {name}")
    assert done.status == 0
    assert refusals == []


@pytest.mark.long
def test_a_damaged_chunk_of_a_checkpoint_is_replaced(refusals, tmp_path):
    def run_study():
        game = poa.Game({"a": 1}, {"p": {"actions": [["a"]]}}, "coverage")
        poa.study(lambda rng: game, 2, mechanisms="equal-share", workers=1, checkpoint=tmp_path)

    run_study()
    chunk = next(tmp_path.glob("chunk-*.npy"))
    content = chunk.read_bytes()
    chunk.write_bytes(content[:-5])
    run_study()
    assert refusals == []
    assert chunk.read_bytes() == content


def test_a_writers_error_is_not_hidden_by_the_file_that_it_left_open(refusals, tmp_path):
    with pytest.raises(ValueError, match="the cause"), replacing(tmp_path / "out.txt") as scratch:
        left_open = scratch.open("w")
        raise ValueError("the cause")
    left_open.close()
