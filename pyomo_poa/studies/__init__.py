"""Sweeps, simulations, their runner, plots and the published numbers."""
