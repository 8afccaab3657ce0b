"""Instances of the files in models/, from validated data."""

import importlib
import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from pyomo_poa import models
from pyomo_poa.formulations.bounds import remove_design_bounds
from pyomo_poa.formulations.game_data import game_origin_for, unit_of_welfare
from pyomo_poa.formulations.layouts import layout_of
from pyomo_poa.formulations.origin import ComponentIndex, GameOrigin, LinearOrigin, Model, Origin, ProgramKey
from pyomo_poa.formulations.problem_data import normalise
from pyomo_poa.formulations.program_lookup import file_of
from pyomo_poa.formulations.program_types import GameProgram, LinearProgram
from pyomo_poa.formulations.scaling import divide_sides, rescale, rescale_to, units_of
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

WHOLE_UP_TO = 3_500  # rows; n = 41 in the full form


def model_of(program_key: ProgramKey) -> Model:
    """Return the AbstractModel in the program's file. It is shared: change only a clone."""
    module = importlib.import_module(f"{models.__name__}.{file_of(program_key)}")
    return module.model


def is_large(program: LinearProgram, problem: Problem) -> bool:
    """Return whether the whole model is large enough for row generation to pay."""
    return problem.bases * program.size(problem.n) > WHOLE_UP_TO


def build_instance(
    program: LinearProgram,
    problem: Problem,
    *,
    lazy: bool | None = None,
    scaled: bool = False,
    solution: Solution | None = None,
    binding: bool = False,
) -> Model:
    """Return an instance of a program for the PoA, whole or with its first rows only.

    By default it is whole if that is small. The native solution `solution` gives a scaled instance its units.
    With `binding`, the instance is lazy, and starts with the rows that bind in that solution.
    """
    program_key = program.key(layout_of(problem).name)
    if program.rows is None:
        lazy = False
    elif binding:
        lazy = True
    elif lazy is None:
        lazy = is_large(program, problem)
    program.require_size(problem.n, problem.bases, lazy=lazy)

    origin = LinearOrigin(program_key, problem, normalise(problem), lazy=lazy)
    instance = _create_instance(origin)
    if scaled:
        rescale(instance, solution)
    if lazy and program.rows is not None:
        if binding and solution is not None:
            add_rows(instance, program.rows.binding(origin, solution))
        else:
            add_rows(instance, program.rows.initial(origin))
    return instance


def build_game_instance(
    program: GameProgram,
    compiled_game: CompiledGame,
    *,
    scaled: bool,
    expected_welfare: float = 0,
    cap: float = math.inf,
) -> Model:
    """Return an instance of a program for a game.

    `expected_welfare` is the answer's expected welfare or cost, or 0 if that is unknown. `cap` is the most
    that one resource may add to the objective.
    """
    unit = unit_of_welfare(compiled_game, scaled=scaled, expected_welfare=expected_welfare)
    return _create_instance(game_origin_for(program.key(), compiled_game, unit=unit, cap=cap))


def add_rows(instance: Model, indices: Iterable[ComponentIndex]) -> int:
    """Add those of the rows that a lazy instance lacks, by its own rule. Return how many they were."""
    rows_before = len(instance.ROWS)
    units = units_of(instance)
    rule = instance.row.rule
    for index in indices:
        if index in instance.ROWS:
            continue
        instance.ROWS.add(index)
        row = rule(instance, index)
        if "row" in units:
            row = divide_sides(row, units["row"](index))
        instance.row[index] = row
    return len(instance.ROWS) - rows_before


def rebuild(instance: Model, origin: Origin) -> Model:
    """Return the instance as it would be if nobody had changed it, or the file that it came from."""
    if isinstance(origin, GameOrigin):
        # The first instance has taken the data out of its origin, so that is computed again.
        return _create_instance(
            game_origin_for(origin.program_key, origin.compiled_game, unit=origin.unit, cap=origin.cap)
        )

    rebuilt = _create_instance(replace(origin, magnitudes=None))
    if origin.magnitudes is not None:
        rescale_to(rebuilt, origin.magnitudes)
    _allow_for_older_file(rebuilt, instance)
    if origin.lazy:
        add_rows(rebuilt, instance.ROWS)
    return rebuilt


def _allow_for_older_file(rebuilt: Model, instance: Model) -> None:
    """Give a rebuilt design the bounds of a file without `bound_design`, if `instance` is from one.

    So a user's copy of a file from release 2 still counts as our model.
    """
    if rebuilt.component("bound_design") is None or instance.component("bound_design") is not None:
        return
    remove_design_bounds(rebuilt)
    if rebuilt.component("epsilon") is None:
        return

    # That release's epsilon_design.py keeps f >= 0 even at epsilon = 0.
    for name in ("f", "f_scaled"):
        our_f = rebuilt.component(name)
        users_f = instance.component(name)
        if not isinstance(our_f, pyo.Var) or not isinstance(users_f, pyo.Var):
            continue
        if all(entry.domain is pyo.NonNegativeReals for entry in users_f.values()):
            our_f.domain = pyo.NonNegativeReals


def _create_instance(origin: Origin) -> Model:
    """Return an instance of the origin's model. Its `check_data` fills the tables from the origin."""
    values: dict[str, Any] = {"check_data": origin}
    if isinstance(origin, LinearOrigin):
        problem = origin.problem
        # Pyomo ignores those that the model does not declare.
        values["n"] = problem.n
        values["m"] = problem.bases
        values["sense"] = int(problem.sense)
        values["epsilon"] = float(problem.behaviour.epsilon)
        values["min_poa"] = problem.behaviour.min_poa
        if origin.lazy:
            values["ROWS"] = []

    # In Pyomo's data, the outer None is the namespace, and the inner one the index of a scalar component.
    data = {name: {None: value} for name, value in values.items()}
    return model_of(origin.program_key).create_instance({None: data})
