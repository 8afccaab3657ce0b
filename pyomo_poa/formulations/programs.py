"""The programs are in program_types.py, program_table.py and program_lookup.py."""

from pyomo_poa.formulations.program_lookup import allocation_program as allocation_program  # MOVED
from pyomo_poa.formulations.program_lookup import find_program as find_program  # MOVED
from pyomo_poa.formulations.program_lookup import forms_of as forms_of  # MOVED
from pyomo_poa.formulations.program_lookup import game_program as game_program  # MOVED
from pyomo_poa.formulations.program_lookup import linear_program as linear_program  # MOVED
from pyomo_poa.formulations.program_table import CORRELATED as CORRELATED  # MOVED
from pyomo_poa.formulations.program_table import EVALUATE as EVALUATE  # MOVED
from pyomo_poa.formulations.program_table import OPTIMUM as OPTIMUM  # MOVED
from pyomo_poa.formulations.program_table import PRIMAL as PRIMAL  # MOVED
from pyomo_poa.formulations.program_table import PROGRAMS as PROGRAMS  # MOVED
from pyomo_poa.formulations.program_table import WORST_EQUILIBRIUM as WORST_EQUILIBRIUM  # MOVED
from pyomo_poa.formulations.program_types import AllocationProgram as AllocationProgram  # MOVED
from pyomo_poa.formulations.program_types import GameProgram as GameProgram  # MOVED
from pyomo_poa.formulations.program_types import LinearProgram as LinearProgram  # MOVED
from pyomo_poa.formulations.program_types import Program as Program  # MOVED
