"""Allocations in one game: its optimum, its equilibria, and how they compare.

Each verb has a module: optimum, equilibrium, equilibria, check, score and compare_game.
The others serve them. Throughout, a "welfare" is that of the compiled game, in which a cost is
a negative welfare.
"""
