"""The coarse correlated equilibrium of a small game with the least expected welfare.

It is a distribution over the profiles under which no agent gains by always playing one action instead.
The PoA holds for it too (Chandan, Paccagnan and Marden, "Methodologies for Quantifying and Optimizing the
Price of Anarchy"). In a congestion game the welfare is minus the cost, and the objective is the cost.

    pyomo solve --solver=highs models/coarse_correlated.py data/game.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import Expr, Model, by_sense, declare_game, from_game, print_answer

model = pyo.AbstractModel("coarse_correlated")
declare_game(model, "coarse-correlated")

model.sense = pyo.Param(initialize=from_game("sense"), doc="-1 for a congestion game")
model.PROFILES = pyo.Set(initialize=from_game("PROFILES"), doc="the last agent's action varies fastest")
model.DEVIATIONS = pyo.Set(dimen=2, initialize=from_game("DEVIATIONS"), doc="(i, a): agent i, its action a")
model.profile_welfare = pyo.Param(model.PROFILES, initialize=from_game("profile_welfare"))
model.regret = pyo.Param(
    model.DEVIATIONS, model.PROFILES, initialize=from_game("regret"), doc="i's gain by a"
)

model.chance = pyo.Var(model.PROFILES, within=pyo.NonNegativeReals)


@model.Objective(sense=by_sense)
def objective(m: Model) -> Expr:
    return m.sense * sum(m.profile_welfare[p] * m.chance[p] for p in m.PROFILES)


@model.Constraint()
def distribution(m: Model) -> Expr:
    return sum(m.chance[p] for p in m.PROFILES) == 1


@model.Constraint(model.DEVIATIONS)
def no_regret(m: Model, i: int, a: int) -> Expr:
    return sum(m.regret[i, a, p] * m.chance[p] for p in m.PROFILES) <= 0


pyomo_postprocess = print_answer
