"""Concrete games, best response and enumeration. No Pyomo."""
