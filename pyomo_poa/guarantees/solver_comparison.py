"""The solver-swapping experiment: one problem on every solver, in every form and at several sizes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, TypeGuard

from pyomo_poa.errors import InputError, PoaError
from pyomo_poa.formulations.building import WHOLE_UP_TO, is_large
from pyomo_poa.formulations.origin import ProgramKey
from pyomo_poa.formulations.program_lookup import forms_of, linear_program
from pyomo_poa.formulations.program_types import LinearProgram
from pyomo_poa.guarantees.solver_trials import Trial, run_trial, warm_up
from pyomo_poa.native.methods import solve_certified
from pyomo_poa.problems.input_class import basis_symbol_of
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import ProblemFactory, make_problem
from pyomo_poa.problems.parsed_input import parse_input
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.solving.solver_table import SOLVERS, installed_solvers
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.report import Report
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.user_numbers import as_whole_number


def list_solvers() -> Report:
    """Return the supported solvers, whether each is installed, and how to install it.

    Examples
    --------
    >>> [row["solver"] for row in poa.list_solvers().rows][:2]
    ['native', 'highs']
    """
    installed = installed_solvers()
    rows = [{"solver": "native", "available": True, "pyomo_name": "poa_native", "install": "built in"}]
    for name, solver in SOLVERS.items():
        rows.append(
            {
                "solver": name,
                "available": name in installed,
                "pyomo_name": solver.pyomo_name,
                "install": solver.install,
            }
        )
    return Report(rows, notes=("you can also give the name of any other solver that Pyomo supports.",))


@documented
def compare_solvers(
    welfare: Values,
    mechanism: Values | None = None,
    *,
    n: int | Iterable[int] | None = None,
    solvers: Sequence[str] | None = None,
    forms: Sequence[str] | None = None,
    whole: bool = False,
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Report:
    """Design, or evaluate a mechanism, on each solver and in each form that applies.

    `value` is the PoA that the solver reported, and `error` its distance from the proved PoA. `model_rows`
    counts the constraints without row generation, and `rows` those in the last solve. A solver that fails
    gets a row with the status "failed". The notes explain the other columns, and how the runs were timed.

    Parameters
    ----------
    mechanism
        The mechanism to evaluate. Without one, the best mechanism is designed.
    n
        The number of agents, or a list of them. For a list, the report's `n` and `poa` are lists too.
    solvers
        The names of the solvers. By default, all that are installed.
    forms
        The forms of the program, such as "full" and "reduced". By default, all that apply to the problem.
    whole
        Solve without row generation: give each solver all constraints at once.
    time_limit
        The time limit in seconds, for each row of the table.

    Examples
    --------
    >>> (row,) = poa.compare_solvers([1, 2, 2], solvers=["highs"], forms=["full"]).rows
    >>> round(row["value"], 6), row["rows"]
    (0.818182, 19)
    >>> report = poa.compare_solvers("coverage", n=[10, 50], solvers=["highs"], forms=["full"])
    >>> [(row["model_rows"], row["method"]) for row in report.rows]
    [(201, 'whole'), (5001, 'generated')]
    """
    if mechanism is None:
        program_name = "design"
    else:
        program_name = "evaluate"
    experiment = _Experiment(
        program_name=program_name,
        problem_factory=_problem_factory_for_any_n(welfare, mechanism),
        solvers=list(solvers or ()),
        forms=list(forms or ()),
        whole=whole,
        solver_options=solver_options,
        time_limit=time_limit,
    )

    parameters: dict[str, Any] = {"program": program_name, "whole": bool(whole)}
    if _is_several_sizes(n):
        sizes = [as_whole_number(size, "`n`") for size in n]
        outcomes = experiment.run_at_each(sizes)
        parameters["n"] = [outcome.n for outcome in outcomes]
        parameters["poa"] = [outcome.poa for outcome in outcomes]
    else:
        outcomes = [experiment.run_at_one(n)]
        parameters["n"] = outcomes[0].n
        parameters["poa"] = outcomes[0].poa

    trials = []
    for outcome in outcomes:
        trials += outcome.trials
    rows = [asdict(trial) for trial in trials]
    return Report(rows, parameters, notes=_notes(trials, whole=whole))


def _is_several_sizes(n: object) -> TypeGuard[Iterable[int]]:
    """Return whether n is a collection. Text and an array with no dimension only look like one."""
    if isinstance(n, str) or getattr(n, "ndim", None) == 0:
        return False
    return isinstance(n, Iterable)


def _problem_factory_for_any_n(welfare: Values, mechanism: Values | None) -> ProblemFactory:
    """Read each input once, and return `make_problem` for them, which still takes n."""
    basis = parse_input(welfare, "w")
    if mechanism is None:
        payoff = None
    elif basis_symbol_of(basis.parts[0]) == "t":
        payoff = parse_input(mechanism, "toll")
    else:
        payoff = parse_input(mechanism, "f")
    return partial(make_problem, basis, payoff, basis_symbol=None)


@dataclass(frozen=True)
class _SizeOutcome:
    """The trials at one n, and the proved PoA there, if it is known and finite."""

    n: int
    poa: float | None
    trials: list[Trial]


@dataclass(frozen=True, kw_only=True)
class _Experiment:
    """All that stays the same from one size to the next."""

    program_name: str
    problem_factory: ProblemFactory
    solvers: list[str]  # empty for all that are installed
    forms: list[str]  # empty for all that apply
    whole: bool
    solver_options: SolverOptions
    time_limit: float | None

    def run_at_one(self, n: object) -> _SizeOutcome:
        """Run the trials at this size. With none, the problem brings its own."""
        if n is None:
            problem, proof = self._prove(None)
            return self._run_trials(problem, proof)
        (outcome,) = self.run_at_each([as_whole_number(n, "`n`")])
        return outcome

    def run_at_each(self, sizes: list[int]) -> list[_SizeOutcome]:
        """Run the trials at each size. A size at which there is no proof gives failed rows."""
        if not sizes:
            raise InputError("`n` is an empty list: give at least one number of agents")
        outcomes = []
        for n in sizes:
            try:
                problem, proof = self._prove(n)
            except PoaError as error:
                if n == min(sizes) and n <= limits.VALUES:  # then the input is at fault, and not its size
                    raise
                outcomes.append(self._failed_trials(n, error))
            else:
                outcomes.append(self._run_trials(problem, proof))
        return outcomes

    def _prove(self, n: int | None) -> tuple[Problem, Solution]:
        """Return the problem and its proof. This also compiles the kernels that the trials will use."""
        program = self._program("full")
        assert program.native is not None
        make_sized_problem = partial(self.problem_factory, n=n, bases_only=program.designs)
        problem = program.validated_problem(make_sized_problem())
        make_exact_problem = partial(make_sized_problem, exact=True)
        proof = solve_certified(program.native, problem, make_exact_problem)
        return problem, proof

    def _run_trials(self, problem: Problem, proof: Solution) -> _SizeOutcome:
        """Run each solver in each of its forms on one problem."""
        # The full form decides for all, or one form would generate its rows while another is solved whole.
        lazy = not self.whole and is_large(self._program("full"), problem)
        suitable_forms = [
            form for form in forms_of(self.program_name) if self._program(form).accepts(problem)
        ]
        trials = []
        for settings, program in self._solvers_and_forms(suitable_forms):
            warm_up(program, problem, settings.solver)
            trials.append(run_trial(program, problem.in_floats(), proof, settings, lazy=lazy))

        poa = float(proof.certificate.poa)
        if math.isinf(poa):
            return _SizeOutcome(problem.n, None, trials)
        return _SizeOutcome(problem.n, poa, trials)

    def _failed_trials(self, n: int, error: PoaError) -> _SizeOutcome:
        """Return the rows for a size at which nothing could run."""
        trials = [
            Trial(n=n, solver=settings.solver, form=program.form, message=str(error))
            for settings, program in self._solvers_and_forms(["full"])
        ]
        return _SizeOutcome(n, None, trials)

    def _solvers_and_forms(self, suitable_forms: list[str]) -> list[tuple[SolverSettings, LinearProgram]]:
        """Return each solver with each form that it is to run."""
        if self.solvers:
            solvers = self.solvers
        else:
            solvers = [*installed_solvers(), "native"]

        pairs = []
        for solver in solvers:
            if self.forms:
                forms = self.forms
            else:
                forms = suitable_forms
            if solver == "native" and not self.solvers:  # it does the same work in every form
                forms = [form for form in forms if form == "full"]
            pairs += [(self._settings(solver), self._program(form)) for form in forms]
        return pairs

    def _settings(self, solver: str) -> SolverSettings:
        """Return the settings of one solver. The options are for all but the native one, which has none."""
        if SolverSettings(solver).is_native:
            return SolverSettings(solver, None, self.time_limit)
        return SolverSettings(solver, self.solver_options, self.time_limit)

    def _program(self, form: str) -> LinearProgram:
        return linear_program(ProgramKey(self.program_name, form))


def _notes(trials: list[Trial], *, whole: bool) -> tuple[str, ...]:
    """Return the account of how the solvers and forms were treated."""
    notes = [
        "value is the PoA that the solver reported, and error is its distance from the proved PoA.",
        "model_rows counts the constraints without row generation, and rows counts those in the last solve.",
        'method is "generated" with row generation, and "whole" without it. solves counts the calls of the '
        "solver.",
        "scaled says whether the variables and rows were rescaled for numerical stability. message reports "
        "a failure, a retry, or a form that misses the best PoA.",
    ]
    if whole:
        notes.append("each solver ran without row generation.")
    else:
        notes.append(
            f"if the full form has more than {WHOLE_UP_TO:,} rows, every form that supports row generation "
            "uses it, with no warm start. Otherwise none does."
        )
    if any(trial.scaled for trial in trials):
        notes.append(
            "a scaled model takes its scaling factors from the native solver's solution. "
            "After a retry, the seconds cover both attempts."
        )
    if any(SolverSettings(trial.solver).is_auto for trial in trials):
        notes.append("auto means highs here, with no warm start from the native solver.")
    notes.append(
        "the seconds are for one run, after a warm-up on a tiny problem. They include the search for "
        "violated rows, but not the check of the solution."
    )
    return tuple(notes)
