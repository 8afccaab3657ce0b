"""The exact checkers behind `verify`. They share no code with the solvers."""
