"""The headings of a table: how they are compared, and those that mean the same in every table."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from pyomo_poa.errors import InputError
from pyomo_poa.support.messages import quoted

# Takes a normalised heading, and returns the name of that column, or None if the reader has no such column.
Schema = Callable[[str], str | None]

_DECORATION = re.compile(r"[\s_#%-]|\(j\)")
_INDEX = re.compile(r"|index|unnamed:\d+(\.\d+)?")  # pandas writes no heading, and reads it as "Unnamed: 0"
_REMARK = re.compile(r"(note|comment|remark|description)s?")


@dataclass(frozen=True)
class ChosenHeadings:
    """The schema of a table in which a user chose the heading of each column."""

    heading_by_column: Mapping[str, str]

    def __call__(self, normalised_heading: str) -> str | None:
        for column, chosen_heading in self.heading_by_column.items():
            if normalise_heading(chosen_heading) == normalised_heading:
                return column
        return None

    def column_names(self, headings: Sequence[str]) -> list[str | None]:
        """Return the column under each heading. The very spelling comes first: "pop %" is not "pop"."""
        names: list[str | None] = [None] * len(headings)
        for spelling in (str.strip, str.casefold, normalise_heading):
            for column, chosen_heading in self.heading_by_column.items():
                if column in names:
                    continue
                positions = [
                    position
                    for position, heading in enumerate(headings)
                    if names[position] is None and spelling(heading) == spelling(chosen_heading)
                ]
                _require_one_spelling(chosen_heading, [headings[position] for position in positions])
                for position in positions:
                    names[position] = column
        return names


def column_names(headings: Sequence[str], schema: Schema) -> list[str | None]:
    """Return the name of the column under each heading, or None where the schema knows none."""
    if isinstance(schema, ChosenHeadings):
        return schema.column_names(headings)

    names = [schema(normalise_heading(heading)) for heading in headings]
    for position, heading in enumerate(headings):
        # Beside "value", the heading "value %" is another column, and no repeat.
        if heading.endswith(("%", "#")) and names.count(names[position]) > 1:
            names[position] = None
    return names


def normalise_heading(heading: str) -> str:
    """Return a heading in lower case and without decoration, so that "# W_1(j)" is "w1"."""
    return _DECORATION.sub("", heading.lower())


def is_index_heading(heading: str) -> bool:
    """Return whether this is the heading of the index that pandas writes."""
    return bool(_INDEX.fullmatch(normalise_heading(heading)))


def is_remark_heading(heading: str) -> bool:
    """Return whether the column holds a user's remarks, which no reader looks at."""
    return bool(_REMARK.fullmatch(normalise_heading(heading)))


def _require_one_spelling(chosen_heading: str, matching_headings: Sequence[str]) -> None:
    spellings = list(dict.fromkeys(matching_headings))
    if len(spellings) > 1:
        raise InputError(
            f"{quoted(chosen_heading)} could be the column {quoted(spellings[0])} or {quoted(spellings[1])}; "
            "spell it as the table does"
        )
