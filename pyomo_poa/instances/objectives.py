"""What the objective of an instance stands for, for the reader of an exported file."""

from typing import NamedTuple

from pyomo_poa.formulations.building import rebuild
from pyomo_poa.formulations.origin import GameOrigin, LinearOrigin, Model, Origin, origin_of
from pyomo_poa.formulations.program_lookup import find_program
from pyomo_poa.formulations.variables import unit_of_mu
from pyomo_poa.instances.validation import was_scaled_by_pyomo
from pyomo_poa.solving.changes import changes_between, contents
from pyomo_poa.solving.objective import objective_of
from pyomo_poa.theory.game_classes import Sense

_USERS_OBJECTIVE = "your objective"


class Meaning(NamedTuple):
    """The optimal objective, times `unit`, is `text`."""

    unit: float
    text: str
    notes: tuple[str, ...] = ()
    is_our_program: bool = False  # whether the model is ours, with no change and nothing beside it
    has_edits: bool = False  # whether one of our rows, or our objective, was edited


def meaning_of_program(origin: Origin) -> Meaning:
    """Return the meaning for one of our programs, as we built it."""
    program_key = origin.program_key
    caveat = find_program(program_key.program, program_key.form, program_key.concept).caveat
    notes = []
    if caveat:
        notes.append(caveat)

    if isinstance(origin, GameOrigin):
        text = _quantity(origin)
    elif origin.problem.behaviour.ordinary:
        text = "mu = 1 / PoA"
    else:
        text = f"mu = 1 / PoA, for {origin.problem.behaviour}"
    return Meaning(_unit(origin), text, notes=tuple(notes), is_our_program=True)


def meaning_of_instance(instance: Model, *, rescaled_last: bool = False) -> Meaning:
    """Return the meaning for an instance that a user may have changed.

    `rescaled_last` says that nothing touched the instance after our rescaling, which divides any objective.
    """
    objective = objective_of(instance)
    block = objective.parent_block()
    origin = origin_of(block)
    if origin is None or was_scaled_by_pyomo(instance):
        return Meaning(1.0, _USERS_OBJECTIVE)

    our_contents = contents(rebuild(block, origin))
    users_contents = contents(block)
    if objective.local_name != "objective" or users_contents["objective"] != our_contents["objective"]:
        return _meaning_of_users_objective(origin, rescaled_last=rescaled_last)

    changes = changes_between(our_contents, users_contents)
    if changes.first is not None:
        note = f"this model differs from the original at {changes.first}, so its optimum may differ too."
    elif _has_constraints_outside(instance, block):
        note = "this model has components outside the original program, so its optimum may differ."
    else:
        return meaning_of_program(origin)
    if isinstance(origin, LinearOrigin):
        note += " 1 / mu need not be a PoA."
    return Meaning(
        unit=_unit(origin),
        text=f"{_quantity(origin)} in your model",
        notes=(note,),
        has_edits=changes.edited is not None,
    )


def _meaning_of_users_objective(origin: Origin, *, rescaled_last: bool) -> Meaning:
    """Return the meaning for an objective that replaced ours, and that may or may not be in our units."""
    unit = _unit(origin)
    if unit == 1 or rescaled_last:
        return Meaning(unit, _USERS_OBJECTIVE, has_edits=True)
    if isinstance(origin, GameOrigin):
        note = f"the Params of this instance hold {_quantity(origin)} divided by {unit!r}."
    else:
        note = f"this instance was rescaled; any objective that it had at that time was divided by {unit!r}."
    return Meaning(1.0, _USERS_OBJECTIVE, notes=(note,), has_edits=True)


def _has_constraints_outside(instance: Model, block: Model) -> bool:
    """Return whether a model that holds our instance as a block states anything beside it."""
    return block is not instance and len(contents(instance)) > len(contents(block))


def _quantity(origin: Origin) -> str:
    """Return the words for what one of our programs optimises."""
    if isinstance(origin, LinearOrigin):
        return "mu"
    return f"the {Sense(origin.compiled_game.sense).objective}"


def _unit(origin: Origin) -> float:
    """Return the number by which our objective was divided."""
    if isinstance(origin, GameOrigin):
        return origin.unit
    return unit_of_mu(origin)
