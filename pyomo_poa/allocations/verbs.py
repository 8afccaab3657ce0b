"""Each verb has a module of its own now."""

from pyomo_poa.allocations.equilibria import equilibria as equilibria  # MOVED
from pyomo_poa.allocations.equilibrium import equilibrium as equilibrium  # MOVED
from pyomo_poa.allocations.optimum import optimum as optimum  # MOVED
