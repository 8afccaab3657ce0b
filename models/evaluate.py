"""The PoA of a mechanism.

pyomo solve --solver=highs models/evaluate.py data/problem.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("evaluate")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
