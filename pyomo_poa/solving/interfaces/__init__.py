"""How a Pyomo instance reaches a solver, and how its reply comes back."""
