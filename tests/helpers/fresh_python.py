"""Running code in an interpreter that has imported nothing yet."""

import subprocess
import sys
import textwrap

from helpers.environment import ENVIRONMENT


def run_python(code):
    """Return what the code prints. It must end well, and write nothing to standard error."""
    command = [sys.executable, "-c", textwrap.dedent(code)]
    process = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, timeout=600)
    assert process.stderr == ""
    assert process.returncode == 0
    return process.stdout
