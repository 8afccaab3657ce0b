"""Judging a solver's answer to a program for the PoA. No PoA is reported that we have not proved."""

import math
from dataclasses import dataclass, replace
from functools import partial

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.origin import Model, ProgramKey, linear_origin
from pyomo_poa.formulations.program_lookup import linear_program
from pyomo_poa.formulations.program_types import LinearProgram
from pyomo_poa.guarantees.design_scale import infeasible_at_scale_error, note_on_scale
from pyomo_poa.guarantees.result import Result, proved_result
from pyomo_poa.native.methods import EVALUATION, solve_certified
from pyomo_poa.solving.changes import Changes
from pyomo_poa.solving.gap import with_gap_stated
from pyomo_poa.solving.judging import (
    AGREEMENT,
    failed_check_error,
    feasible_run,
    judge_with,
    require_optimal,
    unproved_objective_note,
)
from pyomo_poa.solving.objective import sense_of
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.status import Status
from pyomo_poa.solving.values import violation
from pyomo_poa.support.solver_names import proper_name
from pyomo_poa.theory.behaviour import ORDINARY
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem, vector_if_single

_INFEASIBLE = (Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED)


@dataclass(frozen=True, kw_only=True)
class _SolvedInstance:
    """An instance that holds a solver's values, what it was built from, and how a user changed it."""

    instance: Model
    program: LinearProgram
    problem: Problem
    changes: Changes

    @property
    def is_changed(self) -> bool:
        """Whether the user added to the program or edited it."""
        return self.changes.first is not None

    @property
    def is_edited(self) -> bool:
        """Whether the user edited our rows or objective, so that mu no longer stands for 1 / PoA."""
        return self.changes.edited is not None

    @property
    def may_depend_on_scale(self) -> bool:
        """Whether the user narrowed the program in a way that another multiple of f could escape."""
        return self.changes.may_depend_on_scale and not self.is_edited


def judge_linear_program(
    instance: Model, run: SolverRun, changes: Changes, proof: Solution | None = None
) -> Result | SolverRun:
    """Return the checked answer of a program for the PoA. `proof` is its native solution, if at hand."""
    origin = linear_origin(instance)
    solved = _SolvedInstance(
        instance=instance,
        program=linear_program(origin.program_key),
        problem=origin.problem,
        changes=changes,
    )
    return judge_with(partial(_judge, solved, proof), instance, run, changes)


def _judge(solved: _SolvedInstance, proof: Solution | None, run: SolverRun) -> Result | SolverRun:
    """Apply the check that suits the program and the user's changes."""
    program = solved.program
    if not _has_provable_poa(solved):
        return feasible_run(solved.instance, run, solved.changes)

    if run.status in _INFEASIBLE and solved.may_depend_on_scale:
        raise infeasible_at_scale_error(solved.problem, run)

    run = with_gap_stated(run, sense_of(solved.instance))
    if program.native is None:
        return _judge_simplified_design(solved, run)

    if proof is None:
        proof = solve_certified(program.native, solved.problem)
    if solved.is_changed or not program.is_solved_by(proof):
        return _judge_restricted_design(solved, run, full_optimum=proof)
    return _judge_against_proof(solved, run, proof)


def _has_provable_poa(solved: _SolvedInstance) -> bool:
    """Return whether the answer stands for a PoA. A changed design still gives a mechanism to evaluate."""
    if solved.program.simplified:
        return True
    if solved.program.native is None:
        return False
    return solved.program.designs or not solved.is_changed


def _judge_against_proof(solved: _SolvedInstance, run: SolverRun, proof: Solution) -> Result:
    """Return the proved answer, provided that the solver reached it too."""
    if proof.certificate.degenerate:
        return proved_result(proof, solved.program.form, run.solver)
    require_optimal(run)
    run = _with_mu_and_mechanism(solved, run)
    if not _agrees(run, proof):
        raise _disagreement_error(run, proof)
    return proved_result(proof, solved.program.form, run.solver, run)


def _judge_restricted_design(solved: _SolvedInstance, run: SolverRun, full_optimum: Solution) -> Result:
    """Return the solver's mechanism with its proved PoA, for a design that is not the full one."""
    run, evaluation = _evaluate_solvers_mechanism(solved, run)
    if not solved.is_changed and not _agrees(run, evaluation):
        raise _disagreement_error(run, evaluation)

    result = Result(
        problem=evaluation.problem,
        certificate=evaluation.certificate,
        form=solved.program.form,
        solver=run.solver,
        run=run,
        full_poa=float(full_optimum.certificate.poa),
    )
    return replace(result, notes=_notes_on_restriction(solved, run, evaluation, result))


def _notes_on_restriction(
    solved: _SolvedInstance, run: SolverRun, evaluation: Solution, result: Result
) -> tuple[str, ...]:
    """Return what is proved of a restricted design, what only the solver reported, and what it costs."""
    scale_may_cost = solved.may_depend_on_scale and result.falls_short
    restriction = _restriction_in_words(solved)
    if scale_may_cost:
        restriction += " at the program's scale of f"
    stopped_early = run.status is Status.FEASIBLE
    mu = _mu_of(run)

    notes = []
    if solved.is_edited:
        objective_note = unproved_objective_note(solved.changes)
        notes.append(
            f"{objective_note} Its solution has mu = {mu:.9g}. The PoA shown is proved for its mechanism."
        )
    elif stopped_early:
        notes.append("the PoA of this mechanism is proved.")
    else:
        notes.append(
            f"the PoA of this mechanism is proved. Under {restriction}, {proper_name(run.solver)} "
            "reported it as optimal; that was not checked independently."
        )

    if stopped_early:
        notes.append(_stopped_early_note(run))
    elif result.falls_short:
        notes.append(
            f"because of {restriction}, this falls short of the best PoA of any mechanism, "
            f"{result.full_poa:.9g}."
        )
    if scale_may_cost:
        notes.append(note_on_scale(solved.problem))

    if not solved.is_edited and not _agrees(run, evaluation):
        notes.append(
            f"the model's objective gives the weaker guarantee 1 / mu = {1 / mu:.9g}, because it fixes the "
            "scale of f. The PoA does not depend on that scale."
        )
    return tuple(notes)


def _restriction_in_words(solved: _SolvedInstance) -> str:
    """Return all that keeps mechanisms out of this design."""
    form = f"the {solved.program.form} form"
    if solved.is_edited:
        return "your changes"
    if not solved.is_changed:
        return form
    if solved.program.restriction is not None:
        return f"{form} and your constraints"
    return "your constraints"


def _judge_simplified_design(solved: _SolvedInstance, run: SolverRun) -> Result:
    """Return the solver's mechanism with its exact guarantee, which the simpler program only bounds."""
    min_poa = solved.problem.behaviour.min_poa
    if run.status in _INFEASIBLE and min_poa > 0 and not solved.is_changed:
        raise InputError(
            f"{proper_name(run.solver)} finds no non-increasing mechanism with a PoA of at least "
            f"{min_poa:.9g}: lower `min_poa`"
        )
    run, evaluation = _evaluate_solvers_mechanism(solved, run)

    at_equilibrium = solve_certified(EVALUATION, replace(evaluation.problem, behaviour=ORDINARY))
    equilibrium_poa = float(at_equilibrium.certificate.poa)
    if equilibrium_poa < min_poa * (1 - AGREEMENT):
        raise failed_check_error(run, f"its mechanism has the PoA {equilibrium_poa:.9g}, below `min_poa`")

    notes = [
        "the guarantee after one round is proved for the designed mechanism. The design optimises a "
        "simplified program, so another mechanism may do better."
    ]
    if solved.may_depend_on_scale:
        notes.append(note_on_scale(solved.problem))
    if solved.is_edited:
        notes.append(unproved_objective_note(solved.changes))
        simple_guarantee = None
    elif run.objective:
        simple_guarantee = 1 / run.objective
    else:
        simple_guarantee = 0.0
    if run.status is Status.FEASIBLE:
        notes.append(_stopped_early_note(run))

    return Result(
        problem=evaluation.problem,
        certificate=evaluation.certificate,
        form="full",
        solver=run.solver,
        run=run,
        notes=tuple(notes),
        equilibrium_poa=equilibrium_poa,
        simple_guarantee=simple_guarantee,
    )


def _evaluate_solvers_mechanism(solved: _SolvedInstance, run: SolverRun) -> tuple[SolverRun, Solution]:
    """Return the run with its mechanism, and the proved guarantee of that mechanism.

    No model of ours can overstate a guarantee. So raise if mu promises more than the mechanism keeps.
    """
    if not solved.is_changed:  # only a user's changes can bring a gap
        require_optimal(run)
    run = _with_mu_and_mechanism(solved, run)
    broken_constraint = violation(solved.instance)
    if broken_constraint is not None:
        raise failed_check_error(run, f"its solution is infeasible at {broken_constraint}")

    evaluating_program = linear_program(ProgramKey("evaluate", concept=solved.program.concept))
    assert evaluating_program.native is not None
    problem_with_mechanism = solved.program.variables.designed_problem(solved.instance)
    evaluation = solve_certified(evaluating_program.native, problem_with_mechanism)

    mu = _mu_of(run)
    overstatement = solved.problem.sense * (float(evaluation.certificate.attained) - mu)
    promises_too_much = evaluation.certificate.degenerate or overstatement > AGREEMENT * mu
    if promises_too_much and not solved.is_edited:
        raise _disagreement_error(run, evaluation)
    return run, evaluation


def _with_mu_and_mechanism(solved: _SolvedInstance, run: SolverRun) -> SolverRun:
    """Return the run with mu as its objective, and with the solver's mechanism. Raise if it has no answer."""
    stopped_with_answer = run.status is Status.FEASIBLE and run.objective is not None
    if not stopped_with_answer:
        require_optimal(run)
    mechanism = None
    if solved.program.designs:
        mechanism = vector_if_single(solved.program.variables.utilities(solved.instance))
    return replace(run, objective=float(solved.instance.mu()), mechanism=mechanism)


def _mu_of(run: SolverRun) -> float:
    if not run.objective:
        return 0.0  # and never -0.0, which a note would print
    return run.objective


def _agrees(run: SolverRun, proof: Solution) -> bool:
    """Return whether the solver's mu is the proved one, within the tolerance."""
    proved_mu = float(proof.certificate.attained)
    if run.objective is None or math.isinf(proved_mu):
        return False
    return abs(run.objective - proved_mu) <= AGREEMENT * proved_mu


def _disagreement_error(run: SolverRun, proof: Solution) -> SolverError:
    if run.objective:
        solvers_poa = f"{1 / run.objective:.9g}"
    else:
        solvers_poa = "no finite value"
    proved_poa = float(proof.certificate.poa)
    return failed_check_error(run, f"it gives {solvers_poa}, but the proved PoA is {proved_poa:.9g}")


def _stopped_early_note(run: SolverRun) -> str:
    solver = proper_name(run.solver)
    return f"a better mechanism may exist under your changes: {solver} ended with the status {run.status}."
