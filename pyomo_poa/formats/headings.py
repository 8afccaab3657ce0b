"""The headings of a table: how they are compared, and those that mean the same in every table."""

import re
from collections.abc import Callable

# Takes a normalised heading, and returns the name of that column, or None if the reader has no such column.
Schema = Callable[[str], str | None]

_DECORATION = re.compile(r"[\s_#%-]|\(j\)")
_INDEX = re.compile(r"|index|unnamed:\d+(\.\d+)?")  # pandas writes no heading, and reads it as "Unnamed: 0"
_REMARK = re.compile(r"(note|comment|remark|description)s?")


def normalise_heading(heading: str) -> str:
    """Return a heading in lower case and without decoration, so that "# W_1(j)" is "w1"."""
    return _DECORATION.sub("", heading.lower())


def is_index_heading(heading: str) -> bool:
    """Return whether this is the heading of the index that pandas writes."""
    return bool(_INDEX.fullmatch(normalise_heading(heading)))


def is_remark_heading(heading: str) -> bool:
    """Return whether the column holds a user's remarks, which no reader looks at."""
    return bool(_REMARK.fullmatch(normalise_heading(heading)))
