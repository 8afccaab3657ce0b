"""The Pyomo AbstractModels, one a file."""
