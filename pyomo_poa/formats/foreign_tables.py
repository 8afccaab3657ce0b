"""Tables and columns of polars, pyarrow and Dask, as those of pandas. None of the three is imported."""

from typing import Any

from pyomo_poa.errors import InputError


def as_pandas(table: Any) -> Any:
    """Return a table or a column of polars, pyarrow or Dask as a DataFrame or a Series.

    A lazy table is computed, and a Dask array becomes one of NumPy. Any other input is returned as it is.
    """
    library = _library_of(table)
    if library not in _CONVERTER_BY_LIBRARY:
        return table
    try:
        return _CONVERTER_BY_LIBRARY[library](table)
    except MemoryError:
        raise
    except Exception as error:  # each library has errors of its own, and a lazy table may raise any
        raise InputError(
            f"this {type(table).__name__} of {library} could not be read as a table ({error}); "
            "give a pandas DataFrame or Series"
        ) from error


def require_frame(table: object, expected: str) -> None:
    """Raise unless this is a DataFrame of pandas. `expected` describes its columns."""
    if not (hasattr(table, "columns") and hasattr(table, "iloc")):
        kind = type(table).__name__
        raise InputError(f"this {kind} is neither a file nor a pandas DataFrame; expected {expected}")


def _library_of(value: object) -> str:
    """Return the name of the package that defines the value's class."""
    return type(value).__module__.partition(".")[0]


def _from_polars(table: Any) -> Any:
    """Convert column by column, since the `to_pandas` of polars needs pyarrow."""
    import pandas as pd

    if hasattr(table, "collect"):  # a LazyFrame
        table = table.collect()
    if not hasattr(table, "columns"):
        return _from_polars_column(table)
    return pd.DataFrame({heading: _from_polars_column(table[heading]) for heading in table.columns})


def _from_polars_column(column: Any) -> Any:
    import pandas as pd

    if column.dtype.is_integer() and column.null_count() > 0:
        # NumPy would make floats of these, and so round a long id.
        return pd.Series(column.to_list(), name=column.name, dtype=object)
    return pd.Series(column.to_numpy(), name=column.name)


def _from_pyarrow(table: Any) -> Any:
    return table.to_pandas(integer_object_nulls=True)  # floats would round a long id


def _from_dask(table: Any) -> Any:
    return table.compute()


_CONVERTER_BY_LIBRARY = {
    "polars": _from_polars,
    "pyarrow": _from_pyarrow,
    "dask": _from_dask,
    "dask_expr": _from_dask,  # where Dask's tables were defined during 2024
}
