"""Moved to values_by_load.py, and to one module for each format."""

from pyomo_poa.problems.from_dat import dat_values as dat_values  # MOVED
from pyomo_poa.problems.from_file import detect_format as detect_format  # MOVED
from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL as KEYS  # MOVED
from pyomo_poa.problems.values_by_load import LoadTables as LoadTables  # MOVED
