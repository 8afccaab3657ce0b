"""The solvers' names as they are written in a sentence. Arguments and saved files keep the lower case."""

_PROPER_NAMES = {
    "highs": "HiGHS",
    "glpk": "GLPK",
    "cbc": "CBC",
    "scip": "SCIP",
    "gurobi": "Gurobi",
    "native": "the native solver",
}


def proper_name(solver: str | None) -> str:
    """Return a solver's name for a sentence. That of a solver which we do not know stays as it was given."""
    if solver is None or solver == "unknown":
        return "the solver"
    return _PROPER_NAMES.get(solver, solver)
