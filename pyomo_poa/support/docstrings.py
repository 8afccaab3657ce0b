"""The parameters that several public functions share, each described once for `help()`."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_FORMS = "values for j = 1..n, a function of j, a Series, a DataFrame, a file, a Problem or a Result"
SHARED_PARAMETERS = {
    "welfare": "The basis w, where w(j) is the welfare of a resource of value 1 that j agents use. "
    f'Give a named family such as "vehicle-target:0.8", {_FORMS}. '
    "For several bases, give a list of these.",
    "mechanism": "The mechanism f, where f(j) is the utility of each of j agents on a resource of value 1. "
    'Give "equal-share", "marginal-contribution", "optimal" (the best PoA), "gairing", or f in any form '
    "that a basis can take. The default is the mechanism stored with the basis or the game.",
    "cost": 'The cost c(j) of a resource that j agents use. Give a named family such as "power:2", '
    f"{_FORMS}. For several costs, give a list of these.",
    "latency": 'The delay t(j) on a resource that j agents use: "polynomial:D", "bpr:TIME,CAPACITY", '
    f'"bpr:K", "coefficients:A,B,...", {_FORMS}. "bpr" is the Bureau of Public Roads function, and '
    '"bpr:K" gives one latency for each capacity 1..K.',
    "toll": 'The toll for each agent on a resource: "none", "marginal-cost", "optimal" (the best PoA), or '
    "values in any form that a latency can take. The default is the tolls stored with the latencies or the "
    "game, if there are any.",
    "w": "The basis, in any form that `evaluate` takes.",
    "f": "The mechanism, in any form that `evaluate` takes.",
    "n": "The number of agents. It is needed for a named family or a function, but not for a list of values.",
    "exact": "Compute in exact fractions. A short decimal is read as typed, so 0.8 is 4/5.",
    "epsilon": "Use epsilon-equilibria: an agent stays unless a move improves its utility or its cost by "
    "more than a factor of 1 + epsilon.",
    "concept": 'The outcome that the guarantee is for: "equilibrium", or "one-round" for one round of best '
    "responses from the empty allocation.",
    "constraints": "A function that adds constraints to the Pyomo instance, or returns them. The result is "
    "then the solver's mechanism, with its proved PoA. In the instance, each basis is divided by its w(1). "
    "The program fixes the scale of f, so that m.f[1] is at least 1 for welfare, and at most 1 for costs. "
    "A constraint such as j * m.f[j] <= m.w[j] is applied at that scale, and can exclude a better mechanism "
    "that would meet it once rescaled. So meet a budget by rescaling the designed f, and state any other "
    "constraint relative to m.f[1]. A function that changes nothing is refused.",
    "min_poa": "In a design for one round, the lowest PoA at equilibrium that is allowed.",
    "solver": 'The solver: "auto", "native" (built in), "highs", "glpk", "cbc", "scip", "gurobi", or any '
    "other that Pyomo supports.",
    "solver_options": "A mapping of options for the solver, under the solver's own names.",
    "time_limit": "The time limit in seconds.",
    "game": "A Game, as from `read_game` or `coverage_game`.",
    "values": "A mapping or a Series from each resource to its value.",
    "loads": "A mapping or a Series from each resource to the number of other agents on it. A resource that "
    "is left out has none.",
    "mechanisms": "The mechanisms to compare: one, a list, or a mapping from your own labels to mechanisms.",
    "seed": "The seed of the random numbers. The same seed gives the same result.",
    "instances": "The number of random games.",
    "optimum_sample": "Under best response, also solve this many of the games to optimality.",
    "workers": "The number of local processes. By default, one for each core.",
    "scheduler": "The address of a Dask scheduler to run on, in place of local processes.",
    "executor": "Any `concurrent.futures.Executor` to run on, in place of local processes.",
    "checkpoint": "A folder in which finished work is saved. Repeat the call to resume from it.",
    "progress": "Show progress on standard error, if that is a terminal.",
    "path": "The path of the file.",
    "encoding": 'The encoding of a file that is not Unicode, such as "cp1251".',
    "ax": "The matplotlib axes to draw on and return. By default, new axes are made.",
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
