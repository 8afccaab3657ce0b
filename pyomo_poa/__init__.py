"""Compute, optimise and prove the price of anarchy with Pyomo.

The public names are those of __init__.pyi. Each is imported on first use, so importing the package is quick.
"""

import lazy_loader

from pyomo_poa.solving.registration import register_with_pyomo as _register_with_pyomo

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_register_with_pyomo()
