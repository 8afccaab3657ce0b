"""Checking a result's certificate on the way to its figure."""

import json

import pyomo_poa as poa


def verified_poa(result):
    """Return the result's PoA, once `verify` has accepted the result as a JSON file would hold it."""
    saved_result = json.loads(json.dumps(result.to_dict()))
    poa.verify(saved_result)
    return result.poa
