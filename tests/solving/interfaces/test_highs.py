"""HiGHS gets its options and its time limit as they were meant."""

import pytest

import pyomo_poa as poa
from pyomo_poa.solving.interfaces import highs


def test_highs_may_not_ignore_a_misspelt_option():
    with pytest.raises(poa.InputError, match="presolv"):
        poa.design([1, 2], solver="highs", solver_options={"presolv": "on"})


def test_highs_takes_another_number_of_threads():
    for threads in (2, 1, 3):
        assert poa.design([1, 2, 2], solver="highs", solver_options={"threads": threads}).solver == "highs"


def test_each_round_of_row_generation_gets_all_the_time_that_is_left(monkeypatch):
    """HiGHS counts the earlier runs of one object against its limit."""
    prepare = highs.Highs.prepare
    spare_seconds = []

    def spy(self, request):
        prepare(self, request)
        _, time_limit = self._highs.getOptionValue("time_limit")
        allowed = time_limit - self._highs.getRunTime()
        spare_seconds.append(allowed - request.time_limit)

    monkeypatch.setattr(highs.Highs, "prepare", spy)
    poa.design("power:0.5", n=200, solver="highs", time_limit=1000)
    assert len(spare_seconds) > 2
    assert spare_seconds == pytest.approx([0] * len(spare_seconds), abs=1e-6)
