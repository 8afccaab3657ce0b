"""Timing and memory for the benchmarks. Every figure is a ratio to a baseline of the same run."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from pyomo_poa.support.clock import Stopwatch

Value = TypeVar("Value")


def timed(work: Callable[[], Value]) -> tuple[Value, float]:
    """Return what one run of the work returns, and the seconds that it takes."""
    stopwatch = Stopwatch()
    value = work()
    return value, stopwatch.seconds


def best_seconds(work: Callable[[], object], repeats: int = 3, *, warm_up: bool = True) -> float:
    """Return the seconds of the quickest of several runs. A warm-up run comes first, and does not count."""
    if warm_up:
        work()
    times = []
    for _ in range(repeats):
        stopwatch = Stopwatch()
        work()
        times.append(stopwatch.seconds)
    return min(times)


def solve_one_row() -> None:
    """Build a linear program of one row in Pyomo, and solve it with HiGHS. Its time is the baseline P."""
    import pyomo.environ as pyo  # here, so that it counts in no other figure of memory

    model = pyo.ConcreteModel()
    model.x = pyo.Var(within=pyo.NonNegativeReals)
    model.objective = pyo.Objective(expr=model.x)
    model.row = pyo.Constraint(expr=model.x >= 1)
    pyo.SolverFactory("highs").solve(model)


def peak_gigabytes(code: str) -> float:
    """Return the peak resident memory of a new Python process that runs this code. Linux only."""
    script = f"import pyomo_poa as poa\n{code}\nprint(open('/proc/self/status').read())"
    process = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parent, capture_output=True, text=True, check=True
    )
    _, _, after_key = process.stdout.partition("VmHWM:")
    kilobytes = int(after_key.split()[0])
    return kilobytes / 1e6


def report(
    label: str,
    figure: float,
    unit: str,
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    note: str = "",
) -> None:
    """Print one row: a figure, its target if it has one, and whether it missed that."""
    target = ""
    is_missed = False
    if at_most is not None:
        target = f"at most {at_most:g}"
        is_missed = figure > at_most
    elif at_least is not None:
        target = f"at least {at_least:g}"
        is_missed = figure < at_least
    if is_missed:
        note = f"MISSED {note}"
    print(f"{label:<58} {figure:>9.3g} {unit:<3} {target:<14} {note}", flush=True)
