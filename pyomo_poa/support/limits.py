"""The largest size that each method takes. Past one, we refuse at once. docs/formats.md lists them."""

from pyomo_poa.errors import InputError

VALUES = 10_000_000  # n, times the number of bases
GAME_VALUES = 1_000_000_000  # the same in a game, which holds only the loads within reach: up to VALUES
EXACT_DESIGN = 1_000  # n; the fractions grow with n
EXACT_EVALUATION = 20_000  # n
EXACT_DIGITS = 20_000_000  # in the denominators of all the values, to evaluate
EXACT_DESIGN_DIGITS = 1_000_000  # and in those of one basis, to design
EPSILON_DESIGN_AGENTS = 100_000  # n
EXACT_EPSILON_DESIGN = 200  # n
ONE_ROUND_AGENTS = 200  # n; a round of row generation takes n^3 steps
EXACT_ONE_ROUND = 15  # n
ONE_ROUND_IN_A_GAME = 100  # agents, for the guarantee beside the dynamics
ROW_GENERATION = 20_000  # n, times the number of bases
MODEL_ROWS = 1_000_000  # rows of a Pyomo model that is built whole, as for export
WORST_CASE = 1_000  # n; the game has up to 4 n^2 entries
AGENTS = 1_000_000  # in a concrete game
PROFILES = 1_000_000_000  # to enumerate
EQUILIBRIA = 1_000_000  # to list
PAYOFFS = 10_000_000  # profiles times agents, in a table of payoffs
MIP_VARIABLES = 5_000_000
INSTANCES = 100_000_000  # in a study
FILE_BYTES = 512 * 2**20
NESTING = 32  # of JSON
DIGITS = 100_000  # characters in one number


def require(size: int, limit: int, what: str, instead: str = "") -> None:
    """Raise for a size past its limit. `what` names the size, and `instead` a way that would work."""
    if size <= limit:
        return
    if size < 10**18:
        size_text = f"{size:,}"
    else:  # a number of profiles may have thousands of digits
        size_text = "10^18 or more"
    message = f"{what} is {size_text}, past the limit of {limit:,}"
    if instead:
        message += f"; {instead}"
    raise InputError(message)
