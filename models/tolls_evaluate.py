"""The PoA of a congestion game under given tolls.

pyomo solve --solver=highs models/tolls_evaluate.py data/latencies.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("evaluate", layout="latencies")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
