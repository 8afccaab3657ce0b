"""Many random games under several mechanisms, each of which sees the same games."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.games.game import Game
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.items import single_plain_item
from pyomo_poa.problems.mechanism_labels import Mechanisms
from pyomo_poa.studies.executors import Execution
from pyomo_poa.studies.measuring import measure_games, measure_optimum, payoff_tables
from pyomo_poa.studies.plan import EXHAUSTIVE, Plan, make_plan
from pyomo_poa.studies.result import Measure, Study, Variant
from pyomo_poa.studies.resuming import CHUNK_PREFIX_BY_METHOD, name_if_function, open_checkpoint
from pyomo_poa.studies.runner import Chunk, run_chunks
from pyomo_poa.studies.sources import Source, UsersGenerator, basis_key
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.theory.mechanisms import STANDARD
from pyomo_poa.theory.number_types import Array


@documented
def study(
    generator: Callable[[np.random.Generator], Game],
    instances: int,
    *,
    welfare: Values | None = None,
    mechanisms: Mechanisms = STANDARD,
    method: str = EXHAUSTIVE,
    seed: int = 0,
    optimum_sample: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> Study:
    """Run many random games of your own under several mechanisms, each of which sees the same games.

    Parameters
    ----------
    generator
        A function that takes a NumPy random generator and returns one welfare Game. It must use no other
        source of randomness, so that each game can be drawn again.
    welfare
        A basis to replace the one that the game's resources share. It may have more values than there
        are agents.
    method
        "exhaustive" enumerates each game, and divides the welfare of its worst equilibrium by its optimum.
        "enumeration" means the same. "best-response" suits larger games. It divides the welfare of the
        equilibrium that best response reaches by the total value of the resources.

    Examples
    --------
    >>> def two_sites(rng):
    ...     boats = {"boat": {"count": 2, "actions": [["bay"], ["reef"]]}}
    ...     return poa.Game({"bay": 1, "reef": rng.random()}, boats, "coverage")
    >>> [row["below_guarantee"] for row in poa.study(two_sites, 20).summary]
    [0, 0, 0]
    """
    basis = None
    if welfare is not None:
        basis = single_plain_item(welfare, "w")
    execution = Execution(
        workers=workers, scheduler=scheduler, executor=executor, checkpoint=checkpoint, progress=progress
    )
    plan = make_plan(
        instances=instances,
        mechanisms=mechanisms,
        method=method,
        seed=seed,
        optimum_sample=optimum_sample,
        source_count=1,
    )
    description = {"study": name_if_function(generator), "welfare": name_if_function(basis)}
    return simulate([UsersGenerator(generator, basis)], plan, execution, description=description)


class _Job(NamedTuple):
    """A chunk, and the part of the study's arrays that its result fills."""

    chunk: Chunk
    destination: Array


def simulate(
    sources: Sequence[Source], plan: Plan, execution: Execution, *, description: dict[str, Any]
) -> Study:
    """Measure the games of each source, such as one for each alpha, in chunks that a checkpoint can keep.

    `description` holds the study's name and its own parameters, as JSON types.
    """
    parameters = description | {
        "instances": plan.instances,
        "seed": plan.seed,
        "method": plan.method,
        "optimum_sample": plan.optimum_sample,
    }

    variants = []
    jobs = []
    for source_number, source in enumerate(sources):
        _require_usable_input(source, plan)
        measures = np.zeros((plan.instances, len(plan.mechanisms), len(Measure)))
        optima = np.zeros(plan.optimum_sample)
        name_prefix = f"{CHUNK_PREFIX_BY_METHOD[plan.method]}{source_number}"
        jobs += _jobs_for_optima(source, plan, name_prefix, optima)
        jobs += _jobs_for_measures(source, plan, name_prefix, measures)
        # A Variant holds read-only views, and so sees what the jobs fill in.
        variants.append(Variant(labels=source.labels, source=source, measures=measures, optima=optima))
    chunks = [job.chunk for job in jobs]

    checkpoint = None
    if execution.checkpoint is not None:
        checkpoint = open_checkpoint(
            execution.checkpoint, parameters=parameters, sources=sources, plan=plan, chunks=chunks
        )
    for position, result in run_chunks(chunks, checkpoint, execution):
        jobs[position].destination[...] = result
    return Study(parameters, plan.mechanisms, tuple(variants))


def _require_usable_input(source: Source, plan: Plan) -> None:
    """Try the mechanisms on the first game, so that bad input fails here, and not in a worker."""
    first_game = source.game(plan.seed, 0)
    payoff_tables(len(first_game.agents), basis_key(first_game), plan)


def _jobs_for_optima(source: Source, plan: Plan, name_prefix: str, optima: Array) -> list[_Job]:
    """Return a job for each game whose optimum is wanted, since one MIP may take long."""
    jobs = []
    for index in range(plan.optimum_sample):
        work = partial(measure_optimum, source, plan.seed, index)
        chunk = Chunk(name=f"{name_prefix}-optimum-{index}", game_count=1, work=work)
        jobs.append(_Job(chunk, destination=optima[index : index + 1]))
    return jobs


def _jobs_for_measures(source: Source, plan: Plan, name_prefix: str, measures: Array) -> list[_Job]:
    """Return the jobs that together measure all games of a source."""
    jobs = []
    for start in range(0, plan.instances, source.chunk_size):
        stop = min(start + source.chunk_size, plan.instances)
        work = partial(measure_games, source, plan, range(start, stop))
        chunk = Chunk(name=f"{name_prefix}-{start}", game_count=stop - start, work=work)
        jobs.append(_Job(chunk, destination=measures[start:stop]))
    return jobs
