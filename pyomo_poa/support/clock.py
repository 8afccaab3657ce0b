"""The one clock. Every time limit and every measured duration reads it here, so a test can replace it."""

import math
import time
from dataclasses import dataclass


def now() -> float:
    """Return the clock's reading in seconds. Only the difference between two readings has a meaning."""
    return time.perf_counter()


class Stopwatch:
    """Measures the time since it was made."""

    def __init__(self) -> None:
        self._start = now()

    @property
    def seconds(self) -> float:
        return now() - self._start


@dataclass(frozen=True)
class Deadline:
    """The end of a time limit. With no limit, it never passes."""

    start: float  # a reading of the clock
    limit: float  # in seconds, or infinity

    @classmethod
    def after(cls, time_limit: float | None) -> "Deadline":
        """Return the deadline that lies this many seconds ahead."""
        if time_limit is None:
            return cls(start=now(), limit=math.inf)
        return cls(start=now(), limit=float(time_limit))

    def after_share(self, share: float) -> "Deadline":
        """Return the earlier deadline at which this share of the limit is used up."""
        return Deadline(start=self.start, limit=share * self.limit)

    @property
    def is_limited(self) -> bool:
        return self.limit < math.inf

    @property
    def seconds_used(self) -> float:
        return now() - self.start

    @property
    def seconds_left(self) -> float:
        """The seconds until the deadline: infinity with no limit, and negative once it has passed."""
        return self.limit - self.seconds_used

    def has_passed(self) -> bool:
        return self.seconds_used >= self.limit


def time_of_day() -> float:
    """Return the seconds since the epoch. Unlike `now`, they mean the same in another process."""
    return time.time()
