"""Concrete games: their definition, their compiled form, and the searches in them. No Pyomo."""
