"""The numbers that the paper prints or plots."""

from __future__ import annotations

from importlib import resources

import pandas as pd

EXACT_TOLERANCE = 1e-8  # for numbers that a program determines


def published(name: str) -> pd.DataFrame:
    """Return a table of published numbers, with the mechanisms under our names."""
    with (resources.files(__package__) / "published" / f"{name}.csv").open() as file:
        table = pd.read_csv(file)
    table = table.rename(columns=lambda column: column.replace("_", "-"))
    if "mechanism" in table:
        table["mechanism"] = table["mechanism"].str.replace("_", "-")
    return table


def rows_of(table: pd.DataFrame, mechanism: str) -> pd.DataFrame:
    return table[table["mechanism"] == mechanism]
