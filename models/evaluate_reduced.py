"""The PoA of a mechanism, under the conditions of Theorem 2.

pyomo solve --solver=highs models/evaluate_reduced.py data/problem.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("evaluate", form="reduced")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
