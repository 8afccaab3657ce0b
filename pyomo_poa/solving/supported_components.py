"""Which Pyomo components reach a solver as they are stated.

Pyomo's interfaces pass over some components, and relax some domains, without a word. So we list what
is safe, and refuse everything else.
"""

from collections.abc import Iterator, Mapping

import pyomo.environ as pyo
from pyomo.common.collections import ComponentSet
from pyomo.core.base.component import ComponentData
from pyomo.core.base.sos import SOSConstraintData
from pyomo.core.base.var import VarData
from pyomo.util.vars_from_expressions import get_vars_from_components

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.origin import Model

# Kinds go by name, so that Pyomo's extensions need not be imported.
_SOLVED_KINDS = {"Block", "Var", "Constraint", "SOSConstraint", "Objective"}
_KINDS_THAT_RESTRICT_NOTHING = {
    "BooleanVar",
    "BuildAction",
    "BuildCheck",
    "Connector",
    "ContinuousSet",
    "Expression",
    "ExternalFunction",
    "Param",
    "Port",
    "RangeSet",
    "Set",
    "SetOf",
    "Suffix",
}
_TRANSFORMATIONS = {
    "Disjunction": ["gdp.bigm"],
    "Disjunct": ["gdp.bigm"],
    "LogicalConstraint": ["core.logical_to_linear"],
    "Arc": ["network.expand_arcs"],
    "Complementarity": ["mpec.simple_disjunction", "gdp.bigm"],
    "DerivativeVar": ["dae.finite_difference"],
    "Integral": ["dae.finite_difference"],
}


def require_supported(instance: Model) -> None:
    """Raise an InputError that names a component which a solver would leave out or relax."""
    for block in instance.block_data_objects(active=True):
        _require_no_matrix_constraint(block)
        _require_supported_kinds(block)
        _require_nothing_only_for_nl_files(block)
    for variable in variables_in_use(instance):
        _require_supported_domain(variable)


def variables_in_use(instance: Model) -> ComponentSet:
    """Return the variables of the active constraints and objectives, wherever they are declared."""
    variables = ComponentSet(get_vars_from_components(instance, (pyo.Constraint, pyo.Objective), active=True))
    for special_set in special_ordered_sets(instance):
        variables.update(special_set.get_variables())
    return variables


def variables_of(instance: Model) -> list[VarData]:
    """Return the variables that an instance declares, and those that it uses from the model around it."""
    variables = list(instance.component_data_objects(pyo.Var))
    if instance.parent_block() is None:
        return variables
    distinct_variables = ComponentSet(variables)
    distinct_variables.update(variables_in_use(instance))
    return list(distinct_variables)


def is_mip(instance: Model) -> bool:
    """Return whether a solver has to branch, on an integer variable or on an SOS constraint."""
    if any(variable.is_integer() for variable in variables_of(instance)):
        return True
    return next(special_ordered_sets(instance), None) is not None


def first_nonlinear_component(instance: Model) -> ComponentData | None:
    """Return an active objective or constraint that is not linear, or None."""
    for component in instance.component_data_objects((pyo.Objective, pyo.Constraint), active=True):
        if component.expr.polynomial_degree() not in (0, 1):
            return component
    return None


def special_ordered_sets(instance: Model) -> Iterator[SOSConstraintData]:
    """Return the active SOS constraints."""
    return instance.component_data_objects(pyo.SOSConstraint, active=True)


def _require_no_matrix_constraint(block: Model) -> None:
    """Refuse a MatrixConstraint, on which Pyomo's own loops over a model fail."""
    for constraint in block.component_objects(pyo.Constraint, active=True, descend_into=False):
        if issubclass(type(constraint), Mapping):  # as both of Pyomo's classes of that name are
            raise SolverError(
                f"Pyomo cannot pass the MatrixConstraint {constraint.name!r} to a solver: "
                "state its rows with Constraint"
            )


def _require_supported_kinds(block: Model) -> None:
    """Refuse an active component of this block whose kind is in neither of the two lists."""
    kinds = block.collect_ctypes(active=True, descend_into=False)
    # In reverse, a Disjunction comes before the Disjuncts that Pyomo made and named for it.
    for kind in sorted(kinds, key=lambda kind: kind.__name__, reverse=True):
        if kind.__name__ in _SOLVED_KINDS | _KINDS_THAT_RESTRICT_NOTHING:
            continue
        component = next(block.component_data_objects(kind, active=True, descend_into=False))
        raise InputError(
            f"a solver would leave out the {kind.__name__} {component.name!r}: {_remedy(kind.__name__)}"
        )


def _remedy(kind_name: str) -> str:
    """Return what a user can do about a component of this kind."""
    if kind_name not in _TRANSFORMATIONS:
        return "state it with Var and Constraint, or deactivate it"
    calls = [f'TransformationFactory("{name}").apply_to(model)' for name in _TRANSFORMATIONS[kind_name]]
    remedy = f"first call {', and then '.join(calls)}"
    if kind_name == "LogicalConstraint":
        remedy += ', which needs SymPy, or apply "contrib.logical_to_disjunctive" and then "gdp.bigm"'
    return remedy


def _require_nothing_only_for_nl_files(block: Model) -> None:
    """Refuse the conditions that only Pyomo's writer of .nl files reads."""
    for constraint in block.component_objects(pyo.Constraint, active=True, descend_into=False):
        if hasattr(constraint, "_complementarity") or hasattr(constraint, "_complementarity_type"):
            raise InputError(
                f"a solver would leave out the Complementarity {block.name!r}, which mpec.nl and "
                f"mpec.standard_form only mark. On the model as it was, {_remedy('Complementarity')}"
            )
    suffix = block.component("sosno")
    if isinstance(suffix, pyo.Suffix) and suffix.active and suffix.export_enabled() and len(suffix) > 0:
        raise InputError(f"a solver would leave out the Suffix {suffix.name!r}: use an SOSConstraint")


def _require_supported_domain(variable: VarData) -> None:
    """Refuse a domain with holes, of which a solver would see only the ends."""
    if variable.fixed or variable.is_continuous() or variable.is_integer() or variable.domain is pyo.Any:
        return
    raise InputError(
        f"a solver would relax the domain of the Var {variable.name!r}, which is neither an interval nor a "
        "range of consecutive integers: state it with integer variables and constraints, or with a "
        'Disjunction and TransformationFactory("gdp.bigm")'
    )
