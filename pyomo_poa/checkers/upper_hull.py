"""An upper convex hull in exact arithmetic, with which the checkers maximise over a range of loads."""

from fractions import Fraction
from typing import Any


class UpperHull:
    """The upper convex hull of the points (0, y[0]), (1, y[1]), ..., which are added from left to right."""

    def __init__(self) -> None:
        self._heights: list[int] = []
        self._corners: list[int] = []
        # Edge e joins the corners e and e + 1. Each edge is less steep than the one before.
        self._rises: list[int] = []
        self._runs: list[int] = []
        self._last_answer = 0

    def add(self, height: int) -> None:
        """Add the next point, and drop the corners that it leaves inside the hull."""
        rises = self._rises
        runs = self._runs
        if self._heights:
            rise = height - self._heights[-1]
            run = 1
            while rises and rises[-1] * run <= rise * runs[-1]:
                rise += rises.pop()
                run += runs.pop()
                self._corners.pop()
            rises.append(rise)
            runs.append(run)
        self._corners.append(len(self._heights))
        self._heights.append(height)

    def greatest(self, slope: Fraction | int) -> Any:
        """Return the greatest y[i] - slope * i among the points so far.

        It lies at the corner that starts the first edge which is no steeper than the slope.
        """
        rises = self._rises
        runs = self._runs
        low = 0
        high = len(rises)
        # One slope is usually close to the last. So the bisection starts beside the last answer.
        last = self._last_answer
        for edge in (last, last - 1, last + 1, last - 2):
            if low <= edge < high:
                if rises[edge] <= slope * runs[edge]:
                    high = edge
                else:
                    low = edge + 1
        while low < high:
            edge = (low + high) // 2
            if rises[edge] <= slope * runs[edge]:
                high = edge
            else:
                low = edge + 1
        self._last_answer = low
        corner = self._corners[low]
        return self._heights[corner] - slope * corner
