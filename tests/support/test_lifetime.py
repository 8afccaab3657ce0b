"""The watchdog on a simulated Windows. tests/solving/test_child.py kills real parents."""

import os
import sys
from types import SimpleNamespace
from unittest.mock import Mock, call

import pytest

from pyomo_poa.support import lifetime


@pytest.fixture
def windows(monkeypatch):
    """Record the calls to Windows, and the end of the process. The parent's id stays, as it does there."""
    system = Mock()
    monkeypatch.setitem(sys.modules, "_winapi", system)
    monkeypatch.setattr(lifetime, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(lifetime, "os", SimpleNamespace(_exit=system.exit, getppid=os.getppid))
    return system


def test_on_windows_the_process_cleans_up_and_ends_after_its_parent(windows):
    lifetime.end_with_parent(os.getppid(), windows.clean_up).join(timeout=60)
    assert windows.mock_calls == [
        call.OpenProcess(windows.SYNCHRONIZE, False, os.getppid()),
        call.WaitForSingleObject(windows.OpenProcess.return_value, windows.INFINITE),
        call.clean_up(),
        call.exit(1),
    ]


def test_on_windows_the_process_ends_if_its_parent_is_gone_already(windows):
    windows.OpenProcess.side_effect = OSError
    lifetime.end_with_parent(os.getppid()).join(timeout=60)
    windows.exit.assert_called_once()
