"""The folder models/ as `pyomo_poa.models`. A wheel has it beside this file, a checkout one level up."""

from pathlib import Path

_PACKAGE = Path(__file__).parent

# With a `__path__`, Python takes this module for a package, and looks there for its modules.
if (_PACKAGE / "models").is_dir():
    __path__ = [str(_PACKAGE / "models")]
else:
    __path__ = [str(_PACKAGE.parent / "models")]
