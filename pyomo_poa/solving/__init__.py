"""Running a solver on a Pyomo instance, and the checks of its answer that hold for any model."""
