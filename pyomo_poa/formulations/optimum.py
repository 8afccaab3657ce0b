"""The allocation with the greatest welfare, for any positive w.

Identical agents form one group. `take[g, o]` counts the agents of group g on its option o, and
`level[r, t]` is 1 if resource r has a load of at least t. All indices count from 1.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from pyomo_poa import limits
from pyomo_poa.formulations.data import Model, Recipe
from pyomo_poa.formulations.game_data import game_skeleton, objective_unit
from pyomo_poa.games.game import Game
from pyomo_poa.theory.conditions import first_not_concave
from pyomo_poa.theory.numbers import Array


class Group(NamedTuple):
    agents: list[int]
    picks: int
    options: list[tuple[int, ...]]  # as its first agent lists them


def optimum_model(recipe: Recipe) -> Model:
    model = game_skeleton(recipe)
    model.load_groups = pyo.BuildAction(rule=_load_groups)
    model.GROUPS = pyo.Set(initialize=lambda m: [g for g, group in m.groups.items() if group.picks])
    model.TAKES = pyo.Set(dimen=2, initialize=_takes)
    model.USED = pyo.Set(initialize=lambda m: list(m.levels))
    model.LEVELS = pyo.Set(dimen=2, initialize=lambda m: [(r, t) for r, ts in m.levels.items() for t in ts])
    model.take = pyo.Var(model.TAKES, within=pyo.NonNegativeIntegers, bounds=_take_bounds)
    model.level = pyo.Var(model.LEVELS, within=_level_domain)
    model.objective = pyo.Objective(rule=_welfare, sense=pyo.maximize)
    model.act = pyo.Constraint(model.GROUPS, rule=_act)
    model.count = pyo.Constraint(model.USED, rule=_count)
    model.in_order = pyo.Constraint(model.LEVELS, rule=_in_order)
    return model


def _welfare(m: Model) -> Any:
    """sum of value(r) [w(t) - w(t-1)] level[r, t], in the objective's unit"""
    values = m.rules.game.arrays.values
    return sum(float(values[r - 1] * m.steps[t - 1] / m.unit) * m.level[r, t] for r, t in m.LEVELS)


def _act(m: Model, g: int) -> Any:
    """The agents of a group fill all their slots."""
    agents, picks, options = m.groups[g]
    return sum(m.take[g, o + 1] for o in range(len(options))) == len(agents) * picks


def _count(m: Model, r: int) -> Any:
    """The levels add up to the load. If w never falls, at most the load will do."""
    levels, load = sum(m.level[r, t] for t in m.levels[r]), sum(m.take[key] for key in m.users[r])
    return levels <= load if m.rising else levels == load


def _level_domain(m: Model, r: int, t: int) -> Any:
    """For a concave w the levels fill in order by themselves, and need not be integers."""
    return pyo.UnitInterval if m.concave else pyo.Binary


def _in_order(m: Model, r: int, t: int) -> Any:
    """level[r, t] <= level[r, t-1]"""
    return pyo.Constraint.Skip if m.concave or t == 1 else m.level[r, t] <= m.level[r, t - 1]


def _takes(m: Model) -> list[tuple[int, int]]:
    return [(g, o + 1) for g in m.GROUPS for o in range(len(m.groups[g].options))]


def _take_bounds(m: Model, g: int, o: int) -> tuple[int, int]:
    return 0, len(m.groups[g].agents)


def _load_groups(m: Model) -> None:
    w, values = m.rules.problem.welfare[: max(m.reach.max(initial=0), 1)], m.rules.game.arrays.values
    m.steps = np.diff(w, prepend=0)
    m.concave, m.rising = first_not_concave(w) is None, bool(np.all(m.steps >= 0))
    top = np.minimum(m.reach, np.flatnonzero(m.steps)[-1] + 1) if m.rising else m.reach
    limits.require(int(top.sum()), limits.MIP_VARIABLES, "the size of the MIP", "use `game equilibrium`")
    m.levels = {r: range(1, t + 1) for r, t in enumerate(top.tolist(), 1) if t}
    m.unit = objective_unit(m, (values * np.maximum.accumulate(m.rules.w)[m.reach]).max(initial=0))
    m.groups, m.users = dict(enumerate(_groups(m.rules.game), 1)), defaultdict(list)
    for g, group in m.groups.items():
        for o, option in enumerate(group.options if group.picks else (), 1):
            for r in option:
                m.users[r + 1].append((g, o))


def _groups(game: Game) -> list[Group]:
    by_content: dict[Any, Group] = {}
    by_storage: dict[Any, Group] = {}
    for agent in range(len(game.agents)):
        picks = game.picks(agent)
        stored = picks, game.arrays.first[agent], game.arrays.last[agent]
        if stored not in by_storage:
            options = game.options(agent)
            content = picks, frozenset(map(frozenset, options))
            by_storage[stored] = by_content.setdefault(content, Group([], picks, options))
        by_storage[stored].agents.append(agent)
    return list(by_content.values())


def optimum_choice(m: Model) -> Array | None:
    """The option in each slot, or None if the loaded values are not an allocation."""
    game = m.rules.game
    choice = np.zeros(game.arrays.slots[-1], np.int64)
    for g in m.GROUPS:
        agents, picks, options = m.groups[g]
        counts = np.array([m.take[g, o + 1].value or 0 for o in range(len(options))])
        whole = np.rint(counts).astype(int)
        valid = whole.min() >= 0 and whole.max() <= len(agents) and whole.sum() == len(agents) * picks
        if not valid or np.abs(counts - whole).max() > 1e-4:
            return None
        taken = np.repeat(np.arange(len(options)), whole)
        for turn, agent in enumerate(agents):  # dealt like cards, so that nobody gets an option twice
            first, hand = game.arrays.first[agent], taken[turn :: len(agents)]
            if first != game.arrays.first[agents[0]]:
                own = {frozenset(option): o for o, option in enumerate(game.options(agent))}
                hand = np.array([own[frozenset(options[o])] for o in hand])
            choice[game.arrays.slots[agent] : game.arrays.slots[agent + 1]] = first + hand
    return choice
