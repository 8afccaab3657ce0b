"""The worst coarse correlated equilibrium of a small game: a linear program, whose answer is rechecked."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from pyomo_poa.allocations.result_text import NEAR_TIES_ADVICE
from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.building import build_game_instance
from pyomo_poa.formulations.correlation_data import regrets
from pyomo_poa.formulations.origin import Model, game_origin
from pyomo_poa.formulations.program_table import CORRELATED
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.normal_form import normal_form
from pyomo_poa.solving.changes import Changes
from pyomo_poa.solving.judging import AGREEMENT, failed_check_error, judge_any_model
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.solving.status import Status
from pyomo_poa.support import status_line
from pyomo_poa.support.solver_names import proper_name
from pyomo_poa.theory.number_types import Array

_NOISE_LEVELS = (1e-12, 1e-9)  # of a probability, to be tried in this order
_RELIABLE_DECIMALS = 9  # of a probability; the rest is a solver's noise

Regrets = Mapping[Any, Array]  # for each agent and action, what a switch to it would gain in each profile


class WeightedChoice(NamedTuple):
    probability: float
    choice: Array


class Distribution(NamedTuple):
    welfare: float  # its expectation
    support: list[WeightedChoice]  # the likeliest first


def worst_distribution(
    compiled_game: CompiledGame, settings: SolverSettings, worst_pure_welfare: float
) -> Distribution:
    """Find the coarse correlated equilibrium with the least expected welfare.

    The worst pure equilibrium is one of them too. Its welfare sets the scale, and tests the answer.
    """
    session = Session(settings)
    with status_line.doing("finding the worst coarse correlated equilibrium by a linear program"):
        instance = build_game_instance(
            CORRELATED, compiled_game, scaled=True, expected_welfare=abs(worst_pure_welfare)
        )
        if session.solver.gives_duals:
            instance.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        run = session.solve(instance)
    judge_any_model(instance, run, Changes())
    if run.status is not Status.OPTIMAL:
        raise SolverError(
            f"{proper_name(run.solver)} stopped early ({run.status}), and an unfinished linear program gives "
            "no bound here: raise `time_limit`, or remove any limit from `solver_options`"
        )

    table = normal_form(compiled_game)
    profile_regrets = regrets(table)
    profile_welfares = table.welfare.ravel()
    probabilities = _denoised_probabilities(instance, profile_regrets)
    if probabilities is None:
        raise SolverError(
            f"{proper_name(run.solver)} returned a distribution that is an equilibrium only within its "
            f"tolerance. {NEAR_TIES_ADVICE}, or try another solver"
        )
    welfare = math.fsum(probabilities * profile_welfares)

    excess = welfare - worst_pure_welfare
    if session.solver.gives_duals:
        excess = max(excess, welfare - _dual_bound(instance, profile_regrets, profile_welfares))
    scale = abs(welfare)
    if scale == 0:
        scale = game_origin(instance).unit
    if excess > AGREEMENT * scale:
        raise failed_check_error(run, "its distribution could not be proved the worst; try another solver")

    support = [
        WeightedChoice(float(probabilities[profile]), table.choice(profile))
        for profile in _likeliest_first(probabilities)
    ]
    return Distribution(welfare, support)


def _denoised_probabilities(instance: Model, profile_regrets: Regrets) -> Array | None:
    """Return the solver's distribution, with the least noise dropped that leaves an equilibrium, or None."""
    raw_probabilities = np.array([chance.value for chance in instance.chance.values()])
    for noise in _NOISE_LEVELS:
        is_kept = raw_probabilities > noise
        probabilities = np.where(is_kept, raw_probabilities, 0) / raw_probabilities[is_kept].sum()
        if _has_no_regret(probabilities, profile_regrets):
            return probabilities
    return None


def _has_no_regret(probabilities: Array, profile_regrets: Regrets) -> bool:
    """Return whether no agent expects to gain by always taking one action."""
    for gains in profile_regrets.values():
        tolerance = AGREEMENT * (np.abs(gains) @ probabilities)
        if not gains @ probabilities <= tolerance:
            return False
    return True


def _dual_bound(instance: Model, profile_regrets: Regrets, profile_welfares: Array) -> float:
    """Return a welfare below that of every equilibrium. Any multipliers prove one; these are the solver's."""
    unit = game_origin(instance).unit
    lagrangian = profile_welfares
    for deviation, gains in profile_regrets.items():
        multiplier = unit * abs(instance.dual.get(instance.no_regret[deviation], 0))
        lagrangian = lagrangian + multiplier * gains
    return float(np.min(lagrangian))


def _likeliest_first(probabilities: Array) -> Array:
    """Return the profiles that have a probability, in falling order of it."""
    profiles = np.flatnonzero(probabilities)
    rounded = probabilities[profiles].round(_RELIABLE_DECIMALS)  # so that noise does not order equal ones
    return profiles[np.argsort(-rounded, kind="stable")]
