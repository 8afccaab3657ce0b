"""The data of the models of a concrete game: a Game from Python, or named sets from a .dat file.

Either becomes Sets and Params that are indexed by integers from 1, so users' names stay outside.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.components import DataCheck
from pyomo_poa.formulations.origin import GameOrigin, Model, ProgramKey, game_origin, origin_of, set_origin
from pyomo_poa.formulations.programs import game_program
from pyomo_poa.games.builders.declared import declared_game
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.support import limits
from pyomo_poa.support.messages import quoted


def declare_game(model: Model, program: str) -> None:
    """Declares the data of a game, which is validated, and marks each instance as one of this program."""
    model.AGENTS = pyo.Set()
    model.RESOURCES = pyo.Set()
    model.ACTION = pyo.Set(pyo.Any, dimen=1, doc="[agent, label]: the resources of one action")
    model.FROM = pyo.Set(pyo.Any, dimen=1, doc="[agent]: the resources to choose from")
    model.choose = pyo.Param(model.AGENTS, within=pyo.Any)
    model.value = pyo.Param(model.RESOURCES, within=pyo.Any)
    model.w = pyo.Param(pyo.PositiveIntegers, within=pyo.Any)
    model.f = pyo.Param(pyo.PositiveIntegers, within=pyo.Any)
    model.check_data = DataCheck(_check_data, ProgramKey(program))


def from_game(name: str) -> Callable[[Model], Any]:
    """Initialises the component of this name from the game."""
    return partial(_pending, name)


def _pending(name: str, m: Model) -> Any:
    return game_origin(m).pending.pop(name)


def game_origin_for(
    program_key: ProgramKey, compiled_game: CompiledGame, unit: float, cap: float = math.inf
) -> GameOrigin:
    program = game_program(program_key)
    limits.require(
        program.size(compiled_game),
        program.most,
        "the size of the model",
        "use `equilibrium`, or a MIP with `time_limit`",
    )
    return GameOrigin(
        program_key,
        compiled_game,
        unit,
        cap,
        {"sense": int(compiled_game.sense), **program.data(compiled_game, unit, cap)},
    )


def objective_unit(compiled_game: CompiledGame, *, scaled: bool, size: float = 0) -> float:
    """What to divide the welfare by. Solvers ignore differences of about 1e-7 in the objective.

    A plain model keeps the unit 1 where it can, so that an exported objective is the welfare itself.
    `size` is that of the answer, if it is known.
    """
    typical = size or compiled_game.peak_values.max(initial=0)
    if typical <= 0 or (not scaled and 1e-1 <= typical <= 1e6):
        return 1.0
    return float(2.0 ** np.floor(np.log2(typical) - 13))


def _check_data(program_key: ProgramKey, m: Model) -> None:
    if origin_of(m) is None:  # the data came through Pyomo, not from a Game
        compiled_game = CompiledGame.of(_declared(m), strategic=game_program(program_key).equilibria)
        set_origin(
            m, game_origin_for(program_key, compiled_game, objective_unit(compiled_game, scaled=False))
        )


def _declared(m: Model) -> Game:
    agents = _as_text([*m.AGENTS, *(key[0] for key in m.ACTION), *m.FROM], "agent")
    listed = (member for sets in (m.ACTION, m.FROM) for members in sets.values() for member in members)
    resources = _as_text([*m.RESOURCES, *listed], "resource")
    choose = {name: m.choose[name] for name in m.FROM if name in m.choose} | dict(m.choose.sparse_items())
    return declared_game(
        agents=[agents[name] for name in m.AGENTS],
        resources=[resources[name] for name in m.RESOURCES],
        values={resources[name]: value for name, value in m.value.extract_values().items()},
        actions=[
            (agents[key[0]], str(key[-1]), [resources[r] for r in members])
            for key, members in m.ACTION.items()
        ],
        pools={agents[name]: [resources[r] for r in members] for name, members in m.FROM.items()},
        choose={agents[name]: count for name, count in choose.items()},
        welfare=_by_load(m.w, len(m.AGENTS)),
        mechanism=_by_load(m.f, len(m.AGENTS)),
    )


def _as_text(names: Iterable[Any], what: str) -> dict[Any, str]:
    """Each name as it prints. 1 and "1" differ for Pyomo, but no result could tell them apart."""
    by_text: dict[str, Any] = {}
    for name in (names := dict.fromkeys(names)):
        if (other := by_text.setdefault(str(name), name)) != name:
            raise InputError(f"the {what}s {other!r} and {name!r} differ, but print alike: rename one")
    return {name: str(name) for name in names}


def _by_load(parameter: Any, agents: int) -> list[Any] | None:
    values = dict(parameter.sparse_items())
    if parameter.default() is not pyo.Param.NoValue:
        values = dict.fromkeys(range(1, agents + 1), parameter.default()) | values
    if missing := set(range(1, len(values) + 1)) - values.keys():
        raise InputError(f"the data has no value of {parameter.local_name} at {quoted(min(missing))}")
    return [values[j] for j in sorted(values)] or None
