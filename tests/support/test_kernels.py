"""The cache of machine code, which may neither give a stale result nor stop a run."""

import sys

import pytest

from helpers.fresh_python import run_python
from pyomo_poa.support import kernels

MODULES = {
    "caller/loop.py": (
        "from callee.step import scaled\n"
        "from pyomo_poa.support.kernels import kernel\n"
        "@kernel\n"
        "def answer(x):\n"
        "    return scaled(x)\n"
    ),
    "callee/step.py": (
        "from constants.factor import FACTOR\n"
        "from pyomo_poa.support.kernels import kernel\n"
        "@kernel\n"
        "def scaled(x):\n"
        "    return FACTOR * x\n"
    ),
    "constants/factor.py": "FACTOR = 2\n",
}
every_edit = pytest.mark.parametrize(
    ("module", "old", "new"),
    [
        ("caller/loop.py", "scaled(x)", "scaled(2 * x)"),
        ("callee/step.py", "FACTOR * x", "FACTOR * x * 2"),
        ("constants/factor.py", "2", "4"),
    ],
)


@pytest.fixture
def sources(tmp_path):
    """A kernel, its callee and the callee's constant, each in a folder of its own."""
    for name, text in MODULES.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    return tmp_path


def compiled_answer(sources):
    """Return the compiled kernel's answer to 21, from a new process that caches in the folder `cache`."""
    return run_python(f"""
        import os, sys
        os.environ["NUMBA_CACHE_DIR"] = {str(sources / "cache")!r}
        sys.path.insert(0, {str(sources)!r})
        sys.dont_write_bytecode = True  # Python's own cache can miss a quick edit

        from caller.loop import answer
        from pyomo_poa.support.kernels import compiled
        print(compiled(answer)(21))
    """)


def stamp(sources, monkeypatch):
    """Return the kernel's stamp from a fresh import, which leaves no trace in this process."""
    with monkeypatch.context() as patch:
        patch.syspath_prepend(sources)
        patch.setattr(sys, "dont_write_bytecode", True)
        patch.setattr(kernels, "_unregistered", [])
        from caller.loop import answer
    for name in ("caller", "caller.loop", "callee", "callee.step", "constants", "constants.factor"):
        del sys.modules[name]
    return kernels._source_stamp(answer)


def test_the_stamp_of_unchanged_sources_stays(sources, monkeypatch):
    assert stamp(sources, monkeypatch) == stamp(sources, monkeypatch)


@every_edit
def test_the_stamp_notices_an_edit_in_any_folder(sources, monkeypatch, module, old, new):
    before = stamp(sources, monkeypatch)
    (sources / module).write_text(MODULES[module].replace(old, new))
    assert stamp(sources, monkeypatch) != before


@pytest.mark.long
@every_edit
def test_an_edit_in_any_folder_reaches_the_machine_code(sources, module, old, new):
    assert compiled_answer(sources) == "42\n"
    (sources / module).write_text(MODULES[module].replace(old, new))
    assert compiled_answer(sources) == "84\n"


@pytest.mark.long
def test_a_damaged_cache_is_repaired_and_an_unwritable_one_is_left_out(sources):
    assert compiled_answer(sources) == "42\n"
    (index,) = (sources / "cache").rglob("*.nbi")
    (machine_code,) = (sources / "cache").rglob("*.nbc")
    for damaged in (index, machine_code):
        damaged.write_bytes(b"")
        assert compiled_answer(sources) == "42\n"
        assert damaged.stat().st_size > 0

    index.unlink()
    index.mkdir()  # which not even root can write to
    assert compiled_answer(sources) == "42\n"
