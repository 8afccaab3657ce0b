"""The table of programs: one record for each. No other code looks at a program's name. Imports no Pyomo."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pyomo_poa import limits
from pyomo_poa.errors import InputError, unknown
from pyomo_poa.formulations import equilibrium_data, optimum_data, variables as of
from pyomo_poa.formulations.origin import Model, Recipe
from pyomo_poa.formulations.row_sets import ReducedTriples, Triples
from pyomo_poa.games.rules import Rules
from pyomo_poa.theory import conditions
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.native.certified import CONSTANT_TOLLS, DESIGN, EVALUATION, Method
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem

LAYOUTS = {"basis": "one basis", "bases": "several bases", "latencies": "latencies"}


@dataclass(frozen=True, kw_only=True)
class Program:
    name: str
    form: str = "full"
    alias: str = ""  # a name of its own for this form
    files: Mapping[str, str]  # by the layout of the data, the file in models/


@dataclass(frozen=True, kw_only=True)
class LinearProgram(Program):
    """A program in mu = 1 / PoA. With its name and files alone, it can be filled, solved and exported."""

    designs: bool = False  # whether the mechanism is a variable, and not data
    conditions: Callable[[Problem], None] | None = None  # refuses a problem that the program is not for
    size: Callable[[int], int] = lambda n: 2 * n * n + 1  # the rows or columns for one basis
    rows: Triples | None = None  # with these, `row` can be generated
    variables: of.Variables = of.Variables()  # noqa: RUF009  (it has no state)
    native: Method | None = None  # with this, an answer is proved, and a model can be scaled
    restriction: Callable[[Problem], None] | None = None  # refuses a mechanism that the program leaves out
    auto_up_to: int = 100  # n times the number of bases, for "auto" to take HiGHS

    def accept(self, problem: Problem) -> Problem:
        """The problem as this program takes it."""
        if self.designs:
            problem = problem.without_mechanism()
        elif problem.f is None:
            raise InputError("there is no mechanism to evaluate: give `mechanism`, such as equal-share")
        if self.conditions is not None:
            self.conditions(problem)
        return problem

    def require_size(self, n: int, bases: int, *, lazy: bool) -> None:
        """Refuse a Pyomo model that would be too large."""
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
    """A MIP over the allocations of a concrete game."""

    sense: int  # 1 for the best allocation, -1 for the worst
    equilibria: bool  # whether only equilibria count
    data: Callable[[Rules, float, float], dict[str, Any]]  # given the objective's unit and cap
    size: Callable[[Rules], int]  # about the number of its variables
    choice: Callable[[Model], Array | None]  # the allocation in the loaded values
    load: Callable[[Model, Array], None]  # and the other way round

    def fits(self, rules: Rules) -> bool:
        return self.size(rules) <= limits.MIP_VARIABLES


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
    OPTIMUM := GameProgram(
        name="optimum",
        files={"basis": "optimum"},
        sense=1,
        equilibria=False,
        data=optimum_data.data,
        size=optimum_data.size,
        choice=optimum_data.choice,
        load=optimum_data.load,
    ),
    WORST_EQUILIBRIUM := GameProgram(
        name="worst-equilibrium",
        files={"basis": "worst_equilibrium"},
        sense=-1,
        equilibria=True,
        data=equilibrium_data.data,
        size=equilibrium_data.size,
        choice=equilibrium_data.choice,
        load=equilibrium_data.load,
    ),
]


def forms_of(name: str) -> dict[str, Program]:
    forms = {program.form: program for program in PROGRAMS if program.name == name}
    for program in PROGRAMS:
        if program.alias and program.alias == name:
            return {"full": program}
    if not forms:
        raise unknown("program", name, dict.fromkeys(program.alias or program.name for program in PROGRAMS))
    return forms


def find(name: str, form: str = "full") -> Program:
    forms = forms_of(name)
    if form not in forms:
        raise unknown(f"form of {name}", form, forms)
    return forms[form]


def file_of(recipe: Recipe) -> str:
    files = find(recipe.program, recipe.form).files
    if recipe.layout not in LAYOUTS:
        raise unknown("layout", recipe.layout, LAYOUTS)
    if recipe.layout not in files:
        what = f"the program {recipe.program}" if recipe.form == "full" else f"the {recipe.form} form"
        raise InputError(f"{what} needs {' or '.join(map(LAYOUTS.__getitem__, files))}")
    return files[recipe.layout]


def linear_program(recipe: Recipe) -> LinearProgram:
    program = find(recipe.program, recipe.form)
    if not isinstance(program, LinearProgram):
        raise InputError(f"the program {recipe.program} is for a game, not for a basis")
    return program


def game_program(recipe: Recipe) -> GameProgram:
    program = find(recipe.program, recipe.form)
    if not isinstance(program, GameProgram):
        raise InputError(f"the program {recipe.program} is for a basis, not for a game")
    return program
