"""From the texts on the command line to what the library takes."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.support import limits
from pyomo_poa.support.messages import located

if TYPE_CHECKING:
    from pyomo_poa.games.game import Game

Parsed = Any  # a ParsedInput: the public functions take one, but their annotations do not name it

_MOST_POINTS = 100_000  # of one range


class ProblemInput(NamedTuple):
    bases: Parsed
    payoff: Parsed  # the mechanism or the toll, if one was given


def read_repeated(texts: Sequence[str], symbol: str, encoding: str | None) -> Parsed:
    """Read a repeated option, of which each text is a name, values or a file. It is None if not given.

    Bare numbers stand for the symbol: w, t, f or toll.
    """
    from pyomo_poa.problems.parsed_input import parse_inputs

    if not texts:
        return None
    return parse_inputs(texts, symbol, encoding)


def read_problem(path: str | None, welfare: Sequence[str], encoding: str | None) -> Parsed:
    """Read the file PROBLEM, or --welfare. Exactly one of them must be given."""
    from pyomo_poa.problems.parsed_input import ParsedInput, read_file

    if path is not None and not welfare:
        return ParsedInput((read_file(path, "w", encoding),))
    if path is None and welfare:
        return read_repeated(welfare, "w", encoding)
    raise InputError("give either a problem file or --welfare SPEC -n N")


def read_any_problem(
    *,
    path: str | None,
    welfare: Sequence[str],
    latency: Sequence[str],
    mechanism: Sequence[str],
    toll: Sequence[str],
    encoding: str | None,
) -> ProblemInput:
    """Read a welfare problem and its mechanism, or latencies and their toll."""
    from pyomo_poa.problems.input_class import game_class_of

    if latency and (path is not None or welfare):
        raise InputError("give only one of a problem file, --welfare and --latency")
    if latency:
        bases = read_repeated(latency, "t", encoding)
    else:
        bases = read_problem(path, welfare, encoding)

    game_class = game_class_of(bases.parts[0])
    if game_class.has_latencies:
        payoff = toll
        misplaced_payoff = mechanism
    elif latency:
        raise InputError("--latency takes latencies (the column t), not a welfare or cost basis")
    else:
        payoff = mechanism
        misplaced_payoff = toll
    if misplaced_payoff:
        raise InputError("--mechanism goes with a welfare basis, and --toll with latencies")
    return ProblemInput(bases, read_repeated(payoff, game_class.payoff_symbol, encoding))


def read_game_tolls(texts: Sequence[str], game: Game, encoding: str | None) -> Parsed:
    """Read --toll for a concrete game, where one file may give the tolls by resource."""
    from pyomo_poa.games.game_problem import tolls_by_resource

    if len(texts) == 1:
        tolls = tolls_by_resource(texts[0], game, encoding)
        if tolls is not None:
            return dict(zip(game.resources, tolls, strict=True))
    return read_repeated(texts, "toll", encoding)


def require_matching_payoff(game: Game, *, mechanism: Sequence[str], toll: Sequence[str]) -> None:
    """Refuse --mechanism for a congestion game, and --toll for any other."""
    if game.game_class.has_latencies:
        misplaced_payoff = mechanism
    else:
        misplaced_payoff = toll
    if misplaced_payoff:
        raise InputError("--mechanism goes with a welfare game, and --toll with a congestion game")


def mechanisms_argument(texts: Sequence[str]) -> dict[str, Any]:
    """Return the keyword argument `mechanisms`, or none, so that a function keeps its own default.

    Values and files are labelled by the text that was typed.
    """
    from pyomo_poa.problems.mechanism_labels import label_mechanisms

    if not texts:
        return {}
    mechanisms_by_label = {}
    for text in texts:
        mechanisms_by_label.update(label_mechanisms(text))
    return {"mechanisms": mechanisms_by_label}


def read_numbers(texts: Sequence[str], flag: str) -> list[Any]:
    """Read lists such as 1,2,5 and ranges such as 0:1:0.05, as decimals or fractions."""
    from pyomo_poa.theory.user_numbers import parse_number

    numbers: list[Any] = []
    with located(flag):
        for text in texts:
            for item in text.split(","):
                if ":" in item:
                    numbers.extend(_read_range(item))
                else:
                    numbers.append(parse_number(item))
    return numbers


def _read_range(text: str) -> list[Decimal]:
    """Return the points of START:STOP or START:STOP:STEP. They include STOP, if a step lands on it."""
    from pyomo_poa.theory.user_numbers import parse_number

    parts = [parse_number(part) for part in text.split(":")]
    if len(parts) == 2:
        parts.append(Decimal(1))
    match parts:
        case [Decimal() as start, Decimal() as stop, Decimal() as step] if step > 0 and stop >= start:
            count = int((stop - start) / step) + 1
            limits.require(count, _MOST_POINTS, "the number of points", "use a larger step")
            return [start + index * step for index in range(count)]
    raise InputError(
        f"expected START:STOP or START:STOP:STEP, in decimals with START <= STOP and STEP > 0, not {text!r}"
    )
