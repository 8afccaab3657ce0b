"""Registers `poa_native`, whichever of Pyomo and this package is imported first. Loads no Pyomo."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_TRIGGER, _PLUGIN = "pyomo.environ", "pyomo_poa.solving.plugin"


class _AfterPyomo:
    """An import finder that adds one step to the loading of `pyomo.environ`, and then removes itself."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name != _TRIGGER:
            return None
        others = (finder for finder in sys.meta_path if finder is not self and hasattr(finder, "find_spec"))
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec is not None and spec.loader is not None:
            load = spec.loader.exec_module

            def load_and_register(module: ModuleType) -> None:
                load(module)
                sys.meta_path[:] = [finder for finder in sys.meta_path if finder is not self]
                importlib.import_module(_PLUGIN)

            spec.loader.exec_module = load_and_register  # type: ignore[method-assign]
        return spec


def register_with_pyomo() -> None:
    if _TRIGGER in sys.modules:
        importlib.import_module(_PLUGIN)
    elif not any(type(finder).__module__ == __name__ for finder in sys.meta_path):
        sys.meta_path.insert(0, _AfterPyomo())
