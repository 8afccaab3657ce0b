"""Refusing an instance that we could not solve, check or export as it is stated."""

from pyomo.core.base.block import BlockData

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import LinearOrigin, Model, Origin, lazy_blocks, origin_of
from pyomo_poa.formulations.program_lookup import linear_program
from pyomo_poa.solving.objective import objective_of
from pyomo_poa.solving.supported_components import require_supported
from pyomo_poa.support.files import MODEL_FORMATS, PathLike, output_format


def require_solvable(instance: object) -> None:
    """Refuse anything but an instance that a solver takes whole, and whose answer we can read."""
    if not _is_instance(instance):
        raise InputError("expected a Pyomo instance, as from build_model or create_instance")
    _require_untransformed(instance)
    require_supported(instance)
    objective_of(instance)  # which raises unless there is exactly one


def require_exportable(instance: object, path: PathLike) -> None:
    """Refuse a bad path, and an instance of which a file would leave something out or relax it."""
    output_format(path, MODEL_FORMATS)
    if not _is_instance(instance):
        raise InputError("expected a Game, or a Pyomo instance as from build_model or create_instance")
    require_supported(instance)
    objective_of(instance)  # which raises unless there is exactly one
    if lazy_blocks(instance):
        raise InputError("a lazy instance lacks most of its rows; to export it, build it with `lazy=False`")


def was_scaled_by_pyomo(model: Model) -> bool:
    """Return whether the model came out of Pyomo's transformation `core.scale_model`."""
    return hasattr(model, "component_scaling_factor_map")


def _is_instance(candidate: object) -> bool:
    """Return whether this is a Pyomo model or block that has been filled with its data."""
    return isinstance(candidate, BlockData) and candidate.parent_component().is_constructed()


def _require_untransformed(model: Model) -> None:
    """Refuse a model in which we could no longer read the variables of one of our instances."""
    for block in model.block_data_objects(active=True):
        origin = origin_of(block)
        if origin is None:
            continue
        # The variables of an instance inside another model are read only to generate its rows.
        is_lazy = isinstance(origin, LinearOrigin) and origin.lazy
        if block is not model and not is_lazy:
            continue
        if was_scaled_by_pyomo(model) or _lacks_our_variables(block, origin):
            raise InputError(
                "this instance was transformed, so its original variables cannot be read: solve it with "
                "Pyomo, copy the values back to the original instance, and pass that to `answer`"
            )


def _lacks_our_variables(block: Model, origin: Origin) -> bool:
    if not isinstance(origin, LinearOrigin):
        return False
    names = linear_program(origin.program_key).variables.names
    return any(block.component(name) is None for name in names)
