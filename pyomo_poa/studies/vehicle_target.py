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
from pyomo_poa.studies.result import Study
from pyomo_poa.studies.runner import Execution
from pyomo_poa.studies.simulation import simulate
from pyomo_poa.studies.sources import Part, Source, stream
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.theory.mechanisms import STANDARD
from pyomo_poa.theory.numbers import Array, as_non_negative, as_whole_number


@dataclass(frozen=True)
class VehicleTargets(Source):
    vehicles: int
    targets: int
    actions: int
    p: float
    low: float
    high: float
    distinct: bool

    @property
    def chunk(self) -> int:
        return max(
            1,
            min(
                2**21 // self.actions**self.vehicles,
                2**20 // (self.vehicles * self.actions + self.targets),
                2000,
            ),
        )

    def _drawn(self, seed: int, block: int) -> tuple[Array, Array]:
        """A whole chunk, whatever part of it is wanted: the values, and each vehicle's targets."""
        rng = stream(seed, block)
        values = rng.uniform(self.low, self.high, (self.chunk, self.targets))
        reach = np.zeros((self.chunk, self.vehicles, self.actions), RESOURCE_DTYPE)
        for a in range(self.actions):
            target = rng.integers(self.targets - a * self.distinct, size=reach.shape[:2])
            for earlier in np.moveaxis(np.sort(reach[..., : a * self.distinct]), -1, 0):
                target += target >= earlier  # the target-th of those not yet taken
            reach[..., a] = target
        return values, reach

    def _arrays(self, values: Array, reach: Array) -> GameArrays:
        agents = np.arange(reach.size // self.actions + 1)
        options = self.actions * agents
        return GameArrays(
            values.ravel(), options[:-1], options[1:], agents, np.arange(reach.size + 1), reach.ravel()
        )

    def game(self, seed: int, index: int) -> Game:
        block, at = divmod(index, self.chunk)
        values, reach = self._drawn(seed, block)
        vehicles = (f"vehicle{i + 1}" for i in range(self.vehicles))
        targets = (f"target{r + 1}" for r in range(self.targets))
        return Game._of(self._arrays(values[at], reach[at]), vehicles, targets, f"vehicle-target:{self.p!r}")

    def parts(self, seed: int, indices: range) -> Iterator[Part]:
        values, reach = (drawn[: len(indices)] for drawn in self._drawn(seed, indices.start // self.chunk))
        games = np.arange(len(indices) + 1)
        batch = Batch(self._arrays(values, reach), self.vehicles * games, self.targets * games)
        yield Part(np.arange(indices.start, indices.stop), batch, f"vehicle-target:{self.p!r}")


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
    """The worst equilibrium over the optimum, on random assignments of vehicles: Part II, Figure 5.

    Parameters
    ----------
    vehicles
        The number of agents.
    targets
        The number of resources. By default, one more.
    actions
        The random targets within reach of each vehicle.
    p
        The probability that one vehicle succeeds.
    low
        The least value of a target. Values are uniform.
    high
        The greatest.
    distinct
        Whether a vehicle's targets differ, as the published figure needs.

    Examples
    --------
    >>> round(poa.vehicle_target_study(20, mechanisms="optimal").summary[0]["guarantee"], 3)
    0.688
    """
    vehicles, actions = as_whole_number(vehicles, "`vehicles`"), as_whole_number(actions, "`actions`")
    targets = vehicles + 1 if targets is None else as_whole_number(targets, "`targets`")
    limits.require(actions ** min(vehicles, 64), limits.PROFILES, "the number of profiles to enumerate")
    limits.require(vehicles * actions + targets, limits.AGENTS, "the size of one game")
    low, high = as_non_negative(low, "`low`"), as_non_negative(high, "`high`")
    if low > high or high == 0:
        raise InputError(f"the values need 0 <= low <= high and high > 0, not {low} and {high}")
    if distinct and actions > targets:
        raise InputError(f"{actions} distinct actions need as many targets, not {targets}")
    source = VehicleTargets(vehicles, targets, actions, as_non_negative(p, "`p`"), low, high, bool(distinct))
    parameters = {"study": "vehicle-target", **asdict(source)}
    return simulate(
        parameters,
        [({}, source)],
        instances,
        mechanisms,
        "exhaustive",
        seed,
        0,
        Execution(workers, scheduler, executor, checkpoint, progress),
    )
