"""From the texts on the command line to what the library takes."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.support import limits
from pyomo_poa.support.messages import located

_MOST_POINTS = 100_000


def each(texts: Sequence[str], symbol: str, encoding: str | None) -> Any:
    """A repeated option, of which each is a name, values or a file. None if it was not given."""
    from pyomo_poa.problems.parsed_input import parse_inputs

    return parse_inputs(texts, symbol, encoding) if texts else None


def problem(path: str | None, specs: Sequence[str], encoding: str | None) -> Any:
    """PROBLEM: a file, or --welfare."""
    from pyomo_poa.problems.parsed_input import ParsedInput, read_file

    if (path is None) == (not specs):
        raise InputError("give either a problem file or --welfare SPEC -n N")
    return each(specs, "w", encoding) if path is None else ParsedInput((read_file(path, "w", encoding),))


def any_problem(
    path: str | None, welfare: Sequence[str], latency: Sequence[str], n: int | None, encoding: str | None,
    mechanism: Sequence[str] = (), toll: Sequence[str] = (),
) -> tuple[Any, Any]:  # fmt: skip
    """A welfare problem and its mechanism, or a congestion game and its toll."""
    if latency and (path is not None or welfare):
        raise InputError("give only one of a problem file, --welfare and --latency")
    from pyomo_poa.problems.making import basis_symbol_of

    stated = each(latency, "t", encoding) if latency else problem(path, welfare, encoding)
    congested = basis_symbol_of(stated.parts[0]) == "t"
    if latency and not congested:
        raise InputError("--latency takes latencies (the column t), not a welfare or cost basis")
    if mechanism if congested else toll:
        raise InputError("--mechanism goes with a welfare basis, and --toll with latencies")
    return stated, each(toll, "toll", encoding) if congested else each(mechanism, "f", encoding)


def game_tolls(texts: Sequence[str], game: Any, encoding: str | None) -> Any:
    """One file may give the tolls by resource."""
    from pyomo_poa.games.game_problem import tolls_by_resource

    tolls = tolls_by_resource(texts[0], game, encoding) if len(texts) == 1 else None
    return each(texts, "toll", encoding) if tolls is None else dict(zip(game.resources, tolls, strict=True))


def mechanisms(given: Sequence[str]) -> dict[str, Any]:
    """The `mechanisms` argument, if any were given. Values and files go by the text that was typed."""
    from pyomo_poa.problems.mechanism_labels import label_mechanisms

    return (
        {"mechanisms": {label: m for text in given for label, m in label_mechanisms(text).items()}}
        if given
        else {}
    )


def numbers(given: Sequence[str], what: str) -> list[Any]:
    """Lists such as 1,2,5 and ranges such as 0:1:0.05, which include their end."""
    from pyomo_poa.theory.numbers import parse_number

    found: list[Any] = []
    with located(what):
        for item in (item for text in given for item in text.split(",")):
            parts = [parse_number(part) for part in item.split(":")]
            if len(parts) == 1:
                found += parts
                continue
            start, stop, step, *rest = (*parts, Decimal(1))
            if (
                len(rest) > 1
                or not all(isinstance(part, Decimal) for part in parts)
                or step <= 0
                or stop < start
            ):
                raise InputError(f"expected START:STOP or START:STOP:STEP in rising decimals, not {item!r}")
            count = int((stop - start) / step) + 1  # type: ignore[operator]
            limits.require(count, _MOST_POINTS, "the number of points")
            found += [start + at * step for at in range(count)]  # type: ignore[operator]
    return found
