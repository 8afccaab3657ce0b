"""`verify`: it hands a result, live or saved, to the checker for its kind."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, overload

import numpy as np

from pyomo_poa.allocations.results import Equilibrium, Optimum
from pyomo_poa.allocations.score_result import Score
from pyomo_poa.checkers import allocation_checker, poa_checker, score_checker
from pyomo_poa.checkers.saved import Findings, Saved, require, well_formed
from pyomo_poa.errors import InputError, VerificationError
from pyomo_poa.formats.json_documents import read_document, require_version
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.fingerprint import first_difference
from pyomo_poa.games.game import Game
from pyomo_poa.guarantees.result import Result, proved_result
from pyomo_poa.native.methods import CONSTANT_TOLLS, DESIGN, EVALUATION, NativeMethod, solve_certified
from pyomo_poa.problems.making import make_problem
from pyomo_poa.problems.parsed_input import is_file
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import CONCEPTS, EQUILIBRIUM, Concept
from pyomo_poa.theory.problem import Problem

_AGREEMENT = 1e-9  # between a stated figure and the one that is proved for it here
_SOLVER_SLACK = 1 + 2e-6  # between a solver's figure and a proved one
_CONSTANT_TOLL_SPREAD = 1e-9  # of tolls that count as constant, relative to the greatest payment
_TABLE_SUFFIXES = (".csv", ".tsv", ".dat")


@overload
def verify(
    result: Result | Optimum | Equilibrium | Score | Mapping[str, object] | PathLike,
    game: Game | None = None,
    *,
    report: Literal[False] = False,
) -> None: ...


@overload
def verify(
    result: Result | Optimum | Equilibrium | Score | Mapping[str, object] | PathLike,
    game: Game | None = None,
    *,
    report: Literal[True],
) -> dict[str, Any]: ...


@documented
def verify(
    result: Result | Optimum | Equilibrium | Score | Mapping[str, object] | PathLike,
    game: Game | None = None,
    *,
    report: bool = False,
) -> Mapping[str, object] | None:
    """Recheck a result in exact arithmetic. Raise VerificationError if a statement fails its check.

    For a PoA, both sides of its certificate are checked. For an allocation, its game, its welfare or cost,
    and the bound that its prices prove are checked. A result can also state figures that come with no proof,
    such as a MIP's bound or an equilibrium's `guarantee`. `report=True` names them.

    Parameters
    ----------
    result
        A Result, an Optimum, an Equilibrium or a Score; its dict; or the JSON file that it was saved to.
    game
        For an allocation, the game that it belongs to.
    report
        Return a dict in place of None. It holds the figures that were proved and, under "not_checked",
        each other statement with the reason.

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
    >>> report = poa.verify(poa.equilibrium(game, "equal-share"), game, report=True)
    >>> report["welfare"], list(report["not_checked"])
    (1.0, ['that it is an equilibrium', 'rounds', 'guarantee', 'history', 'round_bound'])
    """
    full_report = _check_result(result, game)
    if report:
        return full_report
    return None


def _check_result(result: object, game: Game | None) -> dict[str, Any]:
    """Check a result of either kind, and return the report."""
    saved = _as_saved(result)
    if "worst_equilibrium" in saved:
        raise InputError(
            "the result of `check` holds no proof, so it cannot be verified; "
            "run the check again, or verify the result of `optimum`"
        )
    if "allocation" not in saved and saved.keys() >= {"agents", "resources"}:
        raise InputError(
            "this is a game, not a result; run `optimum` on it, "
            "and verify that result with this as its `game`"
        )
    if "allocation" in saved:
        if game is None:
            raise InputError("this result holds an allocation: give its `game` too")
        findings = _check_allocation(saved, game)
    else:
        if game is not None:
            raise InputError(
                "`game` goes with the result of `optimum`, `equilibrium` or `score`; this has no allocation"
            )
        findings = _check_poa(saved)
    return {
        "format_version": saved["format_version"],
        "verified": True,
        **findings.proved,
        "not_checked": findings.not_checked,
    }


def read_saved(path: PathLike, encoding: str | None = None) -> Any:
    """Return the document in a result's JSON file. A table is refused with advice, not as broken JSON."""
    try:
        return read_document(path, encoding)
    except InputError:
        if Path(path).suffix.lower() in _TABLE_SUFFIXES and Path(path).is_file():
            raise InputError(f"{path}: a table holds no proof; save the result as a .json file") from None
        raise


def _as_saved(result: Any) -> Saved:
    """Return a result as its JSON file holds it. Anything that is no result has no keys."""
    if hasattr(result, "to_dict"):
        result = result.to_dict()
    elif is_file(result):
        result = read_saved(result)
    if isinstance(result, Mapping):
        return result
    return {}


def _check_allocation(saved: Saved, game: Game) -> Findings:
    """Check an optimum, an equilibrium or a score against a game, which must be the one that it names."""
    require_version(saved.get("format_version"), newest=1)
    basis = saved.get("basis")
    if is_file(basis):
        raise InputError("the basis in a result must be a named family or values, not a file")
    compiled_game = CompiledGame.of(game, basis, with_payoffs=False)
    has_fingerprint = saved.get("game_fingerprint") is not None  # releases 1 and 2 wrote none
    if has_fingerprint:  # first, since with the wrong game any other fault is only a symptom
        with well_formed():
            difference = first_difference(saved["game_fingerprint"], compiled_game)
        require(difference is None, f"the result is for another game, with other {difference}")

    plain_game = _plain_game(compiled_game)
    findings = allocation_checker.check_allocation(
        saved, plain_game, claims_equilibrium=_claims_equilibrium(saved)
    )
    if "is_equilibrium" in saved:  # only a score has this key
        findings = score_checker.check_score(saved, plain_game, findings)
    if has_fingerprint:
        del findings.not_checked["game_fingerprint"]
    return findings


def _claims_equilibrium(saved: Saved) -> bool:
    """Return whether the result is the end of dynamics that stop only at an equilibrium."""
    if "concept" not in saved:  # an optimum has none, and release 1 wrote none
        return "rounds" in saved
    other_concepts = [name for name, concept in CONCEPTS.items() if not concept.is_equilibrium]
    return saved["concept"] not in other_concepts


def _plain_game(compiled_game: CompiledGame) -> allocation_checker.PlainGame:
    """Return the game in the plain lists that its checker takes."""
    game = compiled_game.game
    tables = compiled_game.tables
    groups = []
    for _, agents in game.sharing():
        group = allocation_checker.Agents(
            names=[str(game.agents[agent]) for agent in agents],
            picks=game.picks(agents[0]),
            options=game.options(agents[0]),
            labels=list(map(_as_text, game.option_labels(agents[0]))),
        )
        groups.append(group)
    return allocation_checker.PlainGame(
        sense=int(compiled_game.sense),
        resources=list(map(str, game.resources)),
        values=game.arrays.values.tolist(),
        bases=[basis.tolist() for basis in tables.rows_of(tables.w)],
        basis_of=(compiled_game.basis_of).tolist(),
        agents=groups,
    )


def _as_text(label: object) -> str | None:
    if label is None:
        return None
    return str(label)


def _check_poa(saved: Saved) -> Findings:
    """Check a PoA's certificate, and then the figures that stand beside it with no proof of their own."""
    if "certificate" not in saved:
        raise InputError(
            "this holds no certificate and no allocation; "
            "verify the result of `evaluate`, `design`, `optimum`, `equilibrium` or `score`"
        )
    require_version(saved.get("format_version"), newest=2)
    findings = check_certificate(saved)
    with well_formed():
        if "full_poa" in saved:
            _check_full_poa(saved)
        if saved.keys() & {"equilibrium_poa", "min_poa", "simple_guarantee"}:
            _check_one_round_design(saved)
    for key in saved.keys() & {"full_poa", "equilibrium_poa", "min_poa"}:
        del findings.not_checked[key]
    return findings


def check_certificate(saved: Saved) -> Findings:
    """Check the proof of a PoA with the checker of its concept."""
    with well_formed():
        concept = _concept_of(saved)
        if concept.checker is None:
            raise VerificationError(f"no proof is saved for the concept {concept.name}")
        has_epsilon = "epsilon" in concept.arguments
        poa_checker.check_concept(saved, has_epsilon=has_epsilon, format_version=concept.format_version)
    return poa_checker.check_poa(saved, concept.checker)


def _concept_of(saved: Saved) -> Concept:
    name = saved.get("concept", EQUILIBRIUM.name)  # release 1 wrote none
    return CONCEPTS[name]


def _check_full_poa(saved: Saved) -> None:
    """Require `full_poa` to be the PoA of the best mechanism or, beside constant tolls, of the best such."""
    concept = _concept_of(saved)
    require("full_poa" in concept.saved_fields, f"a guarantee for {concept.name} has no full_poa")
    tables = {key: saved[key] for key in ("welfare", "cost", "latency") if key in saved}
    behaviour = Behaviour.of(epsilon=saved.get("epsilon", 0))
    problem = make_problem(tables, basis_symbol=None, bases_only=True, behaviour=behaviour)
    methods = [DESIGN]
    if _has_constant_tolls(saved):
        methods.append(CONSTANT_TOLLS)
    is_proved = any(_proves(method, problem, saved["full_poa"]) for method in methods)
    require(is_proved, "full_poa is not the unrestricted optimum")


def _has_constant_tolls(saved: Saved) -> bool:
    if "tolls" not in saved:
        return False
    steps = np.abs(np.diff(saved["tolls"]))
    return bool(np.all(steps <= _CONSTANT_TOLL_SPREAD * np.max(saved["mechanism"])))


def _check_one_round_design(saved: Saved) -> None:
    """Require the stated PoA at equilibrium, and that the design's floor and promise are kept."""
    equilibrium_poa = saved["equilibrium_poa"]
    problem = make_problem(saved["welfare"], saved["mechanism"])
    require(_proves(EVALUATION, problem, equilibrium_poa), "equilibrium_poa is not the PoA of this mechanism")
    if "min_poa" in saved:
        require(
            saved["min_poa"] <= _SOLVER_SLACK * equilibrium_poa, "the PoA of the mechanism is below min_poa"
        )
    if "simple_guarantee" in saved:
        require(
            saved["simple_guarantee"] <= _SOLVER_SLACK * saved["poa"],
            "simple_guarantee is above the proved PoA",
        )


def _proves(method: NativeMethod, problem: Problem, stated_poa: float) -> bool:
    """Return whether a PoA is as stated. The native solver finds a certificate, and the checker checks it."""
    result = proved_result(solve_certified(method, problem), form="full", solver="native")
    findings = check_certificate(result.to_dict())
    return math.isclose(findings.proved["poa"], stated_poa, rel_tol=_AGREEMENT)
