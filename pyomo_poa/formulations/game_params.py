"""The Sets and Params in which a .dat file states a game, and the Game that they stand for."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.components import DataCheck
from pyomo_poa.formulations.game_data import game_origin_for, unit_of_welfare
from pyomo_poa.formulations.origin import Model, ProgramKey, game_origin, origin_of, set_origin
from pyomo_poa.formulations.program_lookup import game_program
from pyomo_poa.games.builders.declared import declared_game
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.support.messages import quoted


def declare_game(model: Model, program: str) -> None:
    """Declare the data of a game, which is validated, and mark each instance as one of this program."""
    model.AGENTS = pyo.Set()
    model.RESOURCES = pyo.Set()
    model.ACTION = pyo.Set(pyo.Any, dimen=1, doc="[agent, label]: the resources of one action")
    model.FROM = pyo.Set(pyo.Any, dimen=1, doc="[agent]: the resources to choose from")
    model.choose = pyo.Param(model.AGENTS, within=pyo.Any)
    model.value = pyo.Param(model.RESOURCES, within=pyo.Any)
    model.w = pyo.Param(pyo.PositiveIntegers, within=pyo.Any)
    model.f = pyo.Param(pyo.PositiveIntegers, within=pyo.Any)
    model.check_data = DataCheck(_compile_declared_game, ProgramKey(program))


def from_game(name: str) -> Callable[[Model], Any]:
    """Return the rule that initialises the component of this name from the game."""
    return partial(_take_data, name)  # unlike a closure, this can be pickled


def _take_data(name: str, m: Model) -> Any:
    """Return the data of a component, and drop our copy of it, which can be large."""
    return game_origin(m).unbuilt_data.pop(name)


def _compile_declared_game(program_key: ProgramKey, m: Model) -> None:
    if origin_of(m) is not None:  # the data came from a Game, not through Pyomo
        return
    game = _read_game(m)
    compiled_game = CompiledGame.of(game, with_payoffs=game_program(program_key).needs_mechanism)
    unit = unit_of_welfare(compiled_game, scaled=False)
    set_origin(m, game_origin_for(program_key, compiled_game, unit=unit))


def _read_game(m: Model) -> Game:
    """Return the Game in the declared Sets and Params, with every name as text."""
    agent_text = _names_as_text(_mentioned_agents(m), noun="agent")
    resource_text = _names_as_text(_mentioned_resources(m), noun="resource")

    def listed_resources(members: Iterable[Hashable]) -> list[str]:
        return [resource_text[name] for name in members]

    actions = []
    for index, members in m.ACTION.items():
        agent = index[0]
        label = index[-1]
        actions.append((agent_text[agent], str(label), listed_resources(members)))

    # Asking for an agent's `choose` by name also brings in the Param's default, if it has one.
    choose = {name: m.choose[name] for name in m.FROM if name in m.choose}
    choose.update(m.choose.sparse_items())

    return declared_game(
        agents=[agent_text[name] for name in m.AGENTS],
        resources=listed_resources(m.RESOURCES),
        values={resource_text[name]: value for name, value in m.value.extract_values().items()},
        actions=actions,
        pools={agent_text[name]: listed_resources(members) for name, members in m.FROM.items()},
        choose={agent_text[name]: count for name, count in choose.items()},
        welfare=_values_by_load(m.w, n=len(m.AGENTS)),
        mechanism=_values_by_load(m.f, n=len(m.AGENTS)),
    )


def _mentioned_agents(m: Model) -> list[Hashable]:
    """Return every name that stands for an agent, declared or not. `declared_game` refuses the latter."""
    with_actions = [index[0] for index in m.ACTION]
    return [*m.AGENTS, *with_actions, *m.FROM]


def _mentioned_resources(m: Model) -> list[Hashable]:
    """Return every name that stands for a resource, declared or not."""
    names = list(m.RESOURCES)
    for members in [*m.ACTION.values(), *m.FROM.values()]:
        names.extend(members)
    return names


def _names_as_text(names: Iterable[Hashable], *, noun: str) -> dict[Hashable, str]:
    """Return each name as it prints. 1 and "1" differ for Pyomo, but no result could tell them apart."""
    text_of_name = {name: str(name) for name in dict.fromkeys(names)}
    name_of_text: dict[str, Hashable] = {}
    for name, text in text_of_name.items():
        if text in name_of_text:
            raise InputError(
                f"the {noun}s {name_of_text[text]!r} and {name!r} differ, but print alike: rename one"
            )
        name_of_text[text] = name
    return text_of_name


def _values_by_load(param: Any, *, n: int) -> list[Any] | None:
    """Return the values of a Param at the loads from 1, or None if it has none. A default fills 1..n."""
    values = {}
    if param.default() is not pyo.Param.NoValue:
        values = dict.fromkeys(range(1, n + 1), param.default())
    values.update(param.sparse_items())
    if not values:
        return None

    loads = range(1, len(values) + 1)
    for j in loads:
        if j not in values:
            raise InputError(f"the data has no value of {param.local_name} at {quoted(j)}")
    return [values[j] for j in loads]
