"""The one place where whatever a user gives becomes a validated Problem."""
