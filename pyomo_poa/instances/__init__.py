"""Pyomo instances in a user's hands: building, solving and exporting them."""
