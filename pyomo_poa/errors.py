"""Everything the package raises or warns.

A message names an argument or a function in backticks, as Python has it: `exact=True`. The command line
turns these into its flags and commands.
"""


class PoaError(Exception):
    """The base class of every error that pyomo_poa raises."""


class InputError(PoaError, ValueError):
    """Bad input. The message names the cause and the place."""


class SolverError(PoaError):
    """A solver is missing, failed, or gave an answer that did not pass the check."""


class VerificationError(PoaError):
    """A saved result does not prove what it states."""


class PrecisionError(PoaError):
    """Floating point is not accurate enough for this problem, and it is too large for exact fractions."""


class InputWarning(UserWarning):
    """An input was accepted, but under an assumption or with a risk that you should check."""
