"""What a study does with the games of each source."""

from collections.abc import Hashable
from dataclasses import dataclass

from pyomo_poa.games.search.depth_first import MAX_MECHANISMS
from pyomo_poa.problems.items import single_plain_item
from pyomo_poa.problems.mechanism_labels import Mechanisms, label_mechanisms
from pyomo_poa.support import limits
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.user_numbers import as_whole_number

EXHAUSTIVE = "exhaustive"
BY_BEST_RESPONSE = "best-response"
STUDY_METHODS = (EXHAUSTIVE, BY_BEST_RESPONSE)
_ENUMERATION = "enumeration"  # the name that `check` has for an exhaustive search


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The checked arguments that all studies share. With the sources, they decide every number."""

    instances: int  # of each source
    mechanisms: dict[str, Hashable]  # by label: a name, values or a function
    method: str
    seed: int
    optimum_sample: int  # how many of the first games are also solved to optimality

    @property
    def is_exhaustive(self) -> bool:
        return self.method == EXHAUSTIVE


def make_plan(
    *, instances: int, mechanisms: Mechanisms, method: str, seed: int, optimum_sample: int, source_count: int
) -> Plan:
    """Return the plan that a user's arguments describe, or raise for the first that is wrong."""
    if method == _ENUMERATION:
        method = EXHAUSTIVE
    if method not in STUDY_METHODS:
        raise unknown_name_error("method", method, STUDY_METHODS)
    instances = as_whole_number(instances, "`instances`")
    seed = as_whole_number(seed, "`seed`", least=0)
    if method == EXHAUSTIVE:
        optimum_sample = 0  # the search finds every optimum anyway
    else:
        optimum_sample = as_whole_number(optimum_sample, "`optimum_sample`", least=0)
    mechanism_by_label = {
        label: single_plain_item(mechanism, "f") for label, mechanism in label_mechanisms(mechanisms).items()
    }

    limits.require(
        instances * source_count,
        limits.INSTANCES,
        "the number of instances",
        "run several smaller studies, each with its own `seed`",
    )
    limits.require(
        len(mechanism_by_label),
        MAX_MECHANISMS,
        "the number of mechanisms",
        "split them over several studies with the same `seed`",
    )
    return Plan(
        instances=instances,
        mechanisms=mechanism_by_label,
        method=method,
        seed=seed,
        optimum_sample=min(optimum_sample, instances),
    )
