"""The best mechanisms for several bases, for welfare or for cost.

pyomo solve --solver=highs models/design_bases.py data/bases.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("design", layout="bases")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
