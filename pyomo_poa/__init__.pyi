# The public names. Each is imported on first use.
from .allocations.check import check as check
from .allocations.compare_game import GameComparison as GameComparison, compare_game as compare_game
from .allocations.decisions import best_response as best_response, utility as utility
from .allocations.equilibria import equilibria as equilibria
from .allocations.equilibrium import equilibrium as equilibrium
from .allocations.optimum import optimum as optimum
from .allocations.results import Check as Check, Equilibrium as Equilibrium, Optimum as Optimum
from .allocations.score import score as score
from .allocations.score_result import Score as Score
from .errors import (
    InputError as InputError,
    InputWarning as InputWarning,
    PoaError as PoaError,
    PrecisionError as PrecisionError,
    SolverError as SolverError,
    VerificationError as VerificationError,
)
from .formats.writing import save as save
from .games.builders.coverage import coverage_game as coverage_game
from .games.builders.game_files import read_game as read_game
from .games.game import Game as Game
from .guarantees.closed_forms import (
    corollary1_equal_share as corollary1_equal_share,
    corollary1_marginal_contribution as corollary1_marginal_contribution,
    corollary2 as corollary2,
    curvature_bound as curvature_bound,
    equal_share as equal_share,
    marginal_contribution as marginal_contribution,
    theorem2 as theorem2,
    theorem3 as theorem3,
    theorem4 as theorem4,
)
from .guarantees.comparison import Comparison as Comparison, compare as compare
from .guarantees.design import design as design, design_costs as design_costs, design_tolls as design_tolls
from .guarantees.evaluate import (
    evaluate as evaluate,
    evaluate_costs as evaluate_costs,
    evaluate_tolls as evaluate_tolls,
)
from .guarantees.result import Result as Result
from .guarantees.solver_comparison import compare_solvers as compare_solvers, list_solvers as list_solvers
from .guarantees.trade_off import trade_off as trade_off
from .guarantees.worst_case import worst_case as worst_case
from .instances.abstract_model import abstract_model as abstract_model
from .instances.answer import answer as answer
from .instances.build_model import build_model as build_model
from .instances.export import Export as Export, GameExport as GameExport, export as export
from .instances.solve import solve as solve
from .plots.result_plots import (
    plot_comparison as plot_comparison,
    plot_mechanism as plot_mechanism,
    plot_sweep as plot_sweep,
    plot_trade_off as plot_trade_off,
)
from .plots.study_plots import plot_study as plot_study
from .problems.making import congestion_problem as congestion_problem
from .problems.readers import (
    read_latencies as read_latencies,
    read_mechanism as read_mechanism,
    read_problem as read_problem,
    read_result as read_result,
    read_tolls as read_tolls,
)
from .reproduction.reproduce import reproduce as reproduce
from .solving.solver_run import SolverRun as SolverRun
from .solving.status import Status as Status
from .studies.caching import caching_study as caching_study
from .studies.caching_game import caching_game as caching_game
from .studies.result import Study as Study
from .studies.simulation import study as study
from .studies.sweeps import sweep as sweep
from .studies.vehicle_target import vehicle_target_study as vehicle_target_study
from .support.report import Report as Report
from .theory.basis_families import (
    coverage as coverage,
    detection as detection,
    power as power,
    vehicle_target as vehicle_target,
)
from .theory.certificate import Certificate as Certificate
from .theory.mechanisms import gairing as gairing
from .theory.problem import Problem as Problem
from .verification.verify import verify as verify

__version__: str
