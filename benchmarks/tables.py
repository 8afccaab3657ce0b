"""`game cover` on tables of distances, with the writing of the game, against `pandas.read_csv` alone."""

import contextlib
import io
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import best_seconds, peak_gigabytes, report

import pyomo_poa as poa
from pyomo_poa.cli.program import run as run_command

SITES = 100
FARTHEST = 20_000  # the distances are spread evenly up to this
TARGET = 6  # times `read_csv`, for a million rows
LONG_FLAGS = ["--site", "site", "--point", "tract", "--distance", "metres"]


def long_table(row_count: int) -> pd.DataFrame:
    """Return a row for each site and tract, with ids such as 060700479.01 and distances of 17 digits."""
    rng = np.random.default_rng(0)
    point_count = row_count // SITES
    columns = {
        "metres": rng.uniform(0, FARTHEST, row_count),
        "site": np.repeat([f"Store_{site}" for site in range(SITES)], point_count),
        "tract": np.tile([f"0607{point:05}.01" for point in range(point_count)], SITES),
        "people": np.tile(rng.integers(1, 9000, point_count), SITES),
    }
    return pd.DataFrame(columns)


def cover_arguments(path: Path, flags: list[str], share: float = 0.1) -> list[str]:
    """Return the command that keeps this share of the rows, and writes the game beside the table."""
    output = path.with_name("game.json")
    radius = share * FARTHEST
    return ["game", "cover", str(path), *flags, "--radius", str(radius), "--agents", "8", "-o", str(output)]


def cover(arguments: list[str]) -> None:
    """Run the command in this process."""
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        status = run_command(arguments)
    if status != 0:
        raise RuntimeError(f"{arguments} failed")


def compare(label: str, path: Path, arguments: list[str], at_most: float | None = None, **options) -> None:
    """Report the time of the command over that of `read_csv` with these options."""
    baseline = best_seconds(partial(pd.read_csv, path, **options), warm_up=False)
    seconds = best_seconds(partial(cover, arguments), warm_up=False)
    report(label, seconds / baseline, "x", at_most=at_most, note=f"{seconds:.3f} s")


def compare_processes(label: str, path: Path, arguments: list[str], at_most: float | None = None) -> None:
    """Report the same ratio for two new processes, with their imports."""
    run = partial(subprocess.run, check=True, capture_output=True)
    pandas_command = [sys.executable, "-c", f"import pandas; pandas.read_csv({str(path)!r})"]
    baseline = best_seconds(partial(run, pandas_command), warm_up=False)
    seconds = best_seconds(partial(run, [sys.executable, "-m", "pyomo_poa", *arguments]), warm_up=False)
    report(label, seconds / baseline, "x", at_most=at_most, note=f"{seconds:.3f} s")


def sizes(path: Path) -> None:
    """Measure small tables, and those on both sides of the size from which pandas cuts the text."""
    arguments = cover_arguments(path, [*LONG_FLAGS, "--value", "people"])
    for row_count in (1_000, 10_000, 80_000, 100_000):
        long_table(row_count).to_csv(path, index=False)
        compare(f"{row_count:,} rows", path, arguments)
        compare_processes(f"{row_count:,} rows, as a whole process", path, arguments)


def million_rows(path: Path) -> None:
    """Measure a plain table at several radii, and the reading of the game that it gives."""
    table = long_table(1_000_000)
    table.to_csv(path, index=False)
    for share in (0.02, 0.1, 0.3):
        arguments = cover_arguments(path, [*LONG_FLAGS, "--value", "people"], share)
        compare(f"a million rows, {share:.0%} within the radius", path, arguments, TARGET)
    compare_processes("the last, as a whole process", path, arguments, TARGET)

    baseline = best_seconds(partial(pd.read_csv, path))
    from_memory = best_seconds(lambda: pd.read_csv(io.BytesIO(path.read_bytes())))
    report(
        "`read_csv`", baseline, "s", note=f"{from_memory:.3f} s from a buffer, which it reads in one thread"
    )
    report("reading that game back", best_seconds(partial(poa.read_game, arguments[-1])) / baseline, "x")
    columns = {"site": "site", "point": "tract", "distance": "metres"}
    from_frame = partial(poa.coverage_game, table, "people", radius=0.1 * FARTHEST, **columns)
    report("a million rows in a DataFrame", best_seconds(from_frame) / baseline, "x")


def spellings(table: pd.DataFrame) -> Iterator[tuple[str, bytes, dict]]:
    """Yield the table as various programs save it, with the options that `read_csv` needs for it."""
    text = table.to_csv(index=False)
    yield "tabs", text.replace(",", "\t").encode(), {"sep": "\t"}
    german = {"sep": ";", "decimal": ","}
    yield "semicolons and decimal commas", table.to_csv(index=False, **german).encode(), german
    yield "CRLF and a byte-order mark", text.replace("\n", "\r\n").encode("utf-8-sig"), {}
    yield "UTF-16", text.encode("utf-16"), {"encoding": "utf-16"}
    yield "Latin-1", text.replace("Store_", "Caf\xe9 ").encode("latin-1"), {"encoding": "latin-1"}
    yield "every cell in quotes", table.to_csv(index=False, quoting=1).encode(), {}
    yield "a space after each comma", text.replace(",", ", ").encode(), {}
    yield (
        "a comment and blank lines",
        ("# metres\n" + text.replace("0\n", "0\n\n")).encode(),
        {"comment": "#"},
    )
    with_gaps = table.assign(metres=table["metres"].mask(table["metres"] > 0.9 * FARTHEST))
    yield "a tenth of the distances NA", with_gaps.to_csv(index=False, na_rep="NA").encode(), {}
    yield "distances of two decimals", table.round(2).to_csv(index=False).encode(), {}
    yield "a quote inside a bare name", text.replace("Store_7,", 'Store_7",').encode(), {}


def other_forms(path: Path) -> None:
    """Measure a million distances in other spellings and layouts."""
    table = long_table(1_000_000)
    for label, data, options in spellings(table):
        path.write_bytes(data)
        compare(label, path, cover_arguments(path, [*LONG_FLAGS, "--value", "people"]), **options)

    values_path = path.with_name("values.csv")
    table[["tract", "people"]].drop_duplicates().to_csv(values_path, index=False)
    table.drop(columns="people").to_csv(path, index=False)
    compare(
        "values in a second file", path, cover_arguments(path, [*LONG_FLAGS, "--values", str(values_path)])
    )
    table.pivot(index="tract", columns="site", values="metres").to_csv(path)
    compare("a wide table", path, cover_arguments(path, ["--values", str(values_path)]))


def memory(path: Path) -> None:
    """Measure the peak of a new process."""
    arguments = cover_arguments(path, [*LONG_FLAGS, "--value", "people"], share=0.3)
    code = f"from pyomo_poa.cli.program import run; assert run({arguments!r}) == 0"
    for row_count, target in ((1_000_000, None), (5_000_000, 1.5)):
        long_table(row_count).to_csv(path, index=False)
        report(f"{row_count:,} rows, 30% within the radius", peak_gigabytes(code), "GB", at_most=target)


def main() -> None:
    warnings.simplefilter("ignore", poa.InputWarning)
    with tempfile.TemporaryDirectory() as folder:
        for measure in (sizes, million_rows, other_forms, memory):
            measure(Path(folder) / "distances.csv")


if __name__ == "__main__":
    main()
