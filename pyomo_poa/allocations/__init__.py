"""Allocations in one game: its optimum, its equilibria, and how they compare."""
