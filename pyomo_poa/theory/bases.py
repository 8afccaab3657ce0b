"""Moved to basis_families.py, size_limits.py and specs.py."""

from pyomo_poa.theory.basis_families import power as power  # MOVED
from pyomo_poa.theory.basis_families import vehicle_target as vehicle_target  # MOVED
from pyomo_poa.theory.basis_families import detection as detection  # MOVED
from pyomo_poa.theory.basis_families import coverage as coverage  # MOVED
from pyomo_poa.theory.basis_families import polynomial as polynomial  # MOVED
from pyomo_poa.theory.basis_families import coefficients as coefficients  # MOVED
from pyomo_poa.theory.basis_families import bpr as bpr  # MOVED
from pyomo_poa.theory.size_limits import require_size as require_size  # MOVED
from pyomo_poa.theory.size_limits import digits_of as digits_of  # MOVED
from pyomo_poa.theory.size_limits import require_digits as require_digits  # MOVED
from pyomo_poa.theory.specs import Families as Families  # MOVED
from pyomo_poa.theory.specs import WELFARE as WELFARE  # MOVED
from pyomo_poa.theory.specs import LATENCY as LATENCY  # MOVED
from pyomo_poa.theory.specs import is_values as is_values  # MOVED
from pyomo_poa.theory.specs import normalise_name as normalise_name  # MOVED
from pyomo_poa.theory.specs import from_spec as from_spec  # MOVED
