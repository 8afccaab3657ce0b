"""Several mechanisms that are to be compared, each under a label."""

from collections.abc import Iterator, Mapping, Set
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.parsed_input import is_file, split_inputs
from pyomo_poa.theory.mechanisms import mechanism_name

Mechanisms = Values | Mapping[str, Values]


def label_mechanisms(mechanisms: Any) -> dict[str, Any]:
    """Each mechanism under its label: its full name, or the key that the user gave it."""
    if not isinstance(mechanisms, Mapping) or "certificate" in mechanisms:
        listed = list(mechanisms) if isinstance(mechanisms, Iterator | Set) else mechanisms
        items = [] if isinstance(listed, list | tuple) and not listed else split_inputs(listed)
        mechanisms = {
            str(m) if is_file(m) else mechanism_name(m) or (m if isinstance(m, str) else f"mechanism {k}"): m
            for k, m in enumerate(items, 1)
        }
    if not mechanisms:
        raise InputError("`mechanisms` must hold at least one")
    return {str(label): mechanism for label, mechanism in mechanisms.items()}
