"""The verbs now have a module each."""

from pyomo_poa.guarantees.design import design as design  # MOVED
from pyomo_poa.guarantees.design import design_costs as design_costs  # MOVED
from pyomo_poa.guarantees.design import design_tolls as design_tolls  # MOVED
from pyomo_poa.guarantees.evaluate import evaluate as evaluate  # MOVED
from pyomo_poa.guarantees.evaluate import evaluate_costs as evaluate_costs  # MOVED
from pyomo_poa.guarantees.evaluate import evaluate_tolls as evaluate_tolls  # MOVED
