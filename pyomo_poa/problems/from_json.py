"""A problem, a mechanism or a toll from a JSON document, which may be a saved result."""

from typing import Any

from pyomo_poa.checkers.saved_fields import POA_KEYS
from pyomo_poa.formats.json_documents import line_prefix, require_keys
from pyomo_poa.problems.saved_numbers import EXACT_SUFFIX, decimals_to_floats, prefer_fractions
from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL, LoadTables
from pyomo_poa.theory.user_numbers import as_whole_number

_PROBLEM_KEYS = (*KEY_BY_SYMBOL.values(), "n")
_RESULT_KEYS = (*_PROBLEM_KEYS, *(key for key in POA_KEYS if key not in _PROBLEM_KEYS))


def from_document(document: Any, text: str = "") -> LoadTables:
    """Return what a document states. With the `text` of its file, a message can name the line."""
    is_saved_result = isinstance(document, dict) and "certificate" in document
    if is_saved_result:
        require_keys(document, text, _RESULT_KEYS, newest=2)
    else:
        require_keys(document, text, _PROBLEM_KEYS, newest=1)

    tables = LoadTables()
    if document.get("n") is not None:
        tables.n = as_whole_number(document["n"], f"{line_prefix(text, 'n')}n")
    for symbol, key in KEY_BY_SYMBOL.items():
        if document.get(key) is None:
            continue
        values = prefer_fractions(key, document[key], document.get(key + EXACT_SUFFIX))
        if is_saved_result:
            values = decimals_to_floats(values)
        tables.values[symbol] = values
        tables.line_prefixes[symbol] = line_prefix(text, key)
    return tables
