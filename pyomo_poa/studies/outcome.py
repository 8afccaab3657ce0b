"""A Study is now in result.py."""

from pyomo_poa.studies.result import Study as Study  # MOVED
from pyomo_poa.studies.result import instance_number as instance_number  # MOVED
