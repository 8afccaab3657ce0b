"""A game under a welfare basis and a mechanism, both cut to its number of agents."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.game import Game
from pyomo_poa.games.groups import Group, groups_of
from pyomo_poa.inputs.problems import cuttable, make_problem
from pyomo_poa.theory import mechanisms
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem

_ONE_BASIS = "a concrete game is a welfare game with one basis"


def padded(values: Array) -> Array:
    """Values by load, with 0 at the loads 0 and n + 1."""
    return np.pad(values, [(0, 0)] * (values.ndim - 1) + [(1, 1)])


def unit_mechanism(f: Array) -> Array:
    """The same preferences at a scale that cannot overflow or vanish."""
    with np.errstate(over="ignore"):
        unit = f / (abs(f[0]) or np.abs(f).max() or 1)
    if not np.isfinite(unit).all():
        raise InputError("the mechanism spans more than the range of floating point")
    return unit


def require_one_basis(n: int, bases: int) -> None:
    if bases > 1:
        raise InputError(f"{_ONE_BASIS}, but {bases} were given")


def game_problem(n: int, welfare: Any, mechanism: Any = None, *, strategic: bool = True) -> Problem:
    """The basis and any mechanism for n agents. Longer lists are cut; shorter ones are refused."""
    if welfare is None:
        raise InputError('the game has no welfare basis: give one, such as `welfare="coverage"`')
    problem = make_problem(cuttable(welfare), mechanism, n, designs=not strategic, admit=require_one_basis)
    if strategic and problem.f is None:
        raise InputError('the game has no mechanism: give one, such as `mechanism="optimal"`')
    return problem.in_floats()


@dataclass(frozen=True, eq=False)
class Rules:
    """All that the loops and the MIPs need. `w` and `f` are indexed by load."""

    game: Game
    problem: Problem
    w: Array
    f: Array

    @classmethod
    def of(cls, game: Game, welfare: Any = None, mechanism: Any = None, *, strategic: bool = True) -> "Rules":
        """The arguments override the game's own. With `strategic` off, no mechanism is needed."""
        if not isinstance(game, Game):
            raise InputError(f"expected a Game, not {type(game).__name__}; read_game reads one")
        mechanism = game.mechanism if mechanism is None else mechanism
        basis = game.welfare if welfare is None else welfare
        problem = game_problem(len(game.agents), basis, mechanism, strategic=strategic)
        f = problem.mechanism if strategic else mechanisms.marginal_contribution(problem.welfare)
        f = unit_mechanism(f)
        with np.errstate(over="ignore"):
            largest = game.arrays.values.sum() * max(problem.w.max(), np.abs(f).max())
            largest *= game.arrays.slots[-1] + 1  # the search adds up a bound for each slot
        if not np.isfinite(largest):
            raise InputError("the game's welfare is outside the range of floating point: scale its values")
        return cls(game, problem, padded(problem.welfare), padded(f))

    @cached_property
    def cooperative(self) -> "Rules":
        """The game under marginal contribution, whose potential is the welfare."""
        return replace(self, f=padded(unit_mechanism(np.diff(self.w[:-1]))))

    @cached_property
    def groups(self) -> list[Group]:
        return groups_of(self.game)

    @cached_property
    def reach(self) -> Array:
        """The number of agents who could use each resource. A worthless resource counts as out of reach."""
        game = self.game.arrays
        spans = np.column_stack([game.starts[game.first], game.starts[game.last]])[np.diff(game.slots) > 0]
        counts = np.zeros(len(game.values), np.int64)
        for (start, end), agents in zip(*np.unique(spans, axis=0, return_counts=True), strict=True):
            counts[np.unique(game.members[start:end])] += agents
        return counts * (game.values > 0)

    @cached_property
    def best_cases(self) -> Array:
        """The welfare of each resource at its best load."""
        return self.game.arrays.values * np.maximum.accumulate(self.w)[self.reach]
