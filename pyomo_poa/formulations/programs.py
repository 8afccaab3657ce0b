"""The table of programs: one record for each. No other code looks at a program's name. Imports no Pyomo."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formulations import correlation_data, equilibrium_data, optimum_data, variables as of
from pyomo_poa.formulations.origin import Model, ProgramKey
from pyomo_poa.formulations.row_sets import ReducedTriples, RowSet, Triples, Types
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.native.methods import (
    CONSTANT_TOLLS,
    DESIGN,
    EPSILON_DESIGN,
    EVALUATION,
    ONE_ROUND_EVALUATION,
    NativeMethod,
)
from pyomo_poa.support import limits
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory import conditions
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.concepts import (
    EQUILIBRIUM,
    Concept,
    concept_of_program,
)
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem

LAYOUTS = {"basis": "one basis", "bases": "several bases", "latencies": "latencies"}


@dataclass(frozen=True, kw_only=True)
class Program:
    name: str
    form: str = "full"
    alias: str = ""  # a name of its own for this form
    files: Mapping[str, str]  # by the layout of the data, the file in models/
    caveat: str = ""  # how the optimum of an exported file can differ from the figure that it is for

    def key(self, layout: str = "basis") -> ProgramKey:
        """The layout of several bases holds one basis too, and latencies as costs."""
        general = layout not in self.files and "bases" in self.files
        return ProgramKey(self.name, self.form, "bases" if general else layout)

    @property
    def concept(self) -> Concept:
        return concept_of_program(self.name)


@dataclass(frozen=True, kw_only=True)
class LinearProgram(Program):
    """A program in mu = 1 / PoA. With its name and files alone, it can be filled, solved and exported."""

    designs: bool = False  # whether the mechanism is a variable, and not data
    conditions: Callable[[Problem], None] | None = None  # refuses a problem that the program is not for
    size: Callable[[int], int] = lambda n: 2 * n * n + 1  # the rows or columns for one basis
    rows: RowSet | None = None  # with these, `row` can be generated
    variables: of.Variables = of.Variables()  # noqa: RUF009  (it has no state)
    native: NativeMethod | None = None  # with this, an answer is proved, and a model can be scaled
    restriction: Callable[[Problem], None] | None = None  # refuses a mechanism that the program leaves out
    simplified: bool = False  # whether its objective only bounds the guarantee of the mechanism it designs
    auto_up_to: int = 100  # n times the number of bases, for "auto" to take HiGHS
    most_agents: int = limits.VALUES

    def accept(self, problem: Problem) -> Problem:
        """The problem as this program takes it."""
        if self.designs:
            problem = problem.without_mechanism()
        elif problem.f is None:
            raise InputError("there is no mechanism to evaluate: give `mechanism`, such as equal-share")
        if self.conditions is not None:
            self.conditions(problem)
        return problem

    def require_agents(self, n: int) -> None:
        limits.require(n, self.most_agents, f"n for the program {self.alias or self.name}")

    def require_size(self, n: int, bases: int, *, lazy: bool) -> None:
        """Refuse a Pyomo model that would be too large."""
        self.require_agents(n)
        if lazy:
            limits.require(
                n * bases, limits.ROW_GENERATION, "n times the number of bases", 'use `solver="native"`'
            )
        if not lazy or self.rows is None:
            instead = "`design` and `evaluate` solve it without the whole model"
            limits.require(bases * self.size(n), limits.MODEL_ROWS, "the number of rows", instead)

    def accepts(self, problem: Problem) -> bool:
        return conditions.holds(self.accept, problem)

    def is_solved_by(self, solved: Solution) -> bool:
        """Whether the native solution, which is that of the full form, is one of this form too."""
        return self.restriction is None or conditions.holds(self.restriction, solved.problem)


@dataclass(frozen=True, kw_only=True)
class GameProgram(Program):
    """A program for a concrete game. With these fields, it can be filled, solved and exported."""

    equilibria: bool  # whether it needs a mechanism
    data: Callable[[CompiledGame, float, float], dict[str, Any]]  # given the objective's unit and cap
    size: Callable[[CompiledGame], int]
    most: int = limits.MIP_VARIABLES  # of that size

    def fits(self, compiled_game: CompiledGame) -> bool:
        return self.size(compiled_game) <= self.most


@dataclass(frozen=True, kw_only=True)
class AllocationProgram(GameProgram):
    """A MIP whose solution is an allocation."""

    sense: int  # 1 for the best allocation, -1 for the worst
    choice: Callable[[Model], Array | None]  # the allocation in the loaded values
    load: Callable[[Model, Array], None]  # and the other way round


EVALUATE = LinearProgram(
    name="evaluate",
    files={"basis": "evaluate", "bases": "evaluate_bases", "latencies": "tolls_evaluate"},
    rows=Triples(),
    variables=of.Evaluation(),
    native=EVALUATION,
)
PRIMAL = LinearProgram(
    name="evaluate",
    form="primal",
    alias="primal",
    files={"basis": "primal", "bases": "primal_bases", "latencies": "tolls_primal"},
    variables=of.Primal(),
    native=EVALUATION,
    auto_up_to=40,
)
PROGRAMS: list[Program] = [
    EVALUATE,
    LinearProgram(
        name="evaluate",
        form="reduced",
        files={"basis": "evaluate_reduced"},
        conditions=conditions.require_reduced_form,
        size=lambda n: n * (n + 1) // 2,
        rows=ReducedTriples(),
        native=EVALUATION,
    ),
    LinearProgram(
        name="design",
        files={"basis": "design", "bases": "design_bases", "latencies": "tolls_design"},
        designs=True,
        rows=Triples(),
        variables=of.Design(),
        native=DESIGN,
    ),
    LinearProgram(
        name="design",
        form="reduced",
        files={"basis": "design_reduced"},
        caveat="the reduced design is a restriction, so 1 / mu can fall short of the best PoA.",
        designs=True,
        conditions=conditions.require_reduced_form,
        size=lambda n: n * (n + 1) // 2,
        rows=ReducedTriples(),
        variables=of.UnitDesign(),
        native=DESIGN,
        restriction=conditions.require_reduced_form,
    ),
    LinearProgram(
        name="design",
        form="covering",
        files={"basis": "design_covering"},
        designs=True,
        conditions=conditions.require_covering_form,
        size=lambda n: 3 * n,
        variables=of.UnitDesign(),
        native=DESIGN,
    ),
    PRIMAL,
    LinearProgram(
        name="constant-tolls",
        files={"latencies": "tolls_constant"},
        designs=True,
        rows=Triples(),
        variables=of.ConstantTolls(),
        native=CONSTANT_TOLLS,
    ),
    LinearProgram(
        name="epsilon-evaluate",
        files={"bases": "epsilon_evaluate"},
        rows=Triples(),
        variables=of.Evaluation(),
        native=EVALUATION,
    ),
    LinearProgram(
        name="epsilon-design",
        files={"bases": "epsilon_design"},
        designs=True,
        rows=Triples(),
        variables=of.Design(),
        native=EPSILON_DESIGN,
        most_agents=limits.EPSILON_DESIGN,
    ),
    LinearProgram(
        name="epsilon-constant-tolls",
        files={"latencies": "epsilon_tolls_constant"},
        designs=True,
        rows=Triples(),
        variables=of.ConstantTolls(),
        native=CONSTANT_TOLLS,
    ),
    LinearProgram(
        name="one-round-evaluate",
        files={"basis": "one_round_evaluate"},
        size=lambda n: 4**n,
        rows=Types(),
        variables=of.OneRoundEvaluation(),
        native=ONE_ROUND_EVALUATION,
        auto_up_to=20,
        most_agents=limits.ONE_ROUND,
    ),
    LinearProgram(
        name="one-round-design",
        files={"basis": "one_round_design"},
        caveat="this program is simplified, so 1 / mu is a lower bound on the guarantee of its mechanism.",
        designs=True,
        size=lambda n: 3 * n * n,
        variables=of.OneRoundDesign(),
        simplified=True,
        most_agents=limits.ONE_ROUND,
    ),
    CORRELATED := GameProgram(
        name="coarse-correlated",
        files={"basis": "coarse_correlated"},
        equilibria=True,
        data=correlation_data.data,
        size=correlation_data.size,
        most=limits.MODEL_ROWS,
    ),
    OPTIMUM := AllocationProgram(
        name="optimum",
        files={"basis": "optimum"},
        sense=1,
        equilibria=False,
        data=optimum_data.data,
        size=optimum_data.size,
        choice=optimum_data.choice,
        load=optimum_data.load,
    ),
    WORST_EQUILIBRIUM := AllocationProgram(
        name="worst-equilibrium",
        files={"basis": "worst_equilibrium"},
        caveat=(
            "this MIP admits near ties too, so its optimum can be worse than every equilibrium. "
            "The command game check cuts those off."
        ),
        sense=-1,
        equilibria=True,
        data=equilibrium_data.data,
        size=equilibrium_data.size,
        choice=equilibrium_data.choice,
        load=equilibrium_data.load,
    ),
]


def forms_of(name: str, concept: Concept = EQUILIBRIUM) -> dict[str, Program]:
    """Return the forms of a program by their names, or those of the concept's own version of it."""
    known_names = dict.fromkeys(program.alias or program.name for program in PROGRAMS)
    if not any(name == known_name for known_name in known_names):
        raise unknown_name_error("program", name, known_names)
    name = concept.program_for(name)
    for program in PROGRAMS:
        if program.alias == name:
            return {"full": program}
    return {program.form: program for program in PROGRAMS if program.name == name}


def find_program(name: str, form: str = "full", concept: Concept = EQUILIBRIUM) -> Program:
    """Return one form of a program, or of the concept's own version of it."""
    forms = forms_of(name, concept)
    if form in forms:
        return forms[form]
    what = f"form of {name}"
    if not concept.is_ordinary:
        what += f" for the concept {concept.name}"
    raise unknown_name_error(what, form, forms)


def file_of(program_key: ProgramKey) -> str:
    files = find_program(program_key.program, program_key.form, program_key.concept).files
    if program_key.layout not in LAYOUTS:
        raise unknown_name_error("layout", program_key.layout, LAYOUTS)
    if program_key.layout not in files:
        what = (
            f"the program {program_key.program}"
            if program_key.form == "full"
            else f"the {program_key.form} form"
        )
        raise InputError(f"{what} needs {' or '.join(map(LAYOUTS.__getitem__, files))}")
    return files[program_key.layout]


def linear_program(program_key: ProgramKey) -> LinearProgram:
    program = find_program(program_key.program, program_key.form, program_key.concept)
    if not isinstance(program, LinearProgram):
        raise InputError(f"the program {program_key.program} is for a game, not for a basis")
    return program


def game_program(program_key: ProgramKey) -> GameProgram:
    program = find_program(program_key.program, program_key.form, program_key.concept)
    if not isinstance(program, GameProgram):
        raise InputError(f"the program {program_key.program} is for a basis, not for a game")
    return program


def allocation_program(program_key: ProgramKey) -> AllocationProgram | None:
    program = find_program(program_key.program, program_key.form, program_key.concept)
    return program if isinstance(program, AllocationProgram) else None
