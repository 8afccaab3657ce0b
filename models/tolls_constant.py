"""The constant tolls with the least PoA.

pyomo solve --solver=highs models/tolls_constant.py data/latencies.dat
"""

from typing import Any

import pyomo_poa as poa

model = poa.abstract_model("constant-tolls", layout="latencies")


def pyomo_postprocess(options: Any, instance: Any, results: Any) -> None:
    print(poa.answer(instance, results))
