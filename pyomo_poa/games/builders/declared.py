"""A game from the sets and parameters that a .dat file or a Pyomo instance declares."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formats.dat import parse_dat
from pyomo_poa.formats.dat_contents import DatContents
from pyomo_poa.games.game import Game
from pyomo_poa.problems.from_dat import dat_values
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Number

# What a game's .dat file may declare, each with its number of indices.
_PARAMETERS = {"value": 1, "choose": 1, "w": 1, "f": 1}
_SETS = {"AGENTS": 0, "RESOURCES": 0, "ACTION": 2, "FROM": 1}


def parse_dat_game(text: str) -> Game:
    """Return the game in the text of a .dat file."""
    contents = parse_dat(text, _PARAMETERS, _SETS)
    sets = {name: contents.sets.get(name, {}) for name in _SETS}
    agents = sets["AGENTS"].get((), [])
    resources = sets["RESOURCES"].get((), [])
    pools = {agent: members for (agent,), members in sets["FROM"].items()}
    return declared_game(
        agents=agents,
        resources=resources,
        values=_numbers_by_name(contents, "value", resources),
        actions=[(agent, label, members) for (agent, label), members in sets["ACTION"].items()],
        pools=pools,
        choose=_numbers_by_name(contents, "choose", pools),
        welfare=_numbers_by_load(contents, "w", len(agents)),
        mechanism=_numbers_by_load(contents, "f", len(agents)),
    )


def declared_game(
    *,
    agents: Sequence[str],
    resources: Sequence[str],
    values: Mapping[str, Any],
    actions: Sequence[tuple[str, str, list[str]]],
    pools: Mapping[str, list[str]],
    choose: Mapping[str, Any],
    welfare: Any,
    mechanism: Any,
) -> Game:
    """Check that the sets and parameters fit together, and build the game.

    An agent has `actions`, each as the agent, a label and the resources, or it will `choose` from its pool.
    """
    odd_resources = values.keys() ^ set(resources)
    if odd_resources:
        raise InputError(f"the resource {quoted(min(odd_resources))} must be both in RESOURCES and in value")
    odd_agents = pools.keys() ^ choose.keys()
    if odd_agents:
        raise InputError(f"the agent {quoted(min(odd_agents))} must have both FROM and choose")
    agents_with_options = pools.keys() | {agent for agent, _, _ in actions}
    unknown_agents = agents_with_options - set(agents)
    if unknown_agents:
        raise InputError(f"the agent {quoted(min(unknown_agents))} is not in AGENTS")

    definitions: dict[str, dict[str, Any]] = {}
    for agent in agents:
        if agent in pools:
            definitions[agent] = {"choose": choose[agent], "from": pools[agent]}
        else:
            definitions[agent] = {"actions": {}}
    for agent, label, members in actions:
        if agent in pools:
            raise InputError(f"the agent {quoted(agent)} has both ACTION and FROM")
        agent_actions = definitions[agent]["actions"]
        if label in agent_actions:
            raise InputError(f"the agent {quoted(agent)} has two actions called {quoted(label)}")
        agent_actions[label] = members

    values_in_order = {resource: values[resource] for resource in resources}
    return Game(values_in_order, definitions, welfare, mechanism)


def _numbers_by_name(contents: DatContents, parameter: str, names: Iterable[str]) -> dict[str, Number]:
    """Return a parameter's values. Its default, if it has one, serves the rest of these names."""
    tokens = {}
    if parameter in contents.defaults:
        tokens = dict.fromkeys(names, contents.defaults[parameter])
    for (name,), token in contents.parameters.get(parameter, {}).items():
        tokens[name] = token
    return {name: token.number() for name, token in tokens.items()}


def _numbers_by_load(contents: DatContents, parameter: str, n: int) -> list[Any] | None:
    """Return the values of w or f, or None if the file does not declare it."""
    if parameter not in contents.parameters:
        return None
    return dat_values(parameter, contents, n=None, m=1, last_default_load=n)[0]
