"""The checksums of saved results. They catch accidents. Anyone can recompute one, so it proves nothing."""

import hashlib
import json

from pyomo_poa.checkers.saved import Saved
from pyomo_poa.checkers.saved_fields import POA_FIELDS

_LATEST_RELEASE = 2
_KEYS_OF_AN_OPTIMUM = ("welfare", "cost", "bound", "status", "solver")


def digest(saved: Saved, release: int = _LATEST_RELEASE) -> str:
    """Return the checksum that a release gives a PoA's certificate, and what the result states beside it."""
    keys = {field.key for field in POA_FIELDS if field.digest_since and field.digest_since <= release}
    statements = {key: value for key, value in saved.items() if key.removesuffix("_exact") in keys}
    return _sha256([statements, saved["certificate"]])


def optimum_digest(saved: Saved) -> str:
    """Return the checksum of what a solver reported about the optimum of a game."""
    return _sha256([saved.get(key) for key in _KEYS_OF_AN_OPTIMUM])


def _sha256(document: object) -> str:
    text = json.dumps(document, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
