"""Split into optimum_search.py, worst_equilibrium.py and timed_mips.py."""

from pyomo_poa.allocations.timed_mips import _IN_PROCESS_UP_TO as _IN_PROCESS_UP_TO  # MOVED
from pyomo_poa.allocations.timed_mips import solve_mip as solve_mip  # MOVED
