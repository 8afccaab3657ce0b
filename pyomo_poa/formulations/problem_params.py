"""Validating the Params that hold a problem, and filling them with its normalised values."""

import pyomo.environ as pyo

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.components import DataCheck
from pyomo_poa.formulations.layouts import ONE_BASIS, Layout, find_layout
from pyomo_poa.formulations.origin import LinearOrigin, Model, ProgramKey, origin_of, set_origin
from pyomo_poa.formulations.problem_data import normalise, param_values
from pyomo_poa.formulations.program_lookup import linear_program
from pyomo_poa.formulations.program_types import LinearProgram
from pyomo_poa.problems.making import make_problem
from pyomo_poa.problems.parsed_input import ParsedInput, parse_inputs
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM, Concept, find_concept
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, COST_GAMES, WELFARE_GAMES, GameClass
from pyomo_poa.theory.problem import Problem


def check_data(
    program: str, form: str = "full", layout: str = ONE_BASIS.name, concept: str = EQUILIBRIUM.name
) -> pyo.BuildAction:
    """Return the component that validates and normalises the Params declared before it.

    It also marks each instance as one of this program.
    """
    return DataCheck(_fill_params, ProgramKey(program, form, layout, find_concept(concept)))


def _fill_params(program_key: ProgramKey, m: Model) -> None:
    program = linear_program(program_key)
    origin = origin_of(m)
    if not isinstance(origin, LinearOrigin):  # the data came through Pyomo, not from a validated problem
        problem = program.validated_problem(_read_problem(m, program, find_layout(program_key.layout)))
        origin = LinearOrigin(program_key, problem, normalise(problem))
        set_origin(m, origin)
    for name, values in param_values(origin).items():
        m.component(name).overwrite(values)


def _read_problem(m: Model, program: LinearProgram, layout: Layout) -> Problem:
    """Return the problem that Pyomo has put into the Params, validated as any other input is."""
    game_class = _read_game_class(m, layout)
    behaviour = _read_behaviour(m, program.concept)

    payoffs = None
    if layout.has_latencies:
        bases = _read_table(m, layout, name="t", symbol="t")
        if not program.designs and len(m.toll) > 0:
            payoffs = _read_table(m, layout, name="toll", symbol="toll")
    else:
        bases = _read_table(m, layout, name="w", symbol=game_class.basis_symbol)
        if not program.designs:
            payoffs = _read_table(m, layout, name="f", symbol="f")
    return make_problem(bases, payoffs, basis_symbol=game_class.basis_symbol, behaviour=behaviour)


def _read_game_class(m: Model, layout: Layout) -> GameClass:
    if layout.has_latencies:
        return CONGESTION_GAMES
    if hasattr(m, "sense") and pyo.value(m.sense) < 0:
        return COST_GAMES
    return WELFARE_GAMES


def _read_behaviour(m: Model, concept: Concept) -> Behaviour:
    arguments = {name: pyo.value(getattr(m, name)) for name in concept.arguments if hasattr(m, name)}
    return Behaviour.of(concept.name, **arguments)


def _read_table(m: Model, layout: Layout, *, name: str, symbol: str) -> ParsedInput:
    """Return the values of the Param `name`, by basis and load. A message about a value calls it `symbol`."""
    values = m.component(name).extract_values()
    table = []
    try:
        if layout.has_basis_index:
            for k in m.K:
                table.append([values[k, j] for j in m.J])
        else:
            table.append([values[j] for j in m.J])
    except KeyError as missing_index:
        raise InputError(f"the data has no value of {name} at {missing_index}") from None
    return parse_inputs(table, symbol)
