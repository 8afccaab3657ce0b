"""Moved to changes.py."""

from pyomo_poa.solving.changes import Changes as Changes  # MOVED
from pyomo_poa.solving.changes import changes_between as changes_between  # MOVED
from pyomo_poa.solving.changes import changes_from_original as changes_from_original  # MOVED
from pyomo_poa.solving.changes import contents as contents  # MOVED
