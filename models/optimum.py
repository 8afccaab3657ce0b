"""The allocation of a game with the greatest welfare: Part II, equation (1), for any w.

Identical agents form one group. `take[g, o]` counts the agents of group g on its option o, and
`level[r, t]` is 1 if resource r has a load of at least t. All indices count from 1. In a congestion game
w is minus the cost, and the objective is the cost.

    pyomo solve --solver=highs models/optimum.py data/game.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import Expr, Model, against_sense, declare_game, from_game, print_answer

model = pyo.AbstractModel("optimum")
declare_game(model, "optimum")

model.sense = pyo.Param(initialize=from_game("sense"), doc="-1 for a congestion game")
model.GROUPS = pyo.Set(initialize=from_game("GROUPS"))
model.TAKES = pyo.Set(dimen=2, initialize=from_game("TAKES"), doc="(g, o): group g has the option o")
model.USED = pyo.Set(initialize=from_game("USED"), doc="the resources that can add anything")
model.LEVELS = pyo.Set(dimen=2, initialize=from_game("LEVELS"), doc="(r, t): r can reach the load t")
model.CONCAVE = pyo.Set(initialize=from_game("CONCAVE"), doc="the resources whose gains never grow")
model.RISING = pyo.Set(initialize=from_game("RISING"), doc="the resources with no negative gain")
model.takes_with = pyo.Param(model.USED, within=pyo.Any, initialize=from_game("takes_with"))
model.group_size = pyo.Param(model.GROUPS, initialize=from_game("group_size"))
model.group_picks = pyo.Param(model.GROUPS, initialize=from_game("group_picks"), doc="of each agent")
model.group_options = pyo.Param(model.GROUPS, initialize=from_game("group_options"))
model.top_level = pyo.Param(model.USED, initialize=from_game("top_level"))
model.level_gain = pyo.Param(model.LEVELS, initialize=from_game("level_gain"), doc="value(r) [w(t) - w(t-1)]")


def take_bounds(m: Model, g: int, o: int) -> tuple[int, int]:
    return 0, m.group_size[g]


def level_domain(m: Model, r: int, t: int) -> pyo.Set:
    """For a concave w the levels fill in order by themselves, and need not be integers."""
    if r in m.CONCAVE:
        return pyo.UnitInterval
    return pyo.Binary


model.take = pyo.Var(model.TAKES, within=pyo.NonNegativeIntegers, bounds=take_bounds)
model.level = pyo.Var(model.LEVELS, within=level_domain)


@model.Objective(sense=against_sense)
def objective(m: Model) -> Expr:
    return m.sense * sum(m.level_gain[r, t] * m.level[r, t] for r, t in m.LEVELS)


@model.Constraint(model.GROUPS)
def act(m: Model, g: int) -> Expr:
    """The agents of a group fill all their slots."""
    return sum(m.take[g, o + 1] for o in range(m.group_options[g])) == m.group_size[g] * m.group_picks[g]


@model.Constraint(model.USED)
def count(m: Model, r: int) -> Expr:
    """The levels add up to the load: the takes (g, o) with r. If w never falls, at most the load will do."""
    levels = sum(m.level[r, t + 1] for t in range(m.top_level[r]))
    load = sum(m.take[g, o] for g, o in m.takes_with[r])
    if r in m.RISING:
        return levels <= load
    return levels == load


@model.Constraint(model.LEVELS)
def in_order(m: Model, r: int, t: int) -> Expr:
    if t == 1 or r in m.CONCAVE:
        return pyo.Constraint.Skip
    return m.level[r, t] <= m.level[r, t - 1]


pyomo_postprocess = print_answer
