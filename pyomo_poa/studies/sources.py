"""Where a study's games come from. Game i depends on the seed and on i alone."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.game import Game
from pyomo_poa.games.search.batch import Batch
from pyomo_poa.theory.number_types import Array

_USERS_GAMES_PER_CHUNK = 100


class AlikeGames(NamedTuple):
    """Games with one basis and one number of agents, which a compiled loop can run through together."""

    indices: Array  # their numbers in the study
    batch: Batch
    basis: Hashable  # as from `basis_key`

    @property
    def agent_count(self) -> int:
        """The number of agents in each game."""
        return int(self.batch.agents[1])


def random_stream(seed: int, index: int) -> np.random.Generator:
    """Return the random generator with this number. It is independent of all others with the same seed."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))


def start_seed(seed: int, index: int) -> int:
    """Return the seed with which `equilibrium` repeats the study's best response on game `index`."""
    return (seed << 32) + index


def basis_key(game: Game) -> Hashable:
    """Return the SPEC or the values of a game's basis. If resources have their own, return the game."""
    if any(kind.welfare is not None for kind in game.kinds):
        return game
    if game.defaults.welfare is None:
        return None
    return game.defaults.welfare.item


class Source(ABC):
    """A numbered sequence of random games."""

    games_have_one_shape: ClassVar[bool] = False  # if so, all have as many action profiles as the first

    @property
    def labels(self) -> dict[str, Any]:
        """The columns that tell this source from the others of its study."""
        return {}

    @property
    def identifying_games(self) -> int:
        """How many of the first games a checkpoint compares. One is enough where parameters define them."""
        return 1

    @property
    @abstractmethod
    def chunk_size(self) -> int:
        """The number of games in one piece of work. A change would invalidate users' checkpoints."""

    @abstractmethod
    def game(self, seed: int, index: int) -> Game:
        """Return one game. The caller may assign to its attributes."""

    @abstractmethod
    def batches(self, seed: int, indices: range) -> Iterator[AlikeGames]:
        """Yield the games of one chunk."""


@dataclass(frozen=True)
class UsersGenerator(Source):
    """A user's function from a random generator to a Game."""

    generator: Callable[[np.random.Generator], Game]
    welfare: Hashable = None  # replaces the basis that a game's resources share

    @property
    def identifying_games(self) -> int:
        return self.chunk_size

    @property
    def chunk_size(self) -> int:
        return _USERS_GAMES_PER_CHUNK

    def game(self, seed: int, index: int) -> Game:
        game = self.generator(random_stream(seed, index))
        if not isinstance(game, Game):
            raise InputError(f"the generator must return a Game, but it returned a {type(game).__name__}")
        if game.game_class.has_latencies:
            raise InputError("a study takes welfare games; for a congestion game, use `check`")
        return game._with_welfare(self.welfare)

    def batches(self, seed: int, indices: range) -> Iterator[AlikeGames]:
        groups: defaultdict[tuple[int, Hashable], dict[int, GameArrays]] = defaultdict(dict)
        for index in indices:
            game = self.game(seed, index)
            agents_and_basis = (len(game.agents), basis_key(game))
            groups[agents_and_basis][index] = game.arrays

        for (_, basis), arrays_by_index in groups.items():
            yield AlikeGames(
                indices=np.array(list(arrays_by_index)),
                batch=Batch.of(list(arrays_by_index.values())),
                basis=basis,
            )
