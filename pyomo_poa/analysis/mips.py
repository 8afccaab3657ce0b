"""The two MIPs of a concrete game. Each answer is rebuilt from its allocation, and checked."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.catalogue import instantiate_game
from pyomo_poa.formulations.data import Model, Recipe
from pyomo_poa.formulations.optimum import optimum_choice
from pyomo_poa.formulations.worst_equilibrium import equilibrium_choice, exclude
from pyomo_poa.games.best_response import random_state, rounds
from pyomo_poa.games.payoffs import State, is_best_response, state_at
from pyomo_poa.games.rules import Rules
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import Settings, SolverRun, Status
from pyomo_poa.theory.numbers import Array

_AGREEMENT = 1e-6
_NEAR_TIES = 1000  # rounds of cutting them off


class Found(NamedTuple):
    choice: Array
    welfare: float
    bound: float
    status: Status
    solver: str


def total(rules: Rules, choice: Array) -> float:
    game = rules.game.arrays
    return math.fsum(game.values * rules.w[state_at(game, choice).loads])


def _settled(rules: Rules, choice: Array | None) -> State:
    """Where best response ends, from this allocation or from a fixed random one."""
    game = rules.game.arrays
    state = random_state(game, np.random.default_rng(0)) if choice is None else state_at(game, choice)
    for _ in rounds(rules, state):
        pass
    return state


def _solve(session: Session, instance: Model) -> SolverRun:
    if not instance.USED:  # nothing of value is within reach, and some solvers refuse an empty model
        return SolverRun(session.solver.name, Status.OPTIMAL, "optimal", None)
    run = session.solve(instance, mip=True)
    finished = run.status is Status.OPTIMAL and run.objective is not None
    if not finished and run.status not in (Status.TIME_LIMIT, Status.FEASIBLE):
        raise SolverError(f"{run.solver} found no optimum: it reports {run.status} ({run.raw_status})")
    return run


def _failed(run: SolverRun, cause: str) -> SolverError:
    return SolverError(f"{run.solver} failed the check: {cause}. Try another solver, or enumeration")


def closed(run: SolverRun) -> bool:
    """Whether the solver's bound meets its objective. A gap option makes it say "optimal" sooner."""
    if run.bound is None or run.objective is None:
        return True
    return abs(run.bound - run.objective) <= _AGREEMENT * abs(run.objective) + 1e-9


def ceiling(instance: Model) -> float:
    """The welfare if each resource had its best load."""
    rules = instance.rules
    return math.fsum(rules.game.arrays.values * np.maximum.accumulate(rules.w)[instance.reach])


def _deviating_agents(rules: Rules, state: State) -> list[int]:
    return [
        i for i in range(len(rules.game.agents)) if not is_best_response(rules.game.arrays, rules.f, state, i)
    ]


def require_equilibrium(rules: Rules, choice: Array, run: SolverRun) -> None:
    if _deviating_agents(rules, state_at(rules.game.arrays, choice)):
        raise _failed(run, "its answer is only nearly an equilibrium; `check` cuts such answers off")


def _judged(instance: Model, run: SolverRun, choice: Array, sense: int, trivial: float) -> Found:
    """The allocation with its true welfare, and a bound and status that this welfare does not contradict."""
    welfare, unit = total(instance.rules, choice), instance.unit
    if run.status is Status.OPTIMAL and closed(run):
        claimed = (run.objective or 0) * unit
        if abs(claimed - welfare) > (_AGREEMENT * welfare or 1e-6 * unit):
            raise _failed(run, f"it calls a welfare of {claimed:.9g} optimal, but {welfare:.9g} was found")
        return Found(choice, welfare, welfare, Status.OPTIMAL, run.solver)
    stated = [] if run.bound is None or closed(run) else [run.bound * unit]
    bound = sense * min(
        sense * end for end in (trivial, *stated) if end == trivial or sense * end >= sense * welfare
    )
    return Found(
        choice, welfare, bound, Status.FEASIBLE if run.status is Status.OPTIMAL else run.status, run.solver
    )


def best_allocation(rules: Rules, settings: Settings) -> Found:
    session = Session(settings)
    return solve_optimum(session, instantiate_game(Recipe("optimum", scaled=True), rules))


def solve_optimum(session: Session, instance: Model) -> Found:
    """Solve an unaltered instance of the optimum MIP."""
    run = _solve(session, instance)
    choice = None if run.objective is None else optimum_choice(instance)
    if run.status is Status.OPTIMAL and run.objective is not None and choice is None:
        raise _failed(run, "its answer is no allocation")
    # Under marginal contribution, best response is a local search on the welfare. It picks up resources
    # too small for the solver to see, exposes a wrong optimum, and stands in if time ran out early.
    rules = instance.rules
    local = replace(rules, f=np.diff(rules.w, prepend=0))
    improved = _settled(local, choice).choice
    if choice is None or total(rules, improved) > total(rules, choice):
        choice = improved
    return _judged(instance, run, choice, 1, ceiling(instance))


def worst_equilibrium(rules: Rules, settings: Settings) -> Found:
    """A solver's tolerance lets near ties pass as equilibria. Each is cut off, and the MIP solved again."""
    session, game = Session(settings), rules.game.arrays
    instance = instantiate_game(Recipe("worst-equilibrium", scaled=True), rules)
    for _ in range(_NEAR_TIES):
        run = _solve(session, instance)
        choice = None if run.objective is None else equilibrium_choice(instance)
        if choice is None or run.status is not Status.OPTIMAL:
            break
        state = state_at(game, choice)
        deviating = _deviating_agents(rules, state)
        if not deviating:
            break
        for agent in deviating:
            exclude(instance, agent, choice, state.loads)
    else:
        raise _failed(run, f"its answer was still no equilibrium after {_NEAR_TIES} cuts")
    if run.status is Status.OPTIMAL and run.objective is not None and choice is None:
        raise _failed(run, "its answer is no allocation")
    worst = min((_settled(rules, start).choice for start in (choice, None)), key=lambda c: total(rules, c))
    return _judged(instance, run, worst, -1, 0.0)
