"""The checksums of saved results. They catch accidents. Anyone can recompute one, so it proves nothing."""

import hashlib
import json
from collections.abc import Collection

from pyomo_poa.checkers.saved import Saved

KEYS_OF_RELEASE_1 = (
    "sense",
    "n",
    "poa",
    "lower",
    "upper",
    "welfare",
    "cost",
    "latency",
    "tolls",
    "mechanism",
    "form",
)
_KEYS_OF_A_POA = (
    *KEYS_OF_RELEASE_1,
    "unbounded",
    "full_poa",
    "solver",
    "notes",
    "solver_objective",
    "solver_mechanism",
    "concept",
    "epsilon",
    "min_poa",
    "equilibrium_poa",
    "simple_guarantee",
)
_KEYS_OF_AN_OPTIMUM = ("welfare", "cost", "bound", "status", "solver")


def digest(saved: Saved, keys: Collection[str] = _KEYS_OF_A_POA) -> str:
    """Return the checksum of a PoA's certificate, and of what the result states under these keys."""
    stated = {key: value for key, value in saved.items() if key.removesuffix("_exact") in keys}
    return _sha256([stated, saved["certificate"]])


def optimum_digest(saved: Saved) -> str:
    """Return the checksum of what a solver reported about the optimum of a game."""
    return _sha256([saved.get(key) for key in _KEYS_OF_AN_OPTIMUM])


def _sha256(document: object) -> str:
    text = json.dumps(document, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
