"""Parameters of which `make test` runs the first few, and `make test-long` the rest."""

import pytest

from helpers.environment import SOLVERS


def seed_blocks(total, size, quick=1):
    """Parametrize `seeds` with blocks of seeds. All but the first `quick` blocks are long."""
    blocks = []
    for position, start in enumerate(range(0, total, size)):
        seeds = range(start, min(start + size, total))
        blocks.append(pytest.param(seeds, id=str(start), marks=_marks(is_quick=position < quick)))
    return pytest.mark.parametrize("seeds", blocks)


def long_except(quick, values):
    """Return the values as parameters, of which all but the `quick` ones are long."""
    return [pytest.param(value, marks=_marks(is_quick=value in quick)) for value in values]


def _marks(*, is_quick):
    if is_quick:
        return []
    return [pytest.mark.long]


every_solver = pytest.mark.parametrize("solver", long_except(["highs"], SOLVERS), indirect=True)
