"""The Problem behind a game: its distinct bases, each under its mechanism or toll."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, located, quoted
from pyomo_poa.games import definition
from pyomo_poa.games.game import Game
from pyomo_poa.inputs.documents import parse_json
from pyomo_poa.inputs.problems import cuttable, kind_of, make_problem, values_of
from pyomo_poa.inputs.series import KEYS
from pyomo_poa.inputs.stated import Stated, is_file, read, read_each
from pyomo_poa.inputs.text import read_text
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.mechanisms import name_of
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem

_ONE_BASIS = "a game takes one basis here, and others from its resources"


def basis_problem(n: int, welfare: Any, mechanism: Any) -> Problem:
    """For a game whose resources all share one welfare basis."""
    return _require_mechanism(make_problem(_shared(welfare, "w"), mechanism, n, admit=_admit_one).in_floats())


def game_problem(
    game: Game, basis: Any, payoff: Any, *, strategic: bool, behaviour: Behaviour
) -> tuple[Problem, Array, tuple[str, ...]]:
    """The problem, each resource's row in it, and the SPECs of its bases.

    `basis` replaces the game's shared one, and `payoff` every mechanism or toll.
    """
    n, kind = len(game.agents), "t" if game.congested else "w"
    key, paid, symbol = ("latency", "toll", "toll") if game.congested else ("welfare", "mechanism", "f")
    pairs = [(getattr(own, key), None if payoff is not None else getattr(own, paid)) for own in game.kinds]
    rows = np.zeros(len(game.resources), np.int32) if game.kind_of is None else game.kind_of
    if basis is not None and all(own is not None for own, _ in pairs):
        raise InputError(f"every resource has its own basis, so `{key}` would change nothing")
    basis, payoff = (
        getattr(game, key) if basis is None else basis,
        getattr(game, paid) if payoff is None else payoff,
    )
    if game.congested and (by_resource := tolls_by_resource(payoff, game)) is not None:
        pairs, payoff = [(pairs[row][0], toll) for row, toll in zip(rows, by_resource, strict=True)], None
        rows = np.arange(len(pairs))
    distinct = {pair: row for row, pair in enumerate(dict.fromkeys(pairs))}
    rows = np.array([distinct[pair] for pair in pairs], np.int32)[rows]

    if basis is None and any(own is None for own, _ in distinct):
        lacking = [own is None for own, _ in distinct]
        who = (
            "the game"
            if all(lacking)
            else f"the resource {quoted(game.resources[np.argmax(np.take(lacking, rows))])}"
        )
        example = '`welfare="coverage"`' if kind == "w" else "coefficients:1,2"
        raise InputError(
            f"{who} has no {'welfare basis' if kind == 'w' else key}: give one, such as {example}"
        )
    shared = None if basis is None else _shared(basis, kind)
    stated = cuttable(
        read_each([shared if own is None else own for own, _ in distinct], kind), kind, zeros=True
    )
    problem = make_problem(stated, None, n, kind=kind, designs=True)
    if problem.bases != len(distinct):
        raise InputError(f"{_ONE_BASIS}, but {problem.bases - len(distinct) + 1} were given")
    specs = tuple(item for part in stated.parts for item in part.values[kind] if isinstance(item, str))
    if not strategic:
        return problem, rows, specs
    if any(own is not None for _, own in distinct):
        default = "none" if payoff is None and game.congested else payoff
        if default is None and any(own is None for _, own in distinct):
            raise InputError('some resources have no mechanism: give one, such as `mechanism="optimal"`')
        payoff = read_each([default if own is None else own for _, own in distinct], symbol)
    elif payoff is not None:
        payoff = _for_each_basis(read(payoff, symbol), symbol, problem)
    return (
        _require_mechanism(make_problem(stated, payoff, n, kind=kind, behaviour=behaviour).in_floats()),
        rows,
        specs,
    )


def _shared(basis: Any, kind: str) -> Stated:
    if basis is None:
        raise InputError('the game has no welfare basis: give one, such as `welfare="coverage"`')
    return cuttable(basis, kind, zeros=True)


def _admit_one(n: int, bases: int) -> None:
    if bases > 1:
        raise InputError(f"{_ONE_BASIS}, but {bases} were given")


def _require_mechanism(problem: Problem) -> Problem:
    if problem.f is None:
        raise InputError('the game has no mechanism: give one, such as `mechanism="optimal"`')
    return problem


def _for_each_basis(stated: Stated, symbol: str, problem: Problem) -> Any:
    """A design says which bases it is for. Otherwise one list serves all, or they go in order."""
    parts, own = stated.parts, problem.w if problem.t is None else problem.t
    items = [item for part in parts for item in part.values.get(symbol, ())]
    designed = all(symbol in part.values and part.values.keys() & {"w", "t"} for part in parts)
    if designed and (problem.t is not None or max(problem.bases, len(items)) > 1):
        source = make_problem(cuttable(stated, zeros=True), None, problem.n, kind=kind_of(parts[0]))
        theirs, payoffs = (source.w, source.f) if source.t is None else (source.t, source.tolls)
        return [_mixed(basis, theirs, np.asarray(payoffs), symbol) for basis in own]
    if len(items) == 1 < problem.bases and not name_of(items[0]) and not callable(items[0]):
        return [values_of(stated, symbol)] * problem.bases
    return stated


def _mixed(basis: Array, theirs: Array, payoffs: Array, symbol: str) -> Array:
    """A resource that is a mix of the bases takes the same mix of their mechanisms or tolls."""
    for rows in [*([k] for k in range(len(theirs))), list(range(len(theirs)))]:
        weights = np.linalg.lstsq(theirs[rows].T, basis, rcond=None)[0].clip(min=0)
        if np.allclose(weights @ theirs[rows], basis, rtol=1e-9, atol=0):
            return weights @ payoffs[rows]
    shown = ", ".join(f"{value:g}" for value in basis[:3])
    raise InputError(
        f"the {KEYS[symbol]} given are for other bases than the game's {shown}, ..., or any mix of it"
    )


def tolls_by_resource(given: Any, game: Game, encoding: str | None = None) -> list[Any] | None:
    """The toll of each resource, if this is a mapping from resources, or a JSON file of one."""
    if is_file(given):
        with located(given):
            text = read_text(given, encoding)
            given = parse_json(text) if text.lstrip().startswith("{") else None
    if not isinstance(given, Mapping):
        return None
    names, stated = set(map(str, game.resources)), {str(name): toll for name, toll in given.items()}
    if stated.keys() & {"tolls", "certificate"} - names:
        return None
    if strangers := stated.keys() - names:
        raise InputError(f"there is a toll for the unknown resource {quoted(min(strangers))}")
    tolls = {}
    for name, toll in stated.items():
        with located(f"resource {quoted(name)}"):
            tolls[name] = definition.resource({"toll": toll}, len(game.agents))[1].toll
    return [tolls.get(str(name), "none") for name in game.resources]
