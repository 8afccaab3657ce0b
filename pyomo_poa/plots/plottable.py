"""Which function plots which result, so that one that is given another's result can say so."""

from pyomo_poa.allocations.compare_game import GameComparison
from pyomo_poa.errors import InputError
from pyomo_poa.guarantees.comparison import Comparison
from pyomo_poa.guarantees.result import Result
from pyomo_poa.studies.result import Study
from pyomo_poa.support.report import Report

_SOURCES_BY_FUNCTION = {
    "plot_mechanism": "`evaluate`, `design` or their counterparts for tolls",
    "plot_comparison": "`compare` or `compare_game`",
    "plot_trade_off": "`trade_off`",
    "plot_sweep": "`sweep`",
    "plot_study": "a study",
}
_SWEEP_COLUMNS = {"n", "mechanism", "poa"}


def require_plottable(result: object, function: str) -> None:
    """Raise an InputError unless the function of this name plots such a result."""
    right_function = _function_for(result)
    if right_function == function:
        return
    expected = f"`{function}` expects the result of {_SOURCES_BY_FUNCTION[function]}"
    if right_function is None:
        raise InputError(f"{expected}, and this {type(result).__name__} is not one")
    raise InputError(f"{expected}; for this {type(result).__name__}, use `{right_function}`")


def _function_for(result: object) -> str | None:
    if isinstance(result, Result):
        return "plot_mechanism"
    if isinstance(result, Comparison | GameComparison):
        return "plot_comparison"
    if isinstance(result, Study):
        return "plot_study"
    if isinstance(result, Report) and result.rows and "one_round" in result.rows[0]:
        return "plot_trade_off"
    if set(getattr(result, "columns", ())) >= _SWEEP_COLUMNS:
        return "plot_sweep"
    return None
