"""Rechecking a result, live or saved, with the checker."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pyomo_poa.analysis.result import proved_result
from pyomo_poa.errors import InputError
from pyomo_poa.files import FORMAT_VERSION
from pyomo_poa.games.game import Game
from pyomo_poa.games.rules import Rules
from pyomo_poa.inputs.documents import read_document, require_version
from pyomo_poa.inputs.problems import make_problem
from pyomo_poa.inputs.stated import is_file
from pyomo_poa.theory import checker, game_checker
from pyomo_poa.theory.native.certified import CONSTANT_TOLLS, DESIGN, solve_certified


def verify(result: Any, game: Game | None = None) -> None:
    """Recheck a result, or its dict, in exact arithmetic and with no solver. Raises VerificationError."""
    saved = (
        result.to_dict()
        if hasattr(result, "to_dict")
        else read_document(result)
        if is_file(result)
        else result
    )
    if isinstance(saved, Mapping) and "allocation" in saved:
        if game is None:
            raise InputError("this is an allocation: give its `game` too")
        require_version(saved.get("format_version"), 1)
        game_checker.check(saved, _plain(Rules.of(game, _basis(saved), strategic=False)))
        return
    if game is not None:
        raise InputError(
            "`game` goes with the result of `optimum` or `equilibrium`, and this has no allocation"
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


def _basis(saved: Mapping[str, Any]) -> Any:
    if is_file(basis := saved.get("basis")):
        raise InputError("the basis of a result is a SPEC or values, and no file")
    return basis


def _plain(rules: Rules) -> game_checker.PlainGame:
    game, agents = rules.game, []
    for _, sharing in game.sharing():
        labels = [label if label is None else str(label) for label in game.option_labels(sharing[0])]
        names = [str(game.agents[i]) for i in sharing]
        agents.append(game_checker.Agents(names, game.picks(sharing[0]), game.options(sharing[0]), labels))
    bases, rows = np.pad(rules.problem.w, [(0, 0), (1, 0)]).tolist(), rules.floor // (rules.problem.n + 2)
    resources = list(map(str, game.resources))
    return game_checker.PlainGame(
        rules.sense, resources, game.arrays.values.tolist(), bases, rows.tolist(), agents
    )
