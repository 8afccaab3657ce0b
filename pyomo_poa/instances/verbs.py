"""Moved: each verb has a module of its own."""

from pyomo_poa.instances.abstract_model import abstract_model as abstract_model  # MOVED
from pyomo_poa.instances.answer import answer as answer  # MOVED
from pyomo_poa.instances.build_model import build_model as build_model  # MOVED
from pyomo_poa.instances.solve import solve as solve  # MOVED
