"""The equilibrium of a game with the least welfare.

pyomo solve --solver=highs models/worst_equilibrium.py data/game.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("worst-equilibrium")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
