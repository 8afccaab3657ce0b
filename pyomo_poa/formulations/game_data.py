"""A compiled game as the data of a model. Imports no Pyomo.

The data is indexed by integers from 1, so users' names stay outside the model.
"""

import math

import numpy as np

from pyomo_poa.formulations.origin import GameOrigin, ProgramKey
from pyomo_poa.formulations.program_lookup import game_program
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.support import limits

# Solvers ignore differences of about 1e-7 in the objective. They handle a welfare in this range as it is.
_LEAST_PLAIN_WELFARE = 1e-1
_GREATEST_PLAIN_WELFARE = 1e6
_SCALED_EXPONENT = 13  # any other welfare is brought to about 2^13, by a power of 2, which rounds nothing


def game_origin_for(
    program_key: ProgramKey, compiled_game: CompiledGame, *, unit: float, cap: float = math.inf
) -> GameOrigin:
    """Return the origin of a new instance, with all its data. Raise InputError if it would be too large."""
    program = game_program(program_key)
    size = program.size(compiled_game)
    limits.require(size, program.max_model_size, "the size of the model", program.advice_past_limit)

    data = program.model_data(compiled_game, unit, cap)
    data["sense"] = int(compiled_game.sense)
    return GameOrigin(program_key, compiled_game, unit=unit, cap=cap, unbuilt_data=data)


def unit_of_welfare(compiled_game: CompiledGame, *, scaled: bool, expected_welfare: float = 0) -> float:
    """Return what to divide the welfare or cost by in a model.

    A model that is not `scaled` keeps the unit 1 where it can, so that an exported objective is the welfare
    itself. With no `expected_welfare`, the greatest welfare of one resource stands in for it.
    """
    if expected_welfare == 0:
        expected_welfare = compiled_game.peak_values.max(initial=0)
    if expected_welfare <= 0:
        return 1.0
    if not scaled and _LEAST_PLAIN_WELFARE <= expected_welfare <= _GREATEST_PLAIN_WELFARE:
        return 1.0
    return float(2.0 ** np.floor(np.log2(expected_welfare) - _SCALED_EXPONENT))
