"""Timing and memory for the benchmarks. Every figure is a ratio to a baseline of the same run."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def seconds(work: Callable[[], Any], repeats: int = 3, *, warm: bool = True) -> float:
    """The best of several runs."""
    if warm:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def one_row() -> None:
    """The baseline P."""
    import pyomo.environ as pyo  # here, so that it counts in no other figure of memory

    model = pyo.ConcreteModel()
    model.x = pyo.Var(within=pyo.NonNegativeReals)
    model.objective, model.row = pyo.Objective(expr=model.x), pyo.Constraint(expr=model.x >= 1)
    pyo.SolverFactory("highs").solve(model)


def peak_gigabytes(code: str) -> float:
    """The peak resident memory of a new Python process that runs this code. Linux only."""
    script = f"import pyomo_poa as poa\n{code}\nprint(open('/proc/self/status').read())"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parent, capture_output=True, text=True, check=True
    )
    return int(done.stdout.split("VmHWM:")[1].split()[0]) / 1e6


def report(
    what: str, figure: float, unit: str, most: float | None = None, least: float | None = None, note: str = ""
) -> None:
    target = f"at most {most:g}" if most is not None else f"at least {least:g}" if least is not None else ""
    missed = (most is not None and figure > most) or (least is not None and figure < least)
    print(f"{what:<58} {figure:>9.3g} {unit:<3} {target:<14} {'MISSED ' * missed}{note}", flush=True)
