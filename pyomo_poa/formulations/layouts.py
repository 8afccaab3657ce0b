"""The three ways in which a model file lays out the data of a problem."""

from typing import NamedTuple

from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.problem import Problem


class Layout(NamedTuple):
    """Which Params hold a problem, and how they are indexed."""

    name: str  # as in `layout=`
    description: str  # as in a sentence
    has_basis_index: bool  # whether an index starts with the basis k, as in w[k, j] and row[k, a, x, b]
    has_latencies: bool  # whether the Params are t and toll, in place of w and f


ONE_BASIS = Layout("basis", "one basis", has_basis_index=False, has_latencies=False)
SEVERAL_BASES = Layout("bases", "several bases", has_basis_index=True, has_latencies=False)
LATENCIES = Layout("latencies", "latencies", has_basis_index=True, has_latencies=True)

LAYOUTS = {layout.name: layout for layout in (ONE_BASIS, SEVERAL_BASES, LATENCIES)}


def find_layout(name: str) -> Layout:
    """Return the layout that a user or a model file named."""
    if name not in LAYOUTS:
        raise unknown_name_error("layout", name, LAYOUTS)
    return LAYOUTS[name]


def layout_of(problem: Problem) -> Layout:
    """Return the simplest layout that holds a problem as it was stated."""
    if problem.game_class.has_latencies:
        return LATENCIES
    if problem.bases == 1:
        return ONE_BASIS
    return SEVERAL_BASES
