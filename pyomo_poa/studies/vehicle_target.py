"""The vehicle-target study of Paccagnan and Marden, Part II, Figure 5."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import asdict, dataclass

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.arrays import RESOURCE_DTYPE, GameArrays
from pyomo_poa.games.game import Game
from pyomo_poa.games.search.batch import Batch
from pyomo_poa.problems.mechanism_labels import Mechanisms
from pyomo_poa.studies.executors import Execution
from pyomo_poa.studies.plan import EXHAUSTIVE, make_plan
from pyomo_poa.studies.result import Study
from pyomo_poa.studies.simulation import simulate
from pyomo_poa.studies.sources import AlikeGames, Source, random_stream
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.theory.mechanisms import STANDARD
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.user_numbers import as_non_negative, as_whole_number

# These bound the time and the memory of a chunk. Games are drawn a chunk at a time, so a change to any of
# them would change every game.
_PROFILES_PER_CHUNK = 2**21
_DRAWS_PER_CHUNK = 2**20
_MAX_GAMES_PER_CHUNK = 2000

_MAX_EXPONENT = 64  # this many vehicles with a choice are past the limit, so no greater power is computed


@documented
def vehicle_target_study(
    instances: int = 100_000,
    *,
    vehicles: int = 10,
    targets: int | None = None,
    actions: int = 2,
    p: float = 0.8,
    low: float = 0.0,
    high: float = 1.0,
    distinct: bool = True,
    mechanisms: Mechanisms = STANDARD,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> Study:
    """Measure the worst equilibrium over the optimum, in random games of vehicles that choose targets.

    This is the study of Part II, Figure 5. All allocations of each game are enumerated.

    Parameters
    ----------
    vehicles
        The number of vehicles, which are the agents.
    targets
        The number of targets, which are the resources. By default there is one more than there are vehicles.
    actions
        The number of random targets that each vehicle can choose from.
    p
        The probability that one vehicle succeeds.
    low
        The least value of a target. Values are drawn uniformly between `low` and `high`.
    high
        The greatest value of a target.
    distinct
        Whether a vehicle's targets must differ from each other. The published figure needs that.

    Examples
    --------
    >>> round(poa.vehicle_target_study(20, mechanisms="optimal").summary[0]["guarantee"], 3)
    0.688
    """
    vehicles = as_whole_number(vehicles, "`vehicles`")
    actions = as_whole_number(actions, "`actions`")
    if targets is None:
        targets = vehicles + 1
    else:
        targets = as_whole_number(targets, "`targets`")
    profiles = actions ** min(vehicles, _MAX_EXPONENT)
    limits.require(
        profiles, limits.PROFILES, "the number of profiles to enumerate", "use fewer `vehicles` or `actions`"
    )
    limits.require(
        vehicles * actions + targets,
        limits.AGENTS,
        "the size of one game",
        "use fewer `vehicles`, `actions` or `targets`",
    )

    low = as_non_negative(low, "`low`")
    high = as_non_negative(high, "`high`")
    if low > high or high == 0:
        raise InputError(
            f"`high` must be positive and at least `low`, but `low` is {low} and `high` is {high}"
        )
    if distinct and actions > targets:
        raise InputError(
            f"a vehicle cannot choose from {actions} different targets out of {targets}; "
            "raise `targets` or lower `actions`"
        )
    source = VehicleTargets(
        vehicles=vehicles,
        targets=targets,
        actions=actions,
        p=as_non_negative(p, "`p`"),
        low=low,
        high=high,
        distinct=bool(distinct),
    )

    execution = Execution(
        workers=workers, scheduler=scheduler, executor=executor, checkpoint=checkpoint, progress=progress
    )
    plan = make_plan(
        instances=instances,
        mechanisms=mechanisms,
        method=EXHAUSTIVE,
        seed=seed,
        optimum_sample=0,
        source_count=1,
    )
    return simulate([source], plan, execution, description={"study": "vehicle-target", **asdict(source)})


@dataclass(frozen=True, kw_only=True)
class VehicleTargets(Source):
    """Vehicles that each choose one of a few random targets. The fields are those of the study."""

    vehicles: int
    targets: int
    actions: int
    p: float
    low: float
    high: float
    distinct: bool

    games_have_one_shape = True

    @property
    def chunk_size(self) -> int:
        profiles_per_game = self.actions**self.vehicles
        draws_per_game = self.vehicles * self.actions + self.targets
        games = min(
            _PROFILES_PER_CHUNK // profiles_per_game, _DRAWS_PER_CHUNK // draws_per_game, _MAX_GAMES_PER_CHUNK
        )
        return max(1, games)

    @property
    def _basis(self) -> str:
        return f"vehicle-target:{self.p!r}"

    def game(self, seed: int, index: int) -> Game:
        chunk_number, position = divmod(index, self.chunk_size)
        values, reachable_targets = self._draw_chunk(seed, chunk_number)
        arrays = self._arrays(values[position], reachable_targets[position])
        vehicle_names = [f"vehicle{i + 1}" for i in range(self.vehicles)]
        target_names = [f"target{r + 1}" for r in range(self.targets)]
        return Game._from_arrays(arrays, vehicle_names, target_names, self._basis)

    def batches(self, seed: int, indices: range) -> Iterator[AlikeGames]:
        chunk_number = indices.start // self.chunk_size
        values, reachable_targets = self._draw_chunk(seed, chunk_number)
        game_count = len(indices)
        game_boundaries = np.arange(game_count + 1)
        batch = Batch(
            arrays=self._arrays(values[:game_count], reachable_targets[:game_count]),
            agents=self.vehicles * game_boundaries,
            resources=self.targets * game_boundaries,
        )
        yield AlikeGames(indices=np.arange(indices.start, indices.stop), batch=batch, basis=self._basis)

    def _draw_chunk(self, seed: int, chunk_number: int) -> tuple[Array, Array]:
        """Return the values by game and target, and the target by game, vehicle and action.

        A whole chunk is drawn, whatever part of it is wanted, so that no game depends on how many there are.
        """
        rng = random_stream(seed, chunk_number)
        values = rng.uniform(self.low, self.high, (self.chunk_size, self.targets))
        shape = (self.chunk_size, self.vehicles)
        reachable_targets = np.zeros((*shape, self.actions), RESOURCE_DTYPE)
        for action in range(self.actions):
            if self.distinct:
                targets = self._draw_other_targets(rng, taken=reachable_targets[:, :, :action])
            else:
                targets = rng.integers(self.targets, size=shape)
            reachable_targets[:, :, action] = targets
        return values, reachable_targets

    def _draw_other_targets(self, rng: np.random.Generator, taken: Array) -> Array:
        """Return for each game and vehicle a uniform target among those that it has not yet taken."""
        game_count, vehicle_count, taken_count = taken.shape
        targets = rng.integers(self.targets - taken_count, size=(game_count, vehicle_count))
        # So far these count the free targets only. Step over each taken one, from the least upwards.
        ascending = np.sort(taken)
        for rank in range(taken_count):
            targets += targets >= ascending[:, :, rank]
        return targets

    def _arrays(self, values: Array, reachable_targets: Array) -> GameArrays:
        """Return the arrays of one game, or of a batch. A vehicle has one slot, and an option one target."""
        option_count = reachable_targets.size
        vehicle_count = option_count // self.actions
        slot_offsets = np.arange(vehicle_count + 1)
        option_offsets = self.actions * slot_offsets
        return GameArrays(
            values=values.ravel(),
            first=option_offsets[:-1],
            last=option_offsets[1:],
            slots=slot_offsets,
            starts=np.arange(option_count + 1),
            members=reachable_targets.ravel(),
        )
