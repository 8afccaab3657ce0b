"""The table of programs: one record for each. No other code looks at a program's name. Imports no Pyomo."""

from pyomo_poa.formulations import correlation_data, equilibrium_data, optimum_data
from pyomo_poa.formulations.design_variables import (
    ConstantTollVariables,
    DesignVariables,
    ReducedDesignVariables,
)
from pyomo_poa.formulations.one_round_variables import OneRoundDesignVariables, OneRoundEvaluationVariables
from pyomo_poa.formulations.program_types import AllocationProgram, GameProgram, LinearProgram, Program
from pyomo_poa.formulations.row_sets import ReducedTriples, ResourceTypes, Triples
from pyomo_poa.formulations.variables import EvaluationVariables, PrimalVariables
from pyomo_poa.native.methods import CONSTANT_TOLLS, DESIGN, EPSILON_DESIGN, EVALUATION, ONE_ROUND_EVALUATION
from pyomo_poa.support import limits
from pyomo_poa.theory import conditions

_EQUILIBRIUM_INSTEAD = "`evaluate` and `design` give the PoA at equilibrium for a larger n"

# Other modules use these five directly. They find the rest by name, through program_lookup.py.
EVALUATE = LinearProgram(
    name="evaluate",
    files={"basis": "evaluate", "bases": "evaluate_bases", "latencies": "tolls_evaluate"},
    rows=Triples(),
    variables=EvaluationVariables(),
    native=EVALUATION,
)
PRIMAL = LinearProgram(
    name="evaluate",
    form="primal",
    alias="primal",
    files={"basis": "primal", "bases": "primal_bases", "latencies": "tolls_primal"},
    variables=PrimalVariables(),
    native=EVALUATION,
    max_size_for_highs=40,
)
CORRELATED = GameProgram(
    name="coarse-correlated",
    files={"basis": "coarse_correlated"},
    needs_mechanism=True,
    model_data=correlation_data.model_data,
    size=correlation_data.model_size,
    max_model_size=limits.MODEL_ROWS,
    advice_past_limit='use `check` with `concept="equilibrium"`, for the worst pure equilibrium',
)
OPTIMUM = AllocationProgram(
    name="optimum",
    files={"basis": "optimum"},
    advice_past_limit='use `optimum` with `solver="native"`, which needs no MIP',
    direction=1,
    needs_mechanism=False,
    model_data=optimum_data.model_data,
    size=optimum_data.model_size,
    read_choice=optimum_data.read_choice,
    load_choice=optimum_data.load_choice,
)
WORST_EQUILIBRIUM = AllocationProgram(
    name="worst-equilibrium",
    files={"basis": "worst_equilibrium"},
    caveat=(
        "this MIP also allows allocations that are almost equilibria, so its optimum can be worse than "
        "every equilibrium. The command game check excludes those."
    ),
    advice_past_limit='use `check` with `time_limit` and `solver="auto"`, which can do without this MIP',
    direction=-1,
    needs_mechanism=True,
    model_data=equilibrium_data.model_data,
    size=equilibrium_data.model_size,
    read_choice=equilibrium_data.read_choice,
    load_choice=equilibrium_data.load_choice,
)

PROGRAMS: list[Program] = [
    EVALUATE,
    LinearProgram(
        name="evaluate",
        form="reduced",
        files={"basis": "evaluate_reduced"},
        check_problem=conditions.require_reduced_form,
        size=lambda n: n * (n + 1) // 2,
        rows=ReducedTriples(),
        native=EVALUATION,
    ),
    LinearProgram(
        name="design",
        files={"basis": "design", "bases": "design_bases", "latencies": "tolls_design"},
        designs=True,
        rows=Triples(),
        variables=DesignVariables(),
        native=DESIGN,
    ),
    LinearProgram(
        name="design",
        form="reduced",
        files={"basis": "design_reduced"},
        caveat="the reduced form allows fewer mechanisms, so 1 / mu can fall short of the best PoA.",
        designs=True,
        check_problem=conditions.require_reduced_form,
        size=lambda n: n * (n + 1) // 2,
        rows=ReducedTriples(),
        variables=ReducedDesignVariables(),
        native=DESIGN,
        restriction=conditions.require_reduced_form,
    ),
    LinearProgram(
        name="design",
        form="covering",
        files={"basis": "design_covering"},
        designs=True,
        check_problem=conditions.require_covering_form,
        size=lambda n: 3 * n,
        variables=ReducedDesignVariables(),
        native=DESIGN,
    ),
    PRIMAL,
    LinearProgram(
        name="constant-tolls",
        files={"latencies": "tolls_constant"},
        designs=True,
        rows=Triples(),
        variables=ConstantTollVariables(),
        native=CONSTANT_TOLLS,
    ),
    LinearProgram(
        name="epsilon-evaluate",
        files={"bases": "epsilon_evaluate"},
        rows=Triples(),
        variables=EvaluationVariables(),
        native=EVALUATION,
    ),
    LinearProgram(
        name="epsilon-design",
        files={"bases": "epsilon_design"},
        designs=True,
        rows=Triples(),
        variables=DesignVariables(),
        native=EPSILON_DESIGN,
        max_agents=limits.EPSILON_DESIGN_AGENTS,
        advice_past_max_agents="design without `epsilon`, and then evaluate the result with `epsilon`",
    ),
    LinearProgram(
        name="epsilon-constant-tolls",
        files={"latencies": "epsilon_tolls_constant"},
        designs=True,
        rows=Triples(),
        variables=ConstantTollVariables(),
        native=CONSTANT_TOLLS,
    ),
    LinearProgram(
        name="one-round-evaluate",
        files={"basis": "one_round_evaluate"},
        size=lambda n: 4**n,
        rows=ResourceTypes(),
        variables=OneRoundEvaluationVariables(),
        native=ONE_ROUND_EVALUATION,
        max_size_for_highs=20,
        max_agents=limits.ONE_ROUND_AGENTS,
        advice_past_max_agents=_EQUILIBRIUM_INSTEAD,
    ),
    LinearProgram(
        name="one-round-design",
        files={"basis": "one_round_design"},
        caveat="this program is simplified, so 1 / mu is a lower bound on the guarantee of its mechanism.",
        designs=True,
        size=lambda n: 3 * n * n,
        variables=OneRoundDesignVariables(),
        simplified=True,
        max_agents=limits.ONE_ROUND_AGENTS,
        advice_past_max_agents=_EQUILIBRIUM_INSTEAD,
    ),
    CORRELATED,
    OPTIMUM,
    WORST_EQUILIBRIUM,
]
