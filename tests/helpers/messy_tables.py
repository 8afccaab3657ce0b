"""Seeded tables as people save and damage them, and all that a reader makes of one."""

import random
import warnings

import pyomo_poa as poa

RADIUS = 9.1
LAYOUTS = ("long", "wide", "values", "game", "basis", "nodes")

_SPELLINGS_OF_NAMES = ("{}", "0607{}.01", "Store {}", "Caf\xe9 {}", "a, b; {}", 'the "{}"', "x" * 70 + "{}")
_ODD_NAMES = [
    *("", "NA", "Total", "mean", "#7", "# note", "01", "1.0", "store 1", "Store 1.", "Cafe\u0301 1"),
    *("two\nlines", "\xa01\u2003", "\ufeff1", "\n1", '5" pipe', "\u6771\u4eac", "\\", "'1'", "1\x0c"),
]
_ODD_NUMBERS = [
    *("", "NA", "n/a", "inf", "-inf", "NaN", "None", "-1", "-0", "+2", "1e1", "1E-400", "1e999", "1e0000001"),
    *("1/3", "1_0", "0x1", "1,500", "1.500", "2,5", "2.5", "1.2.3", ".", ".5", "5.", "far", "TRUE", "false"),
    *("\u22121", "\u0663", "1 000", "9.1", "9.100000000000001", "9.1000000000000005", "0." + "3" * 80),
]
_ODD_LINES = (
    "",
    "  ",
    ",,,",
    ";;",
    "\t",
    "# a comment",
    "#1,2,3,4",
    '""',
    '"',
    'a"b',
    '"a" ,"b"x',
    "x" + "," * 90,
)


def messy_table(layout, seed):
    """Return the bytes of a small table. About half are read without an error."""
    rng = random.Random(f"{layout} {seed}")
    rows = _clean_rows(layout, rng)
    delimiter = rng.choice(",,,,;;\t\t| ")
    if delimiter in ";\t" and rng.random() < 0.6:
        rows = [[_with_decimal_comma(cell) for cell in row] for row in rows]
    rows = [[str(cell) for cell in row] for row in rows]
    for _ in range(rng.choice([0, 0, 1, 1, 2, 4])):
        _damage(rows, rng)

    quotes_all = rng.random() < 0.2
    separator = rng.choice(["{}"] * 8 + ["{} ", " {} "]).format(delimiter)
    ending = rng.choice([""] * 9 + [delimiter])
    lines = [separator.join(_written(cell, delimiter, quotes_all) for cell in row) + ending for row in rows]
    for _ in range(rng.choice([0, 0, 0, 1, 3])):
        lines.insert(rng.randint(0, len(lines)), rng.choice(_ODD_LINES[: rng.choice([3, 99])]))
    line_end = rng.choice(["\n", "\n", "\r\n", "\r", "\r\r\n"])
    text = line_end.join(lines) + rng.choice([line_end, line_end, ""])
    return text.encode(rng.choice(["utf-8"] * 5 + ["utf-8-sig", "utf-16", "cp1252"]), "replace")


def reading_of(layout, source):
    """Return the result or the error, as text that tells every two floats apart, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            outcome = repr(_read(layout, source))
        except poa.InputError as error:
            outcome = f"error: {error}"
    return outcome, [str(warning.message) for warning in caught]


def _read(layout, source):
    if layout == "basis":
        return poa.read_problem(source).welfare.tolist()
    if layout == "game":
        game = poa.read_game(source)
    elif layout == "long":
        game = poa.coverage_game(source, "people", site="site", point="point", distance="km", radius=RADIUS)
    elif layout == "wide":
        game = poa.coverage_game(source, "people", radius=RADIUS)
    elif layout == "values":
        game = poa.coverage_game([[1, 0], [0, 1], [1, 1]], source)
    else:
        import pandas as pd

        items = pd.DataFrame({"item": ["a", "b"], "x": [1, 9], "y": [2, 9], "rate": [1, 2]})
        game = poa.caching_game(source, items, radius=RADIUS)
    return game.resources, game.labels, game.to_dict()


def _clean_rows(layout, rng):
    """Return the header and the rows."""
    sites = [rng.choice(_SPELLINGS_OF_NAMES[:3]).format(number) for number in range(rng.randint(1, 4))]
    points = list(map(rng.choice(_SPELLINGS_OF_NAMES).format, range(rng.randint(1, 6))))
    people = {point: rng.choice([rng.randint(0, 2000), 2.5]) for point in points}
    digits = rng.choice([1, 3, 17])

    def distance():
        return rng.choice([RADIUS, *(round(rng.uniform(0, 20), digits) for _ in range(4))])

    if layout == "long":
        header = ["km", "site", "point", "people", "note"]
        rows = [[distance(), site, point, people[point], "ok"] for site in sites for point in points]
        rng.shuffle(rows)
        positions = rng.sample(range(5), 5)
        return [[row[position] for position in positions] for row in [header, *rows]]
    if layout == "wide":
        rows = [[point, people[point], *(distance() for _ in sites)] for point in points]
        return [[rng.choice(["point", "", "place"]), "people", *sites], *rows]
    if layout == "values":
        return [["point", "people"], *([point, distance()] for point in range(3))]
    if layout == "game":
        rows = [[site, point, people[point], rng.choice("ab")] for site in sites for point in points]
        return [["agent", "resource", "value", "action"], *rows]
    if layout == "nodes":
        return [["node", "x", "y", "capacity"], *([point, distance(), distance(), 1] for point in points)]
    first_column = rng.randint(0, 1)
    rows = [["j", "w"], *([j, distance()] for j in range(1, len(points) + 1))]
    return [row[first_column:] for row in rows]


def _with_decimal_comma(cell):
    if isinstance(cell, float):
        return str(cell).replace(".", ",")
    return cell


def _damage(rows, rng):
    """Change one cell or one row below the header."""
    row = rng.choice(rows[1:])
    kind = rng.randrange(10)
    if kind < 4:
        row[rng.randrange(len(row))] = rng.choice(_ODD_NUMBERS)
    elif kind < 6:
        row[rng.randrange(len(row))] = rng.choice(_ODD_NAMES)
    elif kind == 6:
        rows.append(list(row))
    elif kind == 7:
        row.append(rng.choice(["", " ", "7"]))
    elif kind == 8 and len(row) > 1:
        row.pop()
    else:
        rows.append([rng.choice(["Total", "1", cell]) for cell in row])


def _written(cell, delimiter, quotes_all):
    if quotes_all or delimiter in cell or "\n" in cell or cell.endswith('"'):
        return '"' + cell.replace('"', '""') + '"'
    return cell
