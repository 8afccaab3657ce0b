"""A game from the sets and parameters of a .dat file."""

from collections.abc import Mapping, Sequence
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.games.game import Game
from pyomo_poa.support.messages import quoted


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
    """Check that the sets and parameters fit together, and build the game."""
    for name in sorted(values.keys() ^ set(resources)):
        raise InputError(f"the resource {quoted(name)} must be both in RESOURCES and in value")
    for name in sorted(pools.keys() ^ choose.keys()):
        raise InputError(f"the agent {quoted(name)} must have both FROM and choose")
    for name in sorted((pools.keys() | {name for name, _, _ in actions}) - set(agents)):
        raise InputError(f"the agent {quoted(name)} is not in AGENTS")
    stated: dict[str, Any] = {
        name: {"choose": choose[name], "from": pools[name]} if name in pools else {"actions": {}}
        for name in agents
    }
    for name, label, action in actions:
        if name in pools:
            raise InputError(f"the agent {quoted(name)} has both ACTION and FROM")
        if stated[name]["actions"].setdefault(label, action) is not action:
            raise InputError(f"the agent {quoted(name)} has two actions called {quoted(label)}")
    return Game({name: values[name] for name in resources}, stated, welfare, mechanism)
