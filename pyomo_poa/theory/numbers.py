"""Moved to number_types.py and user_numbers.py."""

from pyomo_poa.theory.number_types import Array as Array  # MOVED
from pyomo_poa.theory.number_types import Number as Number  # MOVED
from pyomo_poa.theory.number_types import to_float as to_float  # MOVED
from pyomo_poa.theory.number_types import as_floats as as_floats  # MOVED
from pyomo_poa.theory.number_types import as_fractions as as_fractions  # MOVED
from pyomo_poa.theory.number_types import all_loads as all_loads  # MOVED
from pyomo_poa.theory.number_types import is_exact as is_exact  # MOVED
from pyomo_poa.theory.number_types import fraction_text as fraction_text  # MOVED
from pyomo_poa.theory.user_numbers import Real as Real  # MOVED
from pyomo_poa.theory.user_numbers import is_number as is_number  # MOVED
from pyomo_poa.theory.user_numbers import parse_number as parse_number  # MOVED
from pyomo_poa.theory.user_numbers import as_number as as_number  # MOVED
from pyomo_poa.theory.user_numbers import as_whole_number as as_whole_number  # MOVED
from pyomo_poa.theory.user_numbers import as_non_negative as as_non_negative  # MOVED
from pyomo_poa.theory.user_numbers import looks_typed as looks_typed  # MOVED
from pyomo_poa.theory.user_numbers import to_fraction as to_fraction  # MOVED
from pyomo_poa.theory.user_numbers import as_vector as as_vector  # MOVED
