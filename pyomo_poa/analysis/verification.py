"""Rechecking a result, live or saved, with the checker."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pyomo_poa.analysis.game_results import Equilibrium, Optimum
from pyomo_poa.analysis.result import Result, proved_result
from pyomo_poa.documentation import documented
from pyomo_poa.errors import InputError
from pyomo_poa.files import PathLike
from pyomo_poa.games.game import Game
from pyomo_poa.games.rules import Rules
from pyomo_poa.inputs.documents import read_document, require_version
from pyomo_poa.inputs.problems import make_problem
from pyomo_poa.inputs.stated import is_file
from pyomo_poa.theory import checker, game_checker, one_round_checker
from pyomo_poa.theory.behaviour import ONE_ROUND, Behaviour
from pyomo_poa.theory.native.certified import CONSTANT_TOLLS, DESIGN, EVALUATION, Method, solve_certified
from pyomo_poa.theory.problem import Problem


@documented
def verify(
    result: Result | Optimum | Equilibrium | Mapping[str, object] | PathLike, game: Game | None = None
) -> None:
    """Recheck a result in exact arithmetic. Raises VerificationError unless it holds.

    For a PoA, that is both sides of its certificate. For an allocation, it is the welfare or cost, and the
    bound that its prices prove. A bound beyond that is the solver's word.

    Parameters
    ----------
    result
        A Result, an Optimum or an Equilibrium; its dict; or the JSON file that it was saved to.
    game
        For an allocation, the game that it is of.

    Examples
    --------
    >>> saved = poa.design([1, 2, 2]).to_dict()
    >>> poa.verify(saved)
    >>> poa.verify(saved | {"poa": 0.9})
    Traceback (most recent call last):
    pyomo_poa.errors.VerificationError: ...
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> poa.verify(poa.optimum(game), game)
    """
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
    require_version(saved.get("format_version"), 2)
    checker.check(saved, {ONE_ROUND: one_round_checker.sides})
    with checker.well_formed():
        if "full_poa" in saved:
            _check_full_poa(saved)
        if saved.keys() & {"equilibrium_poa", "min_poa", "simple_guarantee"}:
            _check_one_round_design(saved)


def _proves(method: Method, problem: Problem, stated: float) -> bool:
    """A figure beside the PoA comes with no proof. So we find one, and check that."""
    found = proved_result(solve_certified(method, problem), "full", "native")
    checker.check(found.to_dict())
    return math.isclose(found.poa, stated, rel_tol=1e-9)


def _check_full_poa(saved: Mapping[str, Any]) -> None:
    tables = {key: saved[key] for key in ("welfare", "cost", "latency") if key in saved}
    problem = make_problem(
        tables, kind=None, designs=True, behaviour=Behaviour.of(epsilon=saved.get("epsilon", 0))
    )
    methods = [DESIGN]
    if "tolls" in saved and np.allclose(np.diff(saved["tolls"]), 0, atol=1e-9 * np.max(saved["mechanism"])):
        methods.append(CONSTANT_TOLLS)
    proved = saved.get("concept") != ONE_ROUND and any(
        _proves(m, problem, saved["full_poa"]) for m in methods
    )
    checker.require(proved, "full_poa is not the unrestricted optimum")


def _check_one_round_design(saved: Mapping[str, Any]) -> None:
    ordinary, slack = saved["equilibrium_poa"], 1 + 2e-6  # as between a solver and the proof
    problem = make_problem(saved["welfare"], saved["mechanism"])
    checker.require(
        _proves(EVALUATION, problem, ordinary), "equilibrium_poa is not the PoA of this mechanism"
    )
    checker.require(saved.get("min_poa", 0) <= slack * ordinary, "the mechanism is below its floor")
    checker.require(
        saved.get("simple_guarantee", 0) <= slack * saved["poa"], "simple_guarantee claims too much"
    )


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
