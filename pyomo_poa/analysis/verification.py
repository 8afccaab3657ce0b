"""Rechecking a result, live or saved, with the checker."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pyomo_poa.analysis.result import Result, proved_result
from pyomo_poa.errors import InputError
from pyomo_poa.files import FORMAT_VERSION
from pyomo_poa.inputs.documents import read_document
from pyomo_poa.inputs.problems import make_problem
from pyomo_poa.inputs.stated import is_file
from pyomo_poa.theory import checker
from pyomo_poa.theory.native.certified import CONSTANT_TOLLS, DESIGN, solve_certified


def verify(result: Result | Mapping[str, Any]) -> None:
    """Recheck a result, or its dict, in exact arithmetic and with no solver. Raises VerificationError."""
    saved = (
        result.to_dict()
        if isinstance(result, Result)
        else read_document(result)
        if is_file(result)
        else result
    )
    if not isinstance(saved, Mapping) or "certificate" not in saved:
        raise InputError("this is not a result of evaluate or design: it has no certificate")
    if saved.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"format_version is {saved.get('format_version')}; this release reads {FORMAT_VERSION}"
        )
    checker.check(saved)
    if "full_poa" in saved:
        with checker.well_formed():
            _check_full_poa(saved)


def _check_full_poa(saved: Mapping[str, Any]) -> None:
    """A restricted design states the full optimum with no proof. So we find one, and check that."""
    tables = {key: saved[key] for key in ("welfare", "cost", "latency") if key in saved}
    problem = make_problem(tables, kind=None, designs=True)
    methods = [DESIGN]
    if "tolls" in saved and np.allclose(np.diff(saved["tolls"]), 0, atol=1e-9 * np.max(saved["mechanism"])):
        methods.append(CONSTANT_TOLLS)
    for method in methods:
        full = proved_result(solve_certified(method, problem), "full", "native")
        if math.isclose(full.poa, saved["full_poa"], rel_tol=1e-9):
            checker.check(full.to_dict())
            return
    checker.require(False, "full_poa is not the unrestricted optimum")
