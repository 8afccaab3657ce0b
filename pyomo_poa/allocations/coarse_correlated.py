"""The worst coarse correlated equilibrium of a small game: a linear program, whose answer is rechecked."""

import math
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo

from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.building import build_game_instance
from pyomo_poa.formulations.correlation_data import regrets
from pyomo_poa.formulations.origin import game_origin
from pyomo_poa.formulations.programs import CORRELATED
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.normal_form import normal_form
from pyomo_poa.solving.inspection import Changes
from pyomo_poa.solving.judging import AGREEMENT, judge_any_model
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import SolverSettings, Status
from pyomo_poa.theory.numbers import Array

_NOISE = (1e-12, 1e-9)  # of a probability: the least that leaves an equilibrium is dropped
_DIGITS = 9  # of a probability that are not a solver's noise


class Distribution(NamedTuple):
    welfare: float  # its expectation
    support: list[tuple[float, Array]]  # each probability and its allocation, the likeliest first


def worst_distribution(compiled_game: CompiledGame, settings: SolverSettings, pure: float) -> Distribution:
    """`pure` is the welfare of the worst pure equilibrium, which is one of these too."""
    session, instance = (
        Session(settings),
        build_game_instance(CORRELATED, compiled_game, scaled=True, size=abs(pure)),
    )
    if session.solver.duals:
        instance.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    run = session.solve(instance)
    judge_any_model(instance, run, Changes())
    if run.status is not Status.OPTIMAL:
        raise SolverError(f"{run.solver} stopped early ({run.status}), which says nothing here")
    form, found = normal_form(compiled_game), np.array([chance.value for chance in instance.chance.values()])
    table, welfare = regrets(form), form.welfare.ravel()
    for noise in _NOISE:
        chances = np.where(found > noise, found, 0) / found[found > noise].sum()
        if all(row @ chances <= AGREEMENT * (np.abs(row) @ chances) for row in table.values()):
            break
    else:
        raise SolverError(f"{run.solver} cannot tell: this game's near ties lie within its tolerances")
    reached, unit = math.fsum(chances * welfare), game_origin(instance).unit
    least = reached
    if session.solver.duals:  # any multipliers prove a bound
        weights = {key: unit * abs(instance.dual.get(instance.no_regret[key], 0)) for key in table}
        least = float(np.min(sum((weights[key] * row for key, row in table.items()), welfare)))
    if max(reached - least, reached - pure) > AGREEMENT * (abs(reached) or unit):
        raise SolverError(f"{run.solver} failed the check: its distribution is not shown to be the worst")
    support = np.flatnonzero(chances)
    rounded = chances[support].round(_DIGITS)  # so that noise does not order equal probabilities
    order = support[np.argsort(-rounded, kind="stable")]
    return Distribution(reached, [(float(chances[p]), form.choice(p)) for p in order])
