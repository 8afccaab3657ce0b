import subprocess
import sys
import textwrap

import pytest
from support import ENVIRONMENT, ROOT


def python(code, **environment):
    command = [sys.executable, "-c", "import pyomo_poa as poa\n" + textwrap.dedent(code)]
    variables = {**ENVIRONMENT, "PYTHONPATH": str(ROOT / "tests"), **environment}
    done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.long
def test_a_damaged_or_unwritable_compile_cache(tmp_path):
    (tmp_path / "loop.py").write_text(
        "from pyomo_poa.support.kernels import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
    )
    run = f"""
        import sys; sys.path.insert(0, {str(tmp_path)!r})
        import loop
        from pyomo_poa.support.kernels import compiled
        print(compiled(loop.double)(21))
    """
    cache = tmp_path / "cache"
    assert python(run, NUMBA_CACHE_DIR=str(cache)) == "42\n"
    (index,), (code,) = cache.rglob("*.nbi"), cache.rglob("*.nbc")
    for damaged in (index, code):
        damaged.write_bytes(b"")
        assert python(run, NUMBA_CACHE_DIR=str(cache)) == "42\n"
        assert damaged.stat().st_size > 0
    index.unlink()
    index.mkdir()  # which not even root can write to
    assert python(run, NUMBA_CACHE_DIR=str(cache)) == "42\n"
