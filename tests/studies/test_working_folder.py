import subprocess
import sys

import pytest
from support import ENVIRONMENT

STUDY_ON_TWO_WORKERS = """
import os
import pyomo_poa as poa

game = poa.Game({"r": 1}, {"a": {"actions": [["r"]]}}, "coverage")
poa.study(lambda rng: game, 101, workers=2)
assert "PYTHONSAFEPATH" not in os.environ
"""


if sys.version_info >= (3, 11):  # Python 3.10 has no PYTHONSAFEPATH

    @pytest.mark.long
    def test_no_process_of_a_study_runs_a_module_in_the_working_folder(tmp_path):
        script = tmp_path / "script.py"
        script.write_text(STUDY_ON_TWO_WORKERS)
        working_folder = tmp_path / "work"
        working_folder.mkdir()
        (working_folder / "random.py").write_text("open('ran', 'w').close()\n")
        subprocess.run([sys.executable, script], cwd=working_folder, env=ENVIRONMENT, check=True, timeout=120)
        assert not (working_folder / "ran").exists()
