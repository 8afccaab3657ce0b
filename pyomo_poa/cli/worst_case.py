"""The command worst-case."""

import click

from pyomo_poa.cli import inputs, options
from pyomo_poa.cli.concept_choice import concepts_with_programs
from pyomo_poa.cli.options import SolverOptionValue, Texts, examples
from pyomo_poa.cli.output import emit_game


@click.command(
    "worst-case",
    epilog=examples(
        "worst-case --welfare coverage -n 5 --mechanism es -o worst.json",
        "worst-case --latency polynomial:1 -n 4 --toll none -o roads.json",
    ),
)
@options.any_problem
@options.payoff
@options.behaviour(concepts_with_programs("evaluate"))
@options.solver
@options.game_output
def worst_case(
    path: str | None,
    welfare: Texts,
    latency: Texts,
    n: int | None,
    encoding: str | None,
    mechanism: Texts,
    toll: Texts,
    epsilon: str,
    concept: str,
    solver: str,
    solver_options: dict[str, SolverOptionValue],
    time_limit: float | None,
    output: str | None,
    as_json: bool,
) -> None:
    """Build a game whose worst equilibrium attains the PoA.

    The game shows that the price of anarchy (PoA) of the mechanism or toll is tight. Give the basis with
    --welfare or --latency, or in PROBLEM, a JSON, CSV or .dat file. Without -o, the game is printed as JSON.
    """
    from pyomo_poa.guarantees.worst_case import worst_case_with_result
    from pyomo_poa.solving.settings import SolverSettings
    from pyomo_poa.theory.behaviour import Behaviour

    behaviour = Behaviour.of(concept, epsilon)
    bases, payoff = inputs.read_any_problem(
        path=path, welfare=welfare, latency=latency, mechanism=mechanism, toll=toll, encoding=encoding
    )
    settings = SolverSettings(solver, solver_options, time_limit)
    game, result = worst_case_with_result(bases, payoff, n, settings, behaviour)

    outcome = behaviour.concept.outcome
    if game.game_class.has_latencies:
        remark = f"; its worst {outcome} costs {result.poa:.10g} times the optimum"
    else:
        remark = f"; its worst {outcome} has {result.poa:.10g} of the optimal welfare"
    emit_game(game, as_json=as_json, output=output, remark=remark)
