"""The Problem behind a game: its distinct bases, each under its payoff, which is a mechanism or a toll."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.game import Game
from pyomo_poa.games.game_inputs import interpret_tolls_by_resource
from pyomo_poa.games.interpretation import TAKES_ONE_BASIS
from pyomo_poa.games.meanings import (
    Design,
    MissingFile,
    PayoffMeaning,
    PayoffsInOrder,
    SharedBasis,
    SpecOrValues,
    TollsByResource,
)
from pyomo_poa.games.problem_blocks import GameProblem
from pyomo_poa.problems.making import make_problem
from pyomo_poa.problems.parsed_input import parse_basis_for_any_n
from pyomo_poa.support import limits
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.game_classes import GameClass
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem

SHARE_BASES = (
    "resources whose functions differ only by a factor can share one, with the factor as their value"
)

_NO_WELFARE = 'has no welfare basis: give one, such as `welfare="coverage"`'
_NO_LATENCY = "has no latency: give one, such as coefficients:1,2"
_NO_MECHANISM = 'no mechanism: give one, such as `mechanism="optimal"`'


class _Row(NamedTuple):
    """What the resources of one row of the Problem have for themselves. None leaves it to the game."""

    basis: SpecOrValues | None
    payoff: SpecOrValues | None


def game_problem(
    game: Game,
    *,
    basis_override: SharedBasis | None,
    payoff_override: PayoffMeaning | None,
    with_payoffs: bool,
    behaviour: Behaviour,
) -> tuple[GameProblem, Array]:
    """Return the problem with a row for each distinct pair of basis and payoff, and each resource's row.

    `basis_override` replaces the basis that resources share. `payoff_override` replaces every payoff,
    a resource's own too.
    """
    game_class = game.game_class
    defaults = game.defaults
    shared_basis = basis_override
    if shared_basis is None:
        shared_basis = getattr(defaults, game_class.basis_key)
    shared_payoff = payoff_override
    if shared_payoff is None:
        shared_payoff = getattr(defaults, game_class.payoff_noun)

    rows, row_of_resource = _distinct_rows(game, shared_payoff, keep_payoffs=payoff_override is None)
    if basis_override is not None and all(row.basis is not None for row in rows):
        raise InputError(
            f"every resource has its own basis, so `{game_class.basis_key}` would change nothing"
        )
    if shared_basis is None:
        _require_basis_on_every_resource(game, rows, row_of_resource)

    n = len(game.agents)
    quantity = f"the number of agents times that of distinct {game_class.basis_key} functions"
    limits.require(n * len(rows), limits.GAME_VALUES, quantity, SHARE_BASES)
    problem = GameProblem(
        n=n,
        game_class=game_class,
        basis_items=tuple(_basis_of_each_row(rows, shared_basis)),
        payoff_items=None,
        behaviour=ORDINARY,
    )
    if not with_payoffs:
        return problem, row_of_resource

    try:
        payoffs = _payoff_of_each_row(rows, game_class, shared_basis, shared_payoff)
        payoff_items = _complete_payoffs(payoffs, game_class)
    except InputError:
        for _ in checked_blocks(problem, game, row_of_resource):  # a fault in a basis is named first
            pass
        raise
    behaviour = behaviour._replace(epsilon=float(behaviour.epsilon))
    return replace(problem, payoff_items=payoff_items, behaviour=behaviour), row_of_resource


def checked_blocks(problem: GameProblem, game: Game, row_of_resource: Array) -> Iterator[Problem]:
    """Yield the blocks of a game's problem. If there are several, an error names the resource."""
    for rows in problem.block_rows:
        try:
            yield problem.select(rows)
        except InputError:
            if not problem.is_one_block:  # then the error numbers the rows within their block
                _raise_for_first_bad_row(problem, rows, game, row_of_resource)
            raise


def _raise_for_first_bad_row(problem: GameProblem, rows: range, game: Game, row_of_resource: Array) -> None:
    for row in rows:
        resource = game.resources[int(np.argmax(row_of_resource == row))]
        with located(f"resource {quoted(resource)}"):
            problem.alone(row).select(range(1))


def basis_problem(n: int, welfare: Any, mechanism: Any) -> Problem:
    """Build the Problem of any game with n agents whose resources all share one welfare basis."""
    if welfare is None:
        raise InputError(f"the game {_NO_WELFARE}")
    problem = make_problem(
        parse_basis_for_any_n(welfare, may_be_zero=True), mechanism, n, check_size=_admit_one_basis
    )
    if problem.f is None:
        raise InputError(f"the game has {_NO_MECHANISM}")
    return problem.in_floats()


def tolls_by_resource(toll: Any, game: Game, encoding: str | None = None) -> list[SpecOrValues] | None:
    """Return the toll of each resource, if this is a mapping from resources, or a JSON file of one."""
    tolls = interpret_tolls_by_resource(game, toll, encoding)
    if tolls is None:
        return None
    return [tolls.toll_of(name) for name in game.resources]


def _admit_one_basis(n: int, bases: int) -> None:
    if bases > 1:
        raise InputError(f"{TAKES_ONE_BASIS}, but {bases} were given")


def _distinct_rows(
    game: Game, shared_payoff: PayoffMeaning | None, *, keep_payoffs: bool
) -> tuple[list[_Row], Array]:
    """Return the distinct rows in the order of the resources, and the position of each resource's row."""
    game_class = game.game_class
    rows = []
    for kind in game.kinds:
        payoff = None
        if keep_payoffs:
            payoff = getattr(kind, game_class.payoff_noun)
        rows.append(_Row(getattr(kind, game_class.basis_key), payoff))
    row_of_resource = game.kind_of_each_resource()

    if isinstance(shared_payoff, TollsByResource) and game.resources:
        # Resources of one kind may now differ, so each starts with a row of its own.
        rows = [rows[position] for position in row_of_resource]
        row_of_resource = np.arange(len(rows))
        for r, name in enumerate(game.resources):
            if rows[r].payoff is None:
                rows[r] = _Row(rows[r].basis, shared_payoff.toll_of(name))

    distinct_rows = list(dict.fromkeys(rows))
    position_of_row = {row: position for position, row in enumerate(distinct_rows)}
    new_positions = np.array([position_of_row[row] for row in rows], np.int32)
    return distinct_rows, new_positions[row_of_resource]


def _require_basis_on_every_resource(game: Game, rows: Sequence[_Row], row_of_resource: Array) -> None:
    """Refuse a resource that has no basis, in a game that has none to share."""
    lacks_basis = np.array([row.basis is None for row in rows])
    if not lacks_basis.any():
        return
    if lacks_basis.all():
        owner = "the game"
    else:
        first = int(np.argmax(lacks_basis[row_of_resource]))
        owner = f"the resource {quoted(game.resources[first])}"
    if game.game_class.has_latencies:
        raise InputError(f"{owner} {_NO_LATENCY}")
    raise InputError(f"{owner} {_NO_WELFARE}")


def _basis_of_each_row(rows: Sequence[_Row], shared_basis: SharedBasis | None) -> list[SpecOrValues]:
    bases = []
    for row in rows:
        if row.basis is None:
            assert shared_basis is not None
            bases.append(shared_basis.item)
        else:
            bases.append(row.basis)
    return bases


def _payoff_of_each_row(
    rows: Sequence[_Row],
    game_class: GameClass,
    shared_basis: SharedBasis | None,
    shared_payoff: PayoffMeaning | None,
) -> list[SpecOrValues | Design | None]:
    """Return the payoff of each row: its own, or else the game's, or else that which came with its basis."""
    payoffs: list[SpecOrValues | Design | None] = [row.payoff for row in rows]
    open_positions = [position for position, row in enumerate(rows) if row.payoff is None]
    if not open_positions:
        return payoffs

    if shared_payoff is not None:
        shares = _share_out(shared_payoff, game_class, row_count=len(open_positions))
        for position, payoff in zip(open_positions, shares, strict=True):
            payoffs[position] = payoff
    elif shared_basis is not None:
        for position in open_positions:
            if rows[position].basis is None:
                payoffs[position] = shared_basis.payoff
    return payoffs


def _complete_payoffs(
    payoffs: Sequence[SpecOrValues | Design | None], game_class: GameClass
) -> tuple[SpecOrValues | Design, ...]:
    """Return the payoffs with the default in each gap. Tolls have a default, and mechanisms have none."""
    complete = []
    for payoff in payoffs:
        if payoff:
            complete.append(payoff)
        elif game_class.default_payoff is not None:
            complete.append(game_class.default_payoff)
        elif any(payoffs):
            raise InputError(f"some resources have {_NO_MECHANISM}")
        else:
            raise InputError(f"the game has {_NO_MECHANISM}")
    return tuple(complete)


def _share_out(
    payoff: PayoffMeaning, game_class: GameClass, row_count: int
) -> Sequence[SpecOrValues | Design]:
    """Return what the game's payoff gives to each of the rows that have none of their own."""
    if isinstance(payoff, MissingFile):
        raise InputError(payoff.message)
    if isinstance(payoff, TollsByResource):
        return ["none"] * row_count  # only a game with no resources has a row left open
    if isinstance(payoff, PayoffsInOrder):
        if len(payoff.items) != row_count:
            raise InputError(
                f"the number of {game_class.payoff_noun}s ({len(payoff.items)}) "
                f"does not match the number of bases ({row_count})"
            )
        return payoff.items
    return [payoff] * row_count
