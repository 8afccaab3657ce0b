"""The folder models/ as `pyomo_poa.models`. A wheel has it beside this file, a checkout one level up."""

from pathlib import Path

_HERE = Path(__file__).parent
__path__ = [str((_HERE if (_HERE / "models").is_dir() else _HERE.parent) / "models")]
