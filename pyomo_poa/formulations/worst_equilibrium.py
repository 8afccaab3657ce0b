"""The pure equilibrium with the least welfare, with no big-M constant.

`pick[i, o]` is 1 if agent i holds its option o, and `at[r, t]` if resource r has a load of exactly t.
`on[i, r, t]` is their product: agent i is one of t on resource r. All indices count from 1.

An agent with k slots is content when its utility reaches that of its k best options. By duality, that
sum is the least k * bar[i] + sum of surplus[i, o], with bar[i] + surplus[i, o] >= the offer of option o.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pyomo_poa import limits
from pyomo_poa.formulations.data import Model, Recipe
from pyomo_poa.formulations.game_data import game_skeleton, objective_unit
from pyomo_poa.theory.numbers import Array

_SLACK = 1e-7  # keeps exact ties well inside the feasible set; near ties are sorted out after the solve


def worst_equilibrium_model(recipe: Recipe) -> Model:
    model = game_skeleton(recipe)
    model.load_options = pyo.BuildAction(rule=_load_options)
    model.PLAYERS = pyo.Set(initialize=lambda m: list(m.options))
    model.PICKS = pyo.Set(dimen=2, initialize=lambda m: [(i, o) for i in m.options for o in m.options[i]])
    model.USED = pyo.Set(initialize=lambda m: list(m.users))
    model.LOADS = pyo.Set(dimen=2, initialize=lambda m: [(r, t) for r in m.users for t in _loads(m, r, 0)])
    model.USES = pyo.Set(dimen=2, initialize=lambda m: [(i, r) for r in m.users for i in m.users[r]])
    model.ON = pyo.Set(dimen=3, initialize=lambda m: [(i, r, t) for i, r in m.USES for t in _loads(m, r)])
    model.pick = pyo.Var(model.PICKS, within=pyo.Binary)
    model.at = pyo.Var(model.LOADS, within=pyo.Binary)
    model.on = pyo.Var(model.ON, within=pyo.UnitInterval)
    model.worth = pyo.Var(model.USES)
    model.bar = pyo.Var(model.PLAYERS)
    model.surplus = pyo.Var(model.PICKS, within=pyo.NonNegativeReals)
    model.objective = pyo.Objective(rule=_welfare, sense=pyo.minimize)
    model.act = pyo.Constraint(model.PLAYERS, rule=_act)
    model.one_load = pyo.Constraint(model.USED, rule=_one_load)
    model.count = pyo.Constraint(model.LOADS, rule=_count)
    model.uses = pyo.Constraint(model.USES, rule=_uses)
    model.product = pyo.Constraint(model.ON, rule=_product)
    model.price = pyo.Constraint(model.USES, rule=_price)
    model.offer = pyo.Constraint(model.PICKS, rule=_offer)
    model.content = pyo.Constraint(model.PLAYERS, rule=_content)
    model.excluded = pyo.ConstraintList()
    return model


def _welfare(m: Model) -> Any:
    """sum of value(r) w(t) at[r, t], in the objective's unit"""
    values = m.rules.game.arrays.values
    return sum(float(values[r - 1] * m.rules.w[t] / m.unit) * m.at[r, t] for r, t in m.LOADS if t)


def _act(m: Model, i: int) -> Any:
    """An agent fills all its slots."""
    return sum(m.pick[i, o] for o in m.options[i]) == m.rules.game.picks(i - 1)


def _one_load(m: Model, r: int) -> Any:
    return sum(m.at[r, t] for t in _loads(m, r, 0)) == 1


def _count(m: Model, r: int, t: int) -> Any:
    """At a load of t, exactly t agents are on the resource."""
    return sum(m.on[i, r, t] for i in m.users[r]) == t * m.at[r, t] if t else pyo.Constraint.Skip


def _uses(m: Model, i: int, r: int) -> Any:
    """An agent is on a resource, at some load, exactly when an option that it holds contains it."""
    return sum(m.on[i, r, t] for t in _loads(m, r)) == sum(m.pick[i, o] for o in m.users[r][i])


def _product(m: Model, i: int, r: int, t: int) -> Any:
    return m.on[i, r, t] <= m.at[r, t]


def _price(m: Model, i: int, r: int) -> Any:
    """What r is worth to agent i: value(r) f(t) if it is one of the t there, else value(r) f(t+1)."""
    joining = sum(
        _utility(m, i, r, t + 1) * (m.at[r, t] - (m.on[i, r, t] if t else 0)) for t in _loads(m, r, 0)[:-1]
    )
    return m.worth[i, r] == _staying(m, i, r) + joining


def _offer(m: Model, i: int, o: int) -> Any:
    return m.bar[i] + m.surplus[i, o] >= sum(m.worth[i, r] for r in m.options[i][o])


def _content(m: Model, i: int) -> Any:
    """The utility held is at least that of the k best options."""
    held = sum(_staying(m, i, r) for r in sorted(set().union(*m.options[i].values())))
    return held + _SLACK >= m.rules.game.picks(i - 1) * m.bar[i] + sum(m.surplus[i, o] for o in m.options[i])


def _staying(m: Model, i: int, r: int) -> Any:
    return sum(_utility(m, i, r, t) * m.on[i, r, t] for t in _loads(m, r))


def _utility(m: Model, i: int, r: int, t: int) -> float:
    """value(r) f(t), as a share of the largest such term that agent i can meet."""
    return float(m.rules.game.arrays.values[r - 1] * m.rules.f[t] / m.stakes[i])


def _loads(m: Model, r: int, least: int = 1) -> range:
    return range(least, m.reach[r - 1] + 1)


def _load_options(m: Model) -> None:
    game, values = m.rules.game, m.rules.game.arrays.values
    limits.require(
        int(np.sum(m.reach**2)), limits.MIP_VARIABLES, "the size of the MIP", "use `game equilibrium`"
    )
    m.unit = objective_unit(m, (values * np.maximum.accumulate(m.rules.w)[m.reach]).max(initial=0))
    largest = values * np.maximum.accumulate(np.abs(m.rules.f))[m.reach]
    m.options, m.stakes, m.users = {}, {}, defaultdict(dict)
    for i in range(1, len(game.agents) + 1):
        if game.picks(i - 1):
            listed = enumerate(game.options(i - 1), 1)
            m.options[i] = {o: [r + 1 for r in option if m.reach[r]] for o, option in listed}
            m.stakes[i] = max((largest[r - 1] for rs in m.options[i].values() for r in rs), default=0) or 1
            for o, option in m.options[i].items():
                for r in option:
                    m.users[r].setdefault(i, []).append(o)


def equilibrium_choice(m: Model) -> Array | None:
    """The option in each slot, or None if the loaded values are not an allocation."""
    game, choice = m.rules.game, []
    for i, options in m.options.items():
        held = [o for o in options if (m.pick[i, o].value or 0) > 0.5]
        if len(held) != game.picks(i - 1):
            return None
        choice += [game.arrays.first[i - 1] + o - 1 for o in held]
    return np.array(choice, np.int64)


def exclude(m: Model, agent: int, choice: Array, loads: Array) -> None:
    """Cut off every profile in which this agent is as discontented as in this one."""
    game, i = m.rules.game.arrays, agent + 1
    held = choice[game.slots[agent] : game.slots[agent + 1]] - game.first[agent] + 1
    seen = sorted(set().union(*m.options[i].values()))
    same = [m.pick[i, o] for o in held.tolist()] + [m.at[r, int(loads[r - 1])] for r in seen]
    m.excluded.add(sum(same) <= len(same) - 1)
