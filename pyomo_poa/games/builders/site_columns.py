"""The columns of a wide table that are read as sites, and the doubt whether each of them is one."""

import re
import warnings
from string import digits

import numpy as np

from pyomo_poa.errors import InputWarning
from pyomo_poa.formats.cell_arrays import cell_list, object_array
from pyomo_poa.formats.decimal_marks import is_number_with_either_mark
from pyomo_poa.formats.headings import is_index_heading, is_remark_heading, normalise_heading
from pyomo_poa.formats.table_columns import NAMES_OF_TOTALS
from pyomo_poa.games.builders.point_tables import PointTable, holds_text, plain_cells
from pyomo_poa.games.definition import Name
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array

_WORDS_FOR_IDS = (
    "id|fid|objectid|geoid[0-9]{0,2}|fips|code|name|no|number|point|node|origin|target|customer|village|town"
    "|zone|taz|census|tract|tractce|block|district|county|zip|postcode"
)
_WORDS_FOR_VALUES = "value|weight|demand|people|person|pop|population|resident|inhabitant|household"
_WORDS_FOR_FACTS = (
    "x|y|lat|latitude|lon|lng|long|longitude|coord|area|count|density"
    "|total|tot|sum|min|minimum|max|maximum|mean|average|nearest|dist|distance"
)
# A heading that is made of such words alone, perhaps with a year: "tract_id", or "total pop 2020".
_HEADING_OF_IDS = re.compile(rf"(({_WORDS_FOR_IDS})s?)+([0-9]{{4}})?")
_HEADING_OF_VALUES = re.compile(rf"(({_WORDS_FOR_VALUES})s?)+([0-9]{{4}})?")
_HEADING_OF_NO_SITE = re.compile(
    rf"(({_WORDS_FOR_IDS}|{_WORDS_FOR_VALUES}|{_WORDS_FOR_FACTS})s?)+([0-9]{{4}})?"
)
_FACTOR_OF_IDS = 10  # by which ids such as 6075047901.01 exceed every distance
_DECIMALS_OF_IDS = 2  # as a census tract has
_LEAST_ROWS_TO_COMPARE_DECIMALS = 10
_ROUNDING_OF_COPIES = 1e-6  # relative; one of two copies of a column may be a float32


class SiteColumns:
    """The name and the cells of each site, and at most one warning for each."""

    def __init__(self, sites: tuple[Name, ...], cells: Array, *, are_distances: bool) -> None:
        self.sites = sites
        self.cells = cells  # with a row for each site
        self._are_distances = are_distances  # 0 and 1 are no ids or coordinates, and may match by chance
        self._warning_by_site: dict[Name, str] = {}
        for site in sites:
            if isinstance(site, str) and _is_unusual_for_a_site(site, are_distances=are_distances):
                self._doubt(site, "was read as a site")

    def leave_out_copy_of_values(self, values: Array | None, heading: object) -> None:
        """Drop a column that has both the heading and the numbers of the values. Doubt the heading alone."""
        if not isinstance(heading, str) or is_number_with_either_mark(heading):  # which may be chance
            return
        copies = self._sites_equal_to(values)
        for site in self.sites:
            if normalise_heading(str(site)) != normalise_heading(heading):
                continue
            if site not in copies:
                self._doubt(site, "has the heading of the values but other numbers, and was read as a site")
                continue
            self.cells = np.delete(self.cells, self.sites.index(site), axis=0)
            self.sites = tuple(other_site for other_site in self.sites if other_site != site)
            self._warning_by_site[site] = (
                f"the column {quoted(site)} has the heading of the values, and was not read as a site"
            )

    def doubt_values(self, values: Array | None) -> None:
        """Doubt each column that has the numbers of the values."""
        if not self._are_distances:
            return
        for site in self._sites_equal_to(values):
            self._doubt(site, "equals the values, and was read as a site")

    def doubt_ids(self, table: PointTable, point_column: int) -> None:
        """Doubt the first site if it could hold the points' ids, beside an index that may only number rows.

        `read_csv` gives such a DataFrame for a file that names its points by numbers.
        """
        if not self._are_distances or len(self.sites) < 2 or not _may_number_the_rows(table, point_column):
            return
        heading = str(self.sites[0])
        if _start_a_series(heading, str(self.sites[1])):
            return
        if _is_heading_of_ids(heading) or _are_whole(self.cells[0]) or _are_decimal_ids(self.cells):
            self._warning_by_site[self.sites[0]] = (
                f"{table.place(0)}: {self.cells[0, 0]:.15g} was read as the distance to a site "
                f'{quoted(heading)}; if that column names the points, give `point="{heading}"`, '
                "and if it does not, give the index a name"
            )

    def warn_of_doubts(self) -> None:
        """Give the warning of each column that has one."""
        for message in self._warning_by_site.values():
            warnings.warn(message, InputWarning, stacklevel=2)

    def _doubt(self, site: Name, finding: str) -> None:
        self._warning_by_site[site] = (
            f"the column {quoted(site)} {finding}; "
            "if it is not a site, name it as the column of the values or of the points, or delete it"
        )

    def _sites_equal_to(self, values: Array | None) -> list[Name]:
        """Return the sites whose cells are the values. Those of points with no row come last, and are cut."""
        if values is None:
            return []
        row_values = values[: self.cells.shape[1]]
        starts_alike = np.isclose(self.cells[:, 0], row_values[0], rtol=_ROUNDING_OF_COPIES, atol=0)
        sites = []
        for position in np.flatnonzero(starts_alike):
            if np.allclose(self.cells[position], row_values, rtol=_ROUNDING_OF_COPIES, atol=0):
                sites.append(self.sites[position])
        return sites


def warn_of_site_read_as_points(table: PointTable, point_column: int) -> None:
    """Warn if numbers were taken for the points' names, under a heading that could be a site's."""
    heading = str(table.headings[point_column])
    column = table.columns[point_column]
    if table.is_file:
        could_be_a_site = not is_index_heading(heading) and not _is_heading_of_ids(heading)
    else:
        could_be_a_site = point_column > 0 and table.is_called_index(point_column)
    if not could_be_a_site or holds_text(column):
        return
    message = (
        f"{table.place(0)}: {quoted(plain_cells(column[:1])[0])} in the column {quoted(heading)} was read as "
        "the name of a point; if that is right, say so with `point`, "
        "and if the column is a site, put a column of names before it"
    )
    warnings.warn(message, InputWarning, stacklevel=2)


def _is_unusual_for_a_site(heading: str, *, are_distances: bool) -> bool:
    if is_index_heading(heading) or is_remark_heading(heading):
        return True
    normalised_heading = normalise_heading(heading)
    if not are_distances:
        return bool(_HEADING_OF_VALUES.fullmatch(normalised_heading))
    if normalised_heading in NAMES_OF_TOTALS:  # which have a warning of their own
        return False
    return bool(_HEADING_OF_NO_SITE.fullmatch(normalised_heading))


def _is_heading_of_ids(heading: str) -> bool:
    return bool(_HEADING_OF_IDS.fullmatch(normalise_heading(heading)))


def _may_number_the_rows(table: PointTable, column: int) -> bool:
    """Return whether a column is an index with no name, of whole numbers."""
    if not table.is_index_column(column):
        return False
    cells = table.columns[column]
    if table.is_file:
        cells = object_array(cell_list(cells))
    try:
        return _are_whole(np.asarray(cells, float))
    except (TypeError, ValueError):
        return False


def _are_whole(numbers: Array) -> bool:
    """Return whether all numbers are whole, apart from gaps."""
    finite_numbers = numbers[np.isfinite(numbers)]
    return finite_numbers.size > 0 and bool((finite_numbers == finite_numbers.round()).all())


def _are_decimal_ids(cells: Array) -> bool:
    """Return whether the first site's cells all differ, and are far larger or far shorter than the rest."""
    first_cells = cells[0]
    if not np.isfinite(first_cells).all() or len(np.unique(first_cells)) < len(first_cells):
        return False
    other_cells = cells[1:][np.isfinite(cells[1:])]
    if len(first_cells) == 1 or other_cells.size == 0:
        return False
    if first_cells.min() / _FACTOR_OF_IDS > other_cells.max():
        return True
    if len(first_cells) < _LEAST_ROWS_TO_COMPARE_DECIMALS or not _have_few_decimals(first_cells).all():
        return False
    return bool(_have_few_decimals(other_cells).mean() < 0.5)


def _have_few_decimals(numbers: Array) -> Array:
    with np.errstate(over="ignore"):  # some tools write the largest float for no route
        return np.asarray(numbers == numbers.round(_DECIMALS_OF_IDS))


def _start_a_series(heading: str, next_heading: str) -> bool:
    """Return whether two headings are "A" and "B", or go on as "depot 1" and "depot 2" do."""
    if heading.casefold() == "a" and next_heading.casefold() == "b":
        return True
    stem = heading.rstrip(digits + ".")
    return stem != heading and stem == next_heading.rstrip(digits + ".")
