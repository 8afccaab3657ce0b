"""Solving any Pyomo instance, and checking the answer outside the solver."""

from __future__ import annotations

from dataclasses import replace

from pyomo.core.base.block import BlockData

from pyomo_poa.allocations import mips
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.formulations.origin import Model, game_origin, origin_of
from pyomo_poa.formulations.program_types import AllocationProgram
from pyomo_poa.guarantees.result import Result
from pyomo_poa.instances.answer import answer
from pyomo_poa.instances.judging import allocation_program_of, judge
from pyomo_poa.instances.validation import require_solvable
from pyomo_poa.solving.changes import Changes, changes_from_original
from pyomo_poa.solving.native_solution import solve_natively
from pyomo_poa.solving.row_generation import solve_rows
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.suffixes import clear_old_results, imported_suffixes, warn_of_unfilled
from pyomo_poa.support.docstrings import documented


@documented
def solve(
    instance: BlockData,
    *,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Result | Optimum | SolverRun:
    """Solve any Pyomo instance, load its variables, and check them outside the solver.

    Our linear programs give a Result, and our MIPs an Optimum. An altered design gives the solver's
    mechanism with its proved PoA. Anything else gives a SolverRun, whose constraints were rechecked.
    A component that a solver would leave out, such as a Disjunction, is refused until it is transformed.

    Parameters
    ----------
    instance
        An instance from `build_model` or `create_instance`, or any Pyomo model of your own.

    Examples
    --------
    >>> poa.solve(poa.build_model("evaluate", [1, 1], "equal-share"))
    <Result: poa=0.666666666667, n=2, form='full', solver='highs'>
    """
    require_solvable(instance)
    settings = SolverSettings(solver=solver, options=solver_options, time_limit=time_limit)
    if settings.is_native:
        results = solve_natively(instance)
        return replace(answer(instance, results), solver="native")

    session = Session(settings)
    changes = Changes()
    if origin_of(instance) is not None:
        changes = changes_from_original(instance)

    program = allocation_program_of(instance, changes)
    if program is None:
        run = solve_rows(session, instance)
    elif changes.added:
        run = mips.solve_instance(session, instance)
    else:
        return _solve_unaltered_mip(session, program, instance)
    return judge(instance, run, changes)


def _solve_unaltered_mip(session: Session, program: AllocationProgram, instance: Model) -> Optimum:
    """Solve the instance's game on a model that is scaled for it, and load that allocation."""
    compiled_game = game_origin(instance).compiled_game
    optimum = mips.solve_game(program, compiled_game, session)
    program.load_choice(instance, compiled_game.game.choice(optimum.allocation))

    suffixes = imported_suffixes(instance)
    clear_old_results(suffixes)
    warn_of_unfilled(suffixes, optimum.solver, is_mip=True)
    return optimum
