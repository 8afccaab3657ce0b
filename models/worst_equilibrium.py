"""The pure equilibrium of a game with the least welfare: the numerator of Part II, equation (4). No big M.

`pick[i, o]` is 1 if agent i holds its option o, and `at[r, t]` if resource r has a load of exactly t.
`on[i, r, t]` is their product: agent i is one of t on resource r. All indices count from 1. In a congestion
game w and f are minus the cost and minus what an agent pays, and the objective is the cost.

An agent with k slots has no better move when its utility reaches that of its k best options. By duality,
that sum is the least k * bar[i] + sum of surplus[i, o], with bar[i] + surplus[i, o] >= the offer of o.

Solvers mishandle differences near their tolerances. So each agent's utilities are rounded to a coarse
grid, and `tie_slack` makes up for it: every equilibrium is feasible with room to spare. So are some near
ties, which the check rejects, and which `check` and `solve` cut off.

    pyomo solve --solver=highs models/worst_equilibrium.py data/game.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import Expr, Model, by_sense, declare_game, from_game, print_answer

model = pyo.AbstractModel("worst_equilibrium")
declare_game(model, "worst-equilibrium")

model.sense = pyo.Param(initialize=from_game("sense"), doc="-1 for a congestion game")
model.PLAYERS = pyo.Set(initialize=from_game("PLAYERS"))
model.PICKS = pyo.Set(dimen=2, initialize=from_game("PICKS"), doc="(i, o): agent i has the option o")
model.USED = pyo.Set(initialize=from_game("USED"), doc="the resources that can add anything")
model.LOADS = pyo.Set(dimen=2, initialize=from_game("LOADS"), doc="(r, t): r can have the load t")
model.USES = pyo.Set(dimen=2, initialize=from_game("USES"), doc="(i, r): r is within reach of i")
model.ON = pyo.Set(dimen=3, initialize=from_game("ON"))
model.MEMBERS = pyo.Set(model.PICKS, initialize=from_game("MEMBERS"), doc="the resources of an option")
model.OPTIONS_WITH = pyo.Set(model.USES, initialize=from_game("OPTIONS_WITH"), doc="i's options with r")
model.USERS = pyo.Set(model.USED, initialize=from_game("USERS"), doc="the agents who can reach r")
model.WITHIN_REACH = pyo.Set(model.PLAYERS, initialize=from_game("WITHIN_REACH"))
model.player_picks = pyo.Param(model.PLAYERS, initialize=from_game("player_picks"))
model.player_options = pyo.Param(model.PLAYERS, initialize=from_game("player_options"))
model.load_welfare = pyo.Param(model.LOADS, initialize=from_game("load_welfare"), doc="value(r) w(t)")
model.load_utility = pyo.Param(model.ON, initialize=from_game("load_utility"), doc="value(r) f(t)")
model.tie_slack = pyo.Param(model.PLAYERS, initialize=from_game("tie_slack"))
model.allowance = pyo.Param(initialize=from_game("allowance"), doc="1 + epsilon, or for costs its inverse")

model.pick = pyo.Var(model.PICKS, within=pyo.Binary)
model.at = pyo.Var(model.LOADS, within=pyo.Binary)
model.on = pyo.Var(model.ON, within=pyo.UnitInterval)
model.worth = pyo.Var(model.USES)
model.bar = pyo.Var(model.PLAYERS)
model.surplus = pyo.Var(model.PICKS, within=pyo.NonNegativeReals)


def options(m: Model, i: int) -> range:
    return range(1, m.player_options[i] + 1)


def loads(m: Model, r: int) -> range:
    return range(1, len(m.USERS[r]) + 1)


def staying(m: Model, i: int, r: int) -> Expr:
    return sum(m.load_utility[i, r, t] * m.on[i, r, t] for t in loads(m, r))


@model.Objective(sense=by_sense)
def objective(m: Model) -> Expr:
    return m.sense * sum(m.load_welfare[r, t] * m.at[r, t] for r, t in m.LOADS if t)


@model.Constraint(model.PLAYERS)
def act(m: Model, i: int) -> Expr:
    """An agent fills all its slots."""
    return sum(m.pick[i, o] for o in options(m, i)) == m.player_picks[i]


@model.Constraint(model.USED)
def one_load(m: Model, r: int) -> Expr:
    return m.at[r, 0] + sum(m.at[r, t] for t in loads(m, r)) == 1


@model.Constraint(model.LOADS)
def count(m: Model, r: int, t: int) -> Expr:
    """At a load of t, exactly t agents are on the resource."""
    if t == 0:
        return pyo.Constraint.Skip
    return sum(m.on[i, r, t] for i in m.USERS[r]) == t * m.at[r, t]


@model.Constraint(model.USES)
def uses(m: Model, i: int, r: int) -> Expr:
    """An agent is on a resource, at some load, exactly when an option that it holds contains it."""
    return sum(m.on[i, r, t] for t in loads(m, r)) == sum(m.pick[i, o] for o in m.OPTIONS_WITH[i, r])


@model.Constraint(model.ON)
def product(m: Model, i: int, r: int, t: int) -> Expr:
    return m.on[i, r, t] <= m.at[r, t]


@model.Constraint(model.USES)
def price(m: Model, i: int, r: int) -> Expr:
    """What r is worth to agent i: its utility at t if it is one of the t there, and else at t + 1."""
    away = [m.at[r, 0], *(m.at[r, t] - m.on[i, r, t] for t in loads(m, r))]
    return m.worth[i, r] == staying(m, i, r) + sum(m.load_utility[i, r, t] * away[t - 1] for t in loads(m, r))


@model.Constraint(model.PICKS)
def offer(m: Model, i: int, o: int) -> Expr:
    return m.bar[i] + m.surplus[i, o] >= sum(m.worth[i, r] for r in m.MEMBERS[i, o])


@model.Constraint(model.PLAYERS)
def content(m: Model, i: int) -> Expr:
    """The utility held is at least that of the k best options."""
    best = m.player_picks[i] * m.bar[i] + sum(m.surplus[i, o] for o in options(m, i))
    return m.allowance * sum(staying(m, i, r) for r in m.WITHIN_REACH[i]) + m.tie_slack[i] >= best


pyomo_postprocess = print_answer
