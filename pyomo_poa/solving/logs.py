"""The dual bound of a MIP, from the log of a solver for which Pyomo loses or rounds it.

Each function takes the log, the objective of any incumbent, and the sense: 1 to maximise, -1 to minimise.
"""

import re
from decimal import Decimal

_NUMBER = r"[-+]?\d+\.?\d*(?:e[-+]?\d+)?"
_GLPK_TOLERANCE = 1e-7  # relative: it passes over every solution that is better by less
_CBC_GAP_ROUNDING = 1e-7  # relative: its log gives a gap to eight digits


def glpk_bound(log: str, objective: float, sense: int) -> float | None:
    """Return the bound in GLPK's last line of progress, or None if that line has none."""
    overlooked_gain = _GLPK_TOLERANCE * (1 + abs(objective))
    if "INTEGER OPTIMAL SOLUTION FOUND" in log:
        if overlooked_gain < 1:  # from there on, even whole coefficients can hide a better solution
            return objective
        return objective + sense * overlooked_gain
    bound = _glpk_last_bound(log, sense)
    if bound is None:
        return None
    if sense > 0:
        return max(bound, objective + overlooked_gain)
    return min(bound, objective - overlooked_gain)


def glpk_stopped_bound(log: str, sense: int) -> float | None:
    """Return the bound of a run that ran out of time with no solution, or else None."""
    if "TIME LIMIT EXCEEDED" not in log:
        return None
    return _glpk_last_bound(log, sense)


def _glpk_last_bound(log: str, sense: int) -> float | None:
    # A line of progress reads: "+ 57: mip = 9.3e+02 <= 9.4e+02 1.1% (8; 0)".
    bounds = re.findall(r"(?:mip =|>>>>>).*[<>]= +(\S+)", log)
    if not bounds or not re.fullmatch(_NUMBER, bounds[-1]):
        return None
    return _beyond_rounding(bounds[-1], sense)


def cbc_bound(log: str, objective: float, sense: int) -> float | None:
    """Return the bound in CBC's summary, or None if it stopped without one."""
    if "Result - Optimal solution found" in log:
        # The summary has only three decimals, and leaves out a gap that was accepted after a restart.
        gaps = re.findall(rf"Exiting as integer gap of ({_NUMBER})", log)
        # CBC also passes over every solution that is better by less than the increment.
        increments = re.findall(rf"^increment was changed from \S+ to ({_NUMBER})", log, flags=re.MULTILINE)
        widest_gap = max(map(float, gaps + increments), default=0.0)
        return objective + sense * widest_gap * (1 + _CBC_GAP_ROUNDING)
    return _cbc_summary_bound(log, sense)


def cbc_stopped_bound(log: str, sense: int) -> float | None:
    """Return the bound of a run that ran out of time with no solution, if it had solved its first LP."""
    if "Result - Stopped on time" not in log or "Continuous objective value is" not in log:
        return None
    return _cbc_summary_bound(log, sense)


def _cbc_summary_bound(log: str, sense: int) -> float | None:
    bounds = re.findall(rf"(?:Lower|Upper) bound: +({_NUMBER})", log)
    if not bounds:
        return None
    return _beyond_rounding(bounds[-1], sense)


def _beyond_rounding(printed: str, sense: int) -> float:
    """Return the weakest bound that would be printed like this."""
    last_place = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return float(printed) + sense * last_place / 2
