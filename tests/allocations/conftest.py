from itertools import count

import pytest


@pytest.fixture
def ticking_clock(monkeypatch):
    """A clock that moves on by one second each time that it is read."""
    monkeypatch.setattr("pyomo_poa.support.clock.now", count().__next__)


@pytest.fixture
def hasty_clock(monkeypatch):
    """A clock that moves on by an hour each time that it is read."""
    monkeypatch.setattr("pyomo_poa.support.clock.now", count(step=3600.0).__next__)
