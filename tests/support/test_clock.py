"""Deadlines and stopwatches, on a clock that the test sets."""

import math

import pytest

from pyomo_poa.support import clock
from pyomo_poa.support.clock import Deadline, Stopwatch


@pytest.fixture
def set_clock(monkeypatch):
    def set_to(seconds):
        monkeypatch.setattr(clock, "now", lambda: seconds)

    set_to(100.0)
    return set_to


def test_a_stopwatch_measures_from_when_it_was_made(set_clock):
    stopwatch = Stopwatch()
    set_clock(103.0)
    assert stopwatch.seconds == 3


@pytest.mark.parametrize(
    ("reading", "seconds_left", "has_passed"), [(109, 1, False), (110, 0, True), (112, -2, True)]
)
def test_a_deadline_passes_when_its_limit_is_used_up(reading, seconds_left, has_passed, set_clock):
    deadline = Deadline.after(10)
    set_clock(reading)
    assert deadline.seconds_left == seconds_left
    assert deadline.has_passed() is has_passed


def test_a_share_of_a_limit_counts_from_the_same_start(set_clock):
    deadline = Deadline.after(10)
    set_clock(104.0)
    assert deadline.after_share(0.5).seconds_left == 1


def test_without_a_limit_a_deadline_never_passes(set_clock):
    deadline = Deadline.after(None)
    set_clock(1e18)
    assert not deadline.is_limited
    assert not deadline.has_passed()
    assert deadline.seconds_left == math.inf
