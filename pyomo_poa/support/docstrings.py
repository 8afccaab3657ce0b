"""The parameters that several public functions share, each described once for `help()`."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_FORMS = "values for j = 1..n, a function of j, a Series, a DataFrame, a file, a Problem or a Result"
SHARED_PARAMETERS = {
    "welfare": f'The basis w: a SPEC such as "vehicle-target:0.8", {_FORMS}. A list of these is several.',
    "mechanism": '"equal-share", "marginal-contribution", "optimal", "gairing", or the utility f in any form '
    "that a basis can take. By default, that which comes with the basis or the game.",
    "cost": f"What a resource costs at each load: a SPEC, {_FORMS}. A list of these is several.",
    "latency": 'The delay t on a resource: "polynomial:D", "bpr:TIME,CAPACITY", "bpr:K", '
    f'"coefficients:A,B,...", {_FORMS}.',
    "toll": '"none", "marginal-cost", "optimal", or the tolls in any form that a latency can take. '
    "By default, those that come with the latencies or the game, or none.",
    "w": "The basis, in any form that `evaluate` takes.",
    "f": "The mechanism, in any form that `evaluate` takes.",
    "n": "The number of agents. Values bring their own; a SPEC or a function needs it.",
    "exact": "Compute in fractions. A short decimal, such as 0.8, is read as it was typed.",
    "epsilon": "Agents settle if no move pays over 1 + epsilon times as much, or costs that much less.",
    "concept": '"equilibrium", or "one-round" for one round of best responses from the empty allocation.',
    "constraints": "A function that adds constraints to the Pyomo instance, or returns them. The result is "
    "then the solver's mechanism, with its proved PoA.",
    "min_poa": "In a design for one round, the least PoA that its equilibria must keep.",
    "solver": '"auto", "native", "highs", "glpk", "cbc", "scip", "gurobi", or any other name in Pyomo.',
    "solver_options": "Passed to the solver, under its own names.",
    "time_limit": "In seconds.",
    "game": "A Game, as from `read_game` or `coverage_game`.",
    "values": "A mapping or a Series from each resource to its value.",
    "loads": "Likewise, the number of other agents on each resource. One that is missing has none.",
    "mechanisms": "Those to compare: one, a list, or a mapping from your labels.",
    "seed": "Of the random numbers. The same seed gives the same result.",
    "instances": "The number of random games.",
    "optimum_sample": "Under best response, also solve this many of the games to optimality.",
    "workers": "The number of local processes. By default, one for each core.",
    "scheduler": "The address of a Dask scheduler, in place of local processes.",
    "executor": "Any `concurrent.futures.Executor`, in place of local processes.",
    "checkpoint": "A folder that keeps finished chunks. The same call resumes from it.",
    "progress": "Show progress on standard error, if that is a terminal.",
    "path": "The file.",
    "encoding": 'The code page of a file that is not Unicode, such as "cp1251".',
    "ax": "The matplotlib axes to draw on, which are returned. By default, new ones.",
}

_PARAMETERS_SECTION = re.compile(r"^Parameters\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", re.MULTILINE | re.DOTALL)
_NAME_AND_DESCRIPTION = re.compile(r"^(\w+)\n((?:    .*\n)+)", re.MULTILINE)
_LINE_WIDTH = 100


def documented(function: Function) -> Function:
    """Complete the docstring's section Parameters with the shared ones, in the order of the signature."""
    if function.__doc__ is None:  # under python -OO
        return function
    docstring = inspect.cleandoc(function.__doc__)
    descriptions = _descriptions_in(docstring)

    entries = ""
    for name in inspect.signature(function).parameters:
        if name in descriptions:
            entries += f"{name}\n{descriptions[name]}"
        else:
            wrapped = textwrap.fill(SHARED_PARAMETERS[name], _LINE_WIDTH)
            entries += f"{name}\n{textwrap.indent(wrapped, '    ')}\n"

    without_parameters = _PARAMETERS_SECTION.sub("", docstring)
    introduction, _, examples = without_parameters.partition("Examples\n")
    function.__doc__ = f"{introduction}Parameters\n----------\n{entries}\nExamples\n{examples}"
    return function


def _descriptions_in(docstring: str) -> dict[str, str]:
    """Return the indented lines that the docstring itself has for each parameter."""
    section = _PARAMETERS_SECTION.search(docstring)
    if section is None:
        return {}
    return dict(_NAME_AND_DESCRIPTION.findall(section[1]))
