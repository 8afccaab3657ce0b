"""Bases, mechanisms, closed forms, the recurrence and certificates. No Pyomo."""
