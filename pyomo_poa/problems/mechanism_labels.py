"""Several mechanisms that are to be compared, each under a label."""

from collections.abc import Iterator, Mapping, Set
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.parsed_input import is_file, split_inputs
from pyomo_poa.theory.mechanisms import mechanism_name

Mechanisms = Values | Mapping[str, Values]


def label_mechanisms(mechanisms: Any) -> dict[str, Any]:
    """Return each mechanism under its label: its full name, or the key that the user gave it."""
    # A saved result is a mapping too, but it is one mechanism.
    if isinstance(mechanisms, Mapping) and "certificate" not in mechanisms:
        labelled = {str(label): mechanism for label, mechanism in mechanisms.items()}
    else:
        labelled = {}
        for number, mechanism in enumerate(_as_list(mechanisms), start=1):
            labelled[_default_label(mechanism, number)] = mechanism
    if not labelled:
        raise InputError("`mechanisms` must hold at least one")
    return labelled


def _as_list(mechanisms: Any) -> list[Any]:
    """Return one mechanism, or any collection of them, as a list."""
    if isinstance(mechanisms, Iterator | Set):
        mechanisms = list(mechanisms)
    if isinstance(mechanisms, list | tuple) and not mechanisms:
        return []
    return split_inputs(mechanisms)


def _default_label(mechanism: Any, number: int) -> str:
    """Return a mechanism's file, its full name, its values as they were typed, or else its number."""
    if is_file(mechanism):
        return str(mechanism)
    name = mechanism_name(mechanism)
    if name:
        return name
    if isinstance(mechanism, str):
        return str(mechanism)
    return f"mechanism {number}"
