"""The best mechanism among those of Theorem 2.

pyomo solve --solver=highs models/design_reduced.py data/problem.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("design", form="reduced")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
