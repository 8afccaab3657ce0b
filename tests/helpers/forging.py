"""Saved results with false statements, for the tests of `verify`."""

import json

import pytest

import pyomo_poa as poa
from pyomo_poa.checkers.digests import digest, optimum_digest

REMOVED = object()


def as_saved(result):
    """Return a copy of a result, or of its dict, as its JSON file holds it."""
    if hasattr(result, "to_dict"):
        result = result.to_dict()
    return json.loads(json.dumps(result))


def forge(result, *, proof=None, resign=True, **changes):
    """Return a saved result with these entries replaced, and those of `proof` in its certificate.

    The value REMOVED takes an entry out. A new value also takes out its exact form, unless that is given
    too. A forger would make the digest fit, and so does this, unless `resign` is off.
    """
    forged = as_saved(result)
    _replace(forged, changes)
    if proof is not None:
        _replace(forged["certificate"], proof)
    if resign and "digest" in forged and "digest" not in changes:
        if "certificate" in forged:
            forged["digest"] = digest(forged)
        else:
            forged["digest"] = optimum_digest(forged)
    return forged


def _replace(entries, changes):
    for key in changes:
        entries.pop(f"{key}_exact", None)
    for key, value in changes.items():
        if value is REMOVED:
            entries.pop(key, None)
        else:
            entries[key] = value


def stating(poa):
    """Return the changes that make a result state this PoA, with no gap between its bounds."""
    return {"poa": poa, "lower": poa, "upper": poa}


def refusal(saved, game=None):
    """Return the message with which `verify` refuses a result. The test fails if it does not."""
    with pytest.raises(poa.VerificationError) as caught:
        poa.verify(saved, game)
    return str(caught.value)
