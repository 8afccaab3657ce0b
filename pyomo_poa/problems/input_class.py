"""Which class of games an input is for: welfare, costs or congestion."""

from pyomo_poa.errors import InputError
from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL, LoadTables
from pyomo_poa.support.messages import place_prefix
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, COST_GAMES, WELFARE_GAMES, GameClass


def game_class_of(part: LoadTables) -> GameClass:
    """Return the class that the symbols of an input speak for."""
    symbols = part.values.keys()
    # A saved toll result holds the cost and the mechanism too. With no toll, f does not go with latencies.
    has_mechanism_without_toll = "f" in symbols and "toll" not in symbols
    if "t" in symbols and "w" not in symbols and not has_mechanism_without_toll:
        return CONGESTION_GAMES
    for game_class in (WELFARE_GAMES, COST_GAMES):
        if symbols - {game_class.payoff_symbol} == {game_class.basis_symbol}:
            return game_class

    keys = "none of these"
    if symbols:
        keys = ", ".join(KEY_BY_SYMBOL[symbol] for symbol in symbols)
    raise InputError(
        f"{place_prefix(part.source)}expected welfare or cost with any mechanism, "
        f"or latency with any tolls; found {keys}"
    )


def basis_symbol_of(part: LoadTables) -> str:
    """Return w, c or t: the symbol of the basis that an input states."""
    return game_class_of(part).basis_symbol


def require_game_class(part: LoadTables, expected_class: GameClass) -> None:
    """Raise unless the input is for this class of games."""
    actual_class = game_class_of(part)
    if actual_class is expected_class:
        return
    if expected_class.has_latencies:
        message = "expected latencies (the column t), not a welfare or cost basis"
    else:
        message = f"expected a {expected_class.basis_key} problem, not a {actual_class.basis_key} one"
    if expected_class is WELFARE_GAMES:
        message += "; use `evaluate_tolls` or `design_tolls` for latencies, "
        message += "and in Python, `evaluate_costs` or `design_costs` for costs"
    raise InputError(place_prefix(part.source) + message)
