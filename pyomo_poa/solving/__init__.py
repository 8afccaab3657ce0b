"""The solver table, row generation, export and the Pyomo plugin."""
