"""The kinds of record in the table of programs. Imports no Pyomo."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.layouts import ONE_BASIS, SEVERAL_BASES
from pyomo_poa.formulations.origin import Model, ProgramKey
from pyomo_poa.formulations.row_sets import RowSet
from pyomo_poa.formulations.variables import Variables
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.native.methods import NativeMethod
from pyomo_poa.support import limits
from pyomo_poa.theory import conditions
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.concepts import Concept, concept_of_program
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Program:
    """One form of a program, and its files in models/."""

    name: str
    form: str = "full"
    alias: str = ""  # a name of its own for this form
    files: Mapping[str, str]  # by the name of a layout
    caveat: str = ""  # how the optimum of an exported file can differ from the figure that it is for

    @property
    def public_name(self) -> str:
        """The name by which a user asks for it."""
        if self.alias:
            return self.alias
        return self.name

    @property
    def concept(self) -> Concept:
        return concept_of_program(self.name)

    def key(self, layout: str = ONE_BASIS.name) -> ProgramKey:
        """Return the key of the file that takes data in this layout."""
        if layout not in self.files and SEVERAL_BASES.name in self.files:
            layout = SEVERAL_BASES.name  # which holds one basis too, and latencies as costs
        return ProgramKey(self.name, self.form, layout)


@dataclass(frozen=True, kw_only=True)
class LinearProgram(Program):
    """A program in mu = 1 / PoA. With its name and files alone, it can be filled, solved and exported."""

    # What it takes.
    designs: bool = False  # whether the mechanism is a variable, and not data
    check_problem: Callable[[Problem], None] | None = None  # refuses a problem that the program is not for
    max_agents: int = limits.VALUES
    advice_past_max_agents: str = "use a smaller `n`"

    # Its model.
    size: Callable[[int], int] = lambda n: 2 * n * n + 1  # the rows or columns for one basis; by default I_R
    rows: RowSet | None = None  # with these, `row` can be generated
    variables: Variables = field(default_factory=Variables)

    # How it is solved, and what its answer proves.
    native: NativeMethod | None = None  # with this, an answer is proved, and a model can be scaled
    max_size_for_highs: int = 100  # n times the number of bases, up to which the solver "auto" is HiGHS
    restriction: Callable[[Problem], None] | None = None  # refuses a mechanism that the program leaves out
    simplified: bool = False  # whether its objective only bounds the guarantee of the mechanism it designs

    def validated_problem(self, problem: Problem) -> Problem:
        """Return the problem as this program takes it. Raise InputError if the program is not for it."""
        if self.designs:
            problem = problem.without_mechanism()
        elif problem.f is None:
            raise InputError("there is no mechanism to evaluate: give `mechanism`, such as equal-share")
        if self.check_problem is not None:
            self.check_problem(problem)
        return problem

    def accepts(self, problem: Problem) -> bool:
        """Return whether this program is for the problem."""
        return conditions.holds(self.validated_problem, problem)

    def require_agents(self, n: int) -> None:
        """Raise InputError if there are too many agents for this program, on any solver."""
        limits.require(
            n, self.max_agents, f"n for the program {self.public_name}", self.advice_past_max_agents
        )

    def require_size(self, n: int, bases: int, *, lazy: bool) -> None:
        """Raise InputError if the Pyomo model would be too large."""
        self.require_agents(n)
        if lazy:
            what = "for a Pyomo solver, n times the number of bases"
            limits.require(n * bases, limits.ROW_GENERATION, what, self._native_advice)
        if not lazy or self.rows is None:
            self.require_all_rows(n, bases, self._native_advice)

    def require_all_rows(self, n: int, bases: int, advice: str) -> None:
        """Raise InputError, with this advice, if the model would be too large without row generation."""
        self.require_agents(n)
        limits.require(bases * self.size(n), limits.MODEL_ROWS, "the size of the model", advice)

    @property
    def _native_advice(self) -> str:
        if self.designs:
            return f"use {self.native_call}, and with no added constraints"
        return f"use {self.native_call}"

    @property
    def native_call(self) -> str:
        """The call that solves a problem which is too large for a Pyomo model."""
        arguments = '`solver="native"`'
        if self.restriction is not None:
            arguments += ' and `form="full"`'
        if self.designs:
            return f"`design` (or `design_tolls`) with {arguments}"
        return f"`evaluate` (or `evaluate_tolls`) with {arguments}"

    def is_solved_by(self, solution: Solution) -> bool:
        """Return whether the native solution, which is that of the full form, is one of this form too."""
        if self.restriction is None:
            return True
        return conditions.holds(self.restriction, solution.problem)


@dataclass(frozen=True, kw_only=True)
class GameProgram(Program):
    """A program for a concrete game. With these fields, it can be filled, solved and exported."""

    needs_mechanism: bool  # whether it is about equilibria, and so needs a mechanism
    # The Sets and Params by name, for the `unit` and the `cap` of a GameOrigin.
    model_data: Callable[[CompiledGame, float, float], dict[str, Any]]
    size: Callable[[CompiledGame], int]  # of the model, found without building it
    max_model_size: int = limits.MIP_VARIABLES  # the limit on that size
    advice_past_limit: str = ""  # a path that works for a larger game

    def fits(self, compiled_game: CompiledGame) -> bool:
        """Return whether the model of this game is small enough to be built."""
        return self.size(compiled_game) <= self.max_model_size


@dataclass(frozen=True, kw_only=True)
class AllocationProgram(GameProgram):
    """A MIP whose solution is an allocation."""

    direction: int  # 1 for the best allocation, -1 for the worst
    read_choice: Callable[[Model], Array | None]  # reads the choice that the loaded values stand for, if any
    load_choice: Callable[[Model, Array], None]  # gives the variables the values of a choice
