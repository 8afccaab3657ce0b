"""The mechanism with the best PoA.

pyomo solve --solver=highs models/design.py data/problem.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("design")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
