"""Instances of the files in models/, from validated data."""

import importlib
import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from pyomo_poa import models
from pyomo_poa.formulations import problem_data
from pyomo_poa.formulations.bounds import remove_design_bounds
from pyomo_poa.formulations.game_data import game_origin_for, objective_unit
from pyomo_poa.formulations.origin import GameOrigin, LinearOrigin, Model, Origin, ProgramKey
from pyomo_poa.formulations.programs import GameProgram, LinearProgram, file_of
from pyomo_poa.formulations.scaling import divided, rescale, rescale_to, units_of
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

WHOLE_UP_TO = 3_500  # rows; n = 41 in the full form


def model_of(program_key: ProgramKey) -> Model:
    """The AbstractModel in the program's file. It is shared: change only a clone."""
    return importlib.import_module(f"{models.__name__}.{file_of(program_key)}").model


def is_large(program: LinearProgram, problem: Problem) -> bool:
    """Return whether the whole model is large enough for row generation to pay."""
    return problem.bases * program.size(problem.n) > WHOLE_UP_TO


def build_instance(
    program: LinearProgram,
    problem: Problem,
    *,
    lazy: bool | None = None,
    scaled: bool = False,
    solved: Solution | None = None,
    binding: bool = False,
) -> Model:
    """An instance, whole or with its first rows only. By default, whole if that is small.

    The native solution `solved` gives a scaled instance its units. With `binding`, it gives the first rows.
    """
    program_key = program.key(problem_data.layout_of(problem))
    if lazy is None:
        lazy = is_large(program, problem)
    lazy = program.rows is not None and (binding or lazy)
    program.require_size(problem.n, problem.bases, lazy=lazy)
    origin = LinearOrigin(program_key, problem, problem_data.normalised(problem), lazy)
    instance = _create(origin)
    if scaled:
        rescale(instance, solved)
    if lazy and program.rows is not None:
        rows = program.rows
        add_rows(instance, rows.binding(origin, solved) if binding and solved else rows.first(origin))
    return instance


def build_game_instance(
    program: GameProgram, compiled_game: CompiledGame, *, scaled: bool, size: float = 0, cap: float = math.inf
) -> Model:
    unit = objective_unit(compiled_game, scaled=scaled, size=size)
    return _create(game_origin_for(program.key(), compiled_game, unit, cap))


def rebuild(instance: Model, origin: Origin) -> Model:
    """The instance as it would be if nobody had changed it, or the file that it came from."""
    if isinstance(origin, GameOrigin):
        return _create(game_origin_for(origin.program_key, origin.compiled_game, origin.unit, origin.cap))
    fresh = _create(replace(origin, sizes=None))
    if origin.sizes is not None:
        rescale_to(fresh, origin.sizes)
    if fresh.component("bound_design") is not None and instance.component("bound_design") is None:
        remove_design_bounds(fresh)
        if fresh.component("epsilon") is not None:
            _match_sign_of_f(fresh, instance)
    if origin.lazy:
        add_rows(fresh, instance.ROWS)
    return fresh


def _match_sign_of_f(rebuilt: Model, instance: Model) -> None:
    """Allow for copies of epsilon_design.py from release 2, which keep f >= 0 even at epsilon = 0."""
    for name in ("f", "f_scaled"):
        ours = rebuilt.component(name)
        theirs = instance.component(name)
        if not isinstance(ours, pyo.Var) or not isinstance(theirs, pyo.Var):
            continue
        if all(entry.domain is pyo.NonNegativeReals for entry in theirs.values()):
            ours.domain = pyo.NonNegativeReals


def add_rows(instance: Model, indices: Iterable[Any]) -> int:
    """Add those that a lazy instance lacks, by its own rule. Returns how many they were."""
    before, unit, rule = len(instance.ROWS), units_of(instance).get("row"), instance.row.rule
    for index in indices:
        if index not in instance.ROWS:
            instance.ROWS.add(index)
            instance.row[index] = divided(rule(instance, index), unit(index) if unit else 1)
    return len(instance.ROWS) - before


def _create(origin: Origin) -> Model:
    """The Params that hold the problem are filled from the origin, by the model's `check_data`."""
    stated: dict[str, Any] = {"check_data": origin}
    if isinstance(origin, LinearOrigin):
        problem = origin.problem
        stated |= {"n": problem.n, "m": problem.bases, "sense": int(problem.sense)}
        stated |= {"epsilon": float(problem.behaviour.epsilon), "min_poa": problem.behaviour.min_poa}
        if origin.lazy:
            stated["ROWS"] = []
    return model_of(origin.program_key).create_instance(
        {None: {name: {None: value} for name, value in stated.items()}}
    )
