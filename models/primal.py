"""The worst game for a mechanism.

pyomo solve --solver=highs models/primal.py data/problem.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("primal")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
