"""The best mechanism for covering.

pyomo solve --solver=highs models/design_covering.py data/covering.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("design", form="covering")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
