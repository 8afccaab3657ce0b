"""Registers `poa_native`, whichever of Pyomo and this package is imported first. Loads no Pyomo."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

_PYOMO_MODULE = "pyomo.environ"
_PLUGIN_MODULE = "pyomo_poa.solving.plugin"  # importing it registers the solver


def register_with_pyomo() -> None:
    """Register the solver now if Pyomo is loaded, and otherwise as soon as it is."""
    if _PYOMO_MODULE in sys.modules:
        importlib.import_module(_PLUGIN_MODULE)
        return
    # Finders are compared by their module, since a reload of this one makes a new class.
    is_waiting = any(type(finder).__module__ == __name__ for finder in sys.meta_path)
    if not is_waiting:
        sys.meta_path.insert(0, _RegisteringFinder())


class _RegisteringFinder:
    """An import finder that adds one step to the loading of `pyomo.environ`, and then removes itself."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != _PYOMO_MODULE:
            return None
        spec = self._ask_other_finders(name, path, target)
        if spec is None or spec.loader is None:
            return spec
        load = spec.loader.exec_module

        def load_and_register(module: ModuleType) -> None:
            load(module)
            sys.meta_path[:] = [finder for finder in sys.meta_path if finder is not self]
            importlib.import_module(_PLUGIN_MODULE)

        spec.loader.exec_module = load_and_register  # type: ignore[method-assign]
        return spec

    def _ask_other_finders(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None
    ) -> ModuleSpec | None:
        """Return the spec that Python would find without us."""
        for finder in sys.meta_path:
            if finder is self or not hasattr(finder, "find_spec"):
                continue
            spec = finder.find_spec(name, path, target)
            if spec is not None:
                return spec
        return None
