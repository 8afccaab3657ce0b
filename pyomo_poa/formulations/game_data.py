"""The data of the two MIPs: a Game from Python, or named sets from a .dat file.

The variables are indexed by integers. Users' names stay outside, in `instance.rules.game`.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from pyomo_poa.errors import InputError, quoted
from pyomo_poa.formulations.data import Model, Recipe
from pyomo_poa.games.declared import declared_game
from pyomo_poa.games.rules import Rules
from pyomo_poa.theory.numbers import Array


def game_skeleton(recipe: Recipe) -> Model:
    """A model with its data declared. Its instances get `rules`, and `reach`: each resource's most load."""
    model = pyo.AbstractModel(name=recipe.program.replace("-", "_"))
    model.recipe = recipe
    model.given = pyo.Param(within=pyo.Any, default=False, doc="Rules, in place of all that follows")
    model.AGENTS = pyo.Set()
    model.RESOURCES = pyo.Set()
    model.ACTION = pyo.Set(pyo.Any, dimen=1, doc="[agent, label]: the resources of one action")
    model.FROM = pyo.Set(pyo.Any, dimen=1, doc="[agent]: the resources to choose from")
    model.choose = pyo.Param(model.AGENTS, within=pyo.Any)
    model.value = pyo.Param(model.RESOURCES, within=pyo.Any)
    model.w = pyo.Param(pyo.PositiveIntegers, within=pyo.Any)
    model.f = pyo.Param(pyo.PositiveIntegers, within=pyo.Any)
    model.load_game = pyo.BuildAction(rule=_load)
    return model


def _load(m: Model) -> None:
    m.rules = pyo.value(m.given) or Rules.of(_declared(m), strategic=m.recipe.program != "optimum")
    m.reach = reach(m.rules)


def _declared(m: Model) -> Any:
    def by_load(parameter: Any) -> list[Any] | None:
        values = parameter.extract_values()
        if missing := set(range(1, len(values) + 1)) - values.keys():
            raise InputError(f"the data has no value of {parameter.name} at {quoted(min(missing))}")
        return [values[j] for j in sorted(values)] or None

    def named(mapping: Any) -> dict[str, Any]:
        return {str(name): value for name, value in mapping.items()}

    return declared_game(
        agents=list(map(str, m.AGENTS)),
        resources=list(map(str, m.RESOURCES)),
        values=named(m.value.extract_values()),
        actions=[(str(key[0]), list(map(str, members))) for key, members in m.ACTION.items()],
        pools={name: list(map(str, members)) for name, members in named(m.FROM).items()},
        choose=named(m.choose.extract_values()),
        welfare=by_load(m.w),
        mechanism=by_load(m.f),
    )


def reach(rules: Rules) -> Array:
    """The number of agents who could use each resource. A worthless resource counts as out of reach."""
    game = rules.game.arrays
    spans = np.column_stack([game.starts[game.first], game.starts[game.last]])[np.diff(game.slots) > 0]
    counts = np.zeros(len(game.values), np.int64)
    for (start, end), agents in zip(*np.unique(spans, axis=0, return_counts=True), strict=True):
        counts[np.unique(game.members[start:end])] += agents
    return counts * (game.values > 0)


def objective_unit(m: Model, typical: float) -> float:
    """What to divide the welfare by. Solvers ignore differences of about 1e-7 in the objective.

    A plain model keeps the unit 1 where it can, so that an exported objective is the welfare itself.
    """
    if typical <= 0 or (not m.recipe.scaled and 1e-1 <= typical <= 1e6):
        return 1.0
    return float(2.0 ** np.floor(np.log2(typical) - 13))
