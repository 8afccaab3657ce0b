"""Where a study's games come from. Game i depends on the seed and on i alone."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.game import Game
from pyomo_poa.games.search.batch import Batch
from pyomo_poa.theory.numbers import Array


class Part(NamedTuple):
    """Games with one basis and one number of agents."""

    indices: Array
    batch: Batch
    welfare: Any  # that basis; or for one game whose resources have their own, the Game


def stream(seed: int, index: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))


def start_seed(seed: int, index: int) -> int:
    """The seed with which `equilibrium` repeats the study's best response on game `index`."""
    return (seed << 32) + index


def basis_of(game: Game) -> Any:
    """As a key: its SPEC or its values. If resources have bases of their own, the game itself."""
    if any(own.welfare is not None for own in game.kinds):
        return game
    if game.defaults.welfare is None:
        return None
    return game.defaults.welfare.item


class Source(ABC):
    @property
    @abstractmethod
    def chunk(self) -> int:
        """The number of games in one piece of work."""

    @abstractmethod
    def game(self, seed: int, index: int) -> Game: ...

    @abstractmethod
    def parts(self, seed: int, indices: range) -> Iterator[Part]:
        """The games of one chunk."""


@dataclass(frozen=True)
class Generated(Source):
    """A user's function from a random generator to a Game."""

    generator: Callable[[np.random.Generator], Game]
    welfare: Any = None

    @property
    def chunk(self) -> int:
        return 100

    def game(self, seed: int, index: int) -> Game:
        game = self.generator(stream(seed, index))
        if not isinstance(game, Game):
            raise InputError(f"the generator must return a Game, and returned a {type(game).__name__}")
        if game.congested:
            raise InputError("a study takes welfare games; for a congestion game, use `check`")
        return game._with_welfare(self.welfare)

    def parts(self, seed: int, indices: range) -> Iterator[Part]:
        alike = defaultdict(list)
        for index in indices:
            game = self.game(seed, index)
            alike[len(game.agents), basis_of(game)].append((index, game.arrays))
        for (_, welfare), games in alike.items():
            yield Part(
                np.array([index for index, _ in games]), Batch.of([arrays for _, arrays in games]), welfare
            )
