"""The allocation of a game with the greatest welfare.

pyomo solve --solver=highs models/optimum.py data/game.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("optimum")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
