"""The Problem behind a game: its distinct bases, each under its payoff, which is a mechanism or a toll."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.game import Game
from pyomo_poa.games.interpretation import (
    ONE_BASIS,
    Basis,
    Design,
    Item,
    MissingFile,
    Payoff,
    PayoffsInOrder,
    TollsByResource,
    as_stated,
    other_bases_error,
    stated_bases,
)
from pyomo_poa.problems.load_tables import KEYS
from pyomo_poa.problems.making import PAYOFFS, cuttable, make_problem
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem

_NO_WELFARE = 'has no welfare basis: give one, such as `welfare="coverage"`'
_NO_LATENCY = "has no latency: give one, such as coefficients:1,2"
_NO_MECHANISM = 'no mechanism: give one, such as `mechanism="optimal"`'


class GameProblem(NamedTuple):
    problem: Problem
    row_of_resource: Array
    specs: tuple[str, ...]  # of the bases that were given by a SPEC


class _Row(NamedTuple):
    """What the resources of one row of the Problem have for themselves. None leaves it to the game."""

    basis: Item | None
    payoff: Item | None


def game_problem(
    game: Game,
    *,
    basis_override: Basis | None,
    payoff_override: Payoff | None,
    strategic: bool,
    behaviour: Behaviour,
) -> GameProblem:
    """Build the Problem that has a row for each distinct pair of basis and payoff in the game.

    `basis_override` replaces the basis that resources share. `payoff_override` replaces every payoff,
    a resource's own too. With `strategic` off, the Problem has no payoffs.
    """
    if game.congested:
        symbol = "t"
        shared_basis = game.defaults.latency
        shared_payoff = game.defaults.toll
    else:
        symbol = "w"
        shared_basis = game.defaults.welfare
        shared_payoff = game.defaults.mechanism
    if basis_override is not None:
        shared_basis = basis_override
    if payoff_override is not None:
        shared_payoff = payoff_override

    rows, row_of_resource = _distinct_rows(game, shared_payoff, keep_own_payoffs=payoff_override is None)
    if basis_override is not None and all(row.basis is not None for row in rows):
        raise InputError(f"every resource has its own basis, so `{KEYS[symbol]}` would change nothing")
    if shared_basis is None:
        _require_own_bases(game, rows, row_of_resource)

    bases = _bases(rows, shared_basis)
    specs = tuple(basis for basis in bases if isinstance(basis, str))
    stated = as_stated(bases, symbol)
    problem = make_problem(stated, n=len(game.agents), kind=symbol, designs=True)
    if strategic:
        payoffs = _payoffs(rows, problem, shared_basis, shared_payoff, PAYOFFS[symbol])
        stated_payoffs = as_stated(payoffs, PAYOFFS[symbol])
        problem = make_problem(stated, stated_payoffs, n=problem.n, kind=symbol, behaviour=behaviour)
    return GameProblem(problem.in_floats(), row_of_resource, specs)


def basis_problem(n: int, welfare: Any, mechanism: Any) -> Problem:
    """Build the Problem of any game with n agents whose resources all share one welfare basis."""
    if welfare is None:
        raise InputError(f"the game {_NO_WELFARE}")
    problem = make_problem(cuttable(welfare, zeros=True), mechanism, n, admit=_admit_one_basis)
    if problem.f is None:
        raise InputError(f"the game has {_NO_MECHANISM}")
    return problem.in_floats()


def tolls_by_resource(given: Any, game: Game, encoding: str | None = None) -> list[Item] | None:
    """Return the toll of each resource, if this is a mapping from resources, or a JSON file of one."""
    by_resource = game._tolls_by_resource(given, encoding)
    if by_resource is None:
        return None
    return [by_resource.toll_of(name) for name in game.resources]


def _admit_one_basis(n: int, bases: int) -> None:
    if bases > 1:
        raise InputError(f"{ONE_BASIS}, but {bases} were given")


def _distinct_rows(
    game: Game, shared_payoff: Payoff | None, *, keep_own_payoffs: bool
) -> tuple[list[_Row], Array]:
    """Return the distinct rows in the order of the resources, and the position of each resource's row."""
    if game.congested:
        rows = [_Row(kind.latency, kind.toll) for kind in game.kinds]
    else:
        rows = [_Row(kind.welfare, kind.mechanism) for kind in game.kinds]
    if not keep_own_payoffs:
        rows = [row._replace(payoff=None) for row in rows]
    row_of_resource = game.kind_of_each_resource()

    if isinstance(shared_payoff, TollsByResource) and game.resources:
        rows = [rows[position] for position in row_of_resource]
        row_of_resource = np.arange(len(rows))
        for resource, name in enumerate(game.resources):
            if rows[resource].payoff is None:
                rows[resource] = rows[resource]._replace(payoff=shared_payoff.toll_of(name))

    position_of = {row: position for position, row in enumerate(dict.fromkeys(rows))}
    new_positions = np.array([position_of[row] for row in rows], np.int32)
    return list(position_of), new_positions[row_of_resource]


def _require_own_bases(game: Game, rows: Sequence[_Row], row_of_resource: Array) -> None:
    """Refuse a resource that has no basis, in a game that has none to share."""
    lacks_basis = np.array([row.basis is None for row in rows])
    if not lacks_basis.any():
        return
    if lacks_basis.all():
        owner = "the game"
    else:
        first = int(np.argmax(lacks_basis[row_of_resource]))
        owner = f"the resource {quoted(game.resources[first])}"
    if game.congested:
        raise InputError(f"{owner} {_NO_LATENCY}")
    raise InputError(f"{owner} {_NO_WELFARE}")


def _bases(rows: Sequence[_Row], shared_basis: Basis | None) -> list[Item]:
    """Return the basis of each row."""
    bases = []
    for row in rows:
        if row.basis is None:
            assert shared_basis is not None
            bases.append(shared_basis.item)
        else:
            bases.append(row.basis)
    return bases


def _payoffs(
    rows: Sequence[_Row],
    problem: Problem,
    shared_basis: Basis | None,
    shared_payoff: Payoff | None,
    symbol: str,
) -> list[Item]:
    """Return the payoff of each row: its own, or else the game's, or else that which came with its basis."""
    payoffs = [row.payoff for row in rows]
    open_positions = [position for position, row in enumerate(rows) if row.payoff is None]

    if shared_payoff is not None:
        shares = _share_out(shared_payoff, problem, open_positions, symbol)
        for position, payoff in zip(open_positions, shares, strict=True):
            payoffs[position] = payoff
    elif shared_basis is not None:
        for position in open_positions:
            if rows[position].basis is None:
                payoffs[position] = shared_basis.payoff

    if symbol == "f" and not any(payoffs):
        raise InputError(f"the game has {_NO_MECHANISM}")
    if symbol == "f" and not all(payoffs):
        raise InputError(f"some resources have {_NO_MECHANISM}")
    return [payoff or "none" for payoff in payoffs]


def _share_out(payoff: Payoff, problem: Problem, positions: Sequence[int], symbol: str) -> Sequence[Item]:
    """Return what the game's payoff gives to each of these rows of the problem."""
    if not positions:
        return []
    if isinstance(payoff, MissingFile):
        raise InputError(payoff.message)
    if isinstance(payoff, str | tuple):
        return [payoff] * len(positions)
    if isinstance(payoff, TollsByResource):
        return ["none"] * len(positions)  # only a game with no resources has a row left open

    if isinstance(payoff, Design):
        bases = stated_bases(problem)
        return [_designed_payoff(payoff, bases[position], symbol) for position in positions]
    return _payoffs_in_order(payoff, len(positions), symbol)


def _designed_payoff(design: Design, basis: Array, symbol: str) -> Item:
    payoff = design.payoff_for(basis)
    if payoff is None:
        raise other_bases_error(basis, symbol)
    return payoff


def _payoffs_in_order(payoffs: PayoffsInOrder, bases: int, symbol: str) -> Sequence[Item]:
    if len(payoffs.items) != bases:
        noun = KEYS[symbol].removesuffix("s")
        raise InputError(
            f"the number of {noun}s ({len(payoffs.items)}) does not match the number of bases ({bases})"
        )
    return payoffs.items
