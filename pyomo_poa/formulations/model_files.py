"""Building the instance of a user's own model file, as `pyomo solve FILE.py DATA.dat` does."""

import tempfile
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.common.fileutils import import_file
from pyomo.dataportal.parse_datacmds import parse_data_commands

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.text import read_bytes, read_text
from pyomo_poa.formulations.origin import Model
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.messages import located

_MODULE_NAME = "pyomo_poa_users_model"  # not the file's own, which could hide a module such as `random`
_HOOKS_NOT_RUN = ("pyomo_preprocess", "pyomo_create_model", "pyomo_create_dataportal")
_DATA_STATEMENTS = ("param", "set", "table", "data", "end")


class FilledModel(NamedTuple):
    instance: Model
    rescaled_last: bool  # whether the file's hook is our own `scale_instance`, which does nothing else


def fill_model_file(model_path: PathLike, data_path: PathLike | None, encoding: str | None) -> FilledModel:
    """Run the file, fill its model from the data, and apply its hook `pyomo_modify_instance`."""
    module = _run_file(model_path)
    with located(model_path):
        model = _only_model(module)
        if model.is_constructed() and data_path is not None:
            raise InputError(f"its model is concrete, so {data_path} would not be read: leave that out")

    if model.is_constructed():
        instance = model
    elif data_path is None:
        with _as_input_error(f"{model_path}: cannot build the model with no data file", model_path):
            instance = model.create_instance()
    else:
        data = _read_data(model, data_path, encoding)
        with _as_input_error(f"cannot build {model_path} from {data_path}", model_path):
            instance = model.create_instance(data)

    hook = getattr(module, "pyomo_modify_instance", None)
    if hook is not None:
        with _as_input_error(f"{model_path}: pyomo_modify_instance failed", model_path):
            hook(options=_hook_options(model_path, data_path), model=model, instance=instance)
    hook_is_ours = getattr(hook, "__module__", None) == "pyomo_poa.modelling"
    return FilledModel(instance, rescaled_last=hook_is_ours)


def _run_file(path: PathLike) -> ModuleType:
    """Run a model file, and return it as a module."""
    with located(path):
        if Path(path).suffix != ".py":
            raise InputError("the name of a model file must end in .py")
        read_bytes(path)  # for our own message if it cannot be read
    with _as_input_error(f"{path}: cannot run it", path):
        return import_file(str(path), clear_cache=True, infer_package=False, module_name=_MODULE_NAME)


def _only_model(module: ModuleType) -> Model:
    """Return the one model that a file defines. Raise InputError if it has a hook that we do not run."""
    for hook_name in _HOOKS_NOT_RUN:
        if hasattr(module, hook_name):
            raise InputError(f"the hook {hook_name} is not supported here; `pyomo convert` runs it")
    # One model may have several names.
    names = {id(value): name for name, value in vars(module).items() if isinstance(value, pyo.Model)}
    if not names:
        raise InputError("it defines no Pyomo model: assign one at the top level, as in model = ...")
    if len(names) > 1:
        raise InputError(f"it defines several Pyomo models ({', '.join(names.values())}): keep only one")
    (name,) = names.values()
    return getattr(module, name)


def _read_data(model: Model, path: PathLike, encoding: str | None) -> pyo.DataPortal:
    """Read a .dat file with Pyomo's reader, since the model may have Sets and Params that we do not know."""
    with located(path):
        if Path(path).suffix.lower() != ".dat":
            raise InputError("the data of a model file must be a Pyomo .dat file")
        text = read_text(path, encoding)
    with _as_input_error(f"{path}: cannot read it"), tempfile.TemporaryDirectory() as folder:
        _require_plain_data(text)  # first, as Pyomo counts lines rightly only in its first parse
        decoded_copy = Path(folder, "data.dat")  # Pyomo reads only the locale's encoding, with no mark
        decoded_copy.write_text(text)
        data = pyo.DataPortal(model=model, filename=str(decoded_copy))

    data_by_name = data.data()
    if data_by_name is None:  # the file is empty
        return data
    for name in data_by_name:
        if model.find_component(name) is None:
            message = f"{path}: the model has no component {name}, so its data is not used"
            warnings.warn(message, InputWarning, stacklevel=2)
    return data


def _require_plain_data(text: str) -> None:
    """Refuse the statements that read other files, and those that the instance would never see."""
    statements_by_namespace = parse_data_commands(data=text)
    if statements_by_namespace is None:
        return
    for namespace, statements in statements_by_namespace.items():
        if namespace is not None:
            raise InputError("`namespace` is not supported: state all the data directly in this .dat file")
        for keyword, *_ in statements:
            if keyword not in _DATA_STATEMENTS:
                raise InputError(
                    f"`{keyword}` is not supported: state all the data directly in this .dat file"
                )


def _hook_options(model_path: PathLike, data_path: PathLike | None) -> Any:
    """Return those options of `pyomo solve` that have a meaning here."""
    data_files = []
    if data_path is not None:
        data_files.append(str(data_path))
    return Bunch(model=Bunch(filename=str(model_path)), data=Bunch(files=data_files))


@contextmanager
def _as_input_error(step: str, model_path: PathLike | None = None) -> Iterator[None]:
    """Turn any failure of a user's code or data into an InputError, with the line of the model file."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{step}: {error}") from error
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {' '.join(str(error).split())}"
        line = _last_line_in(model_path, error)
        if line is not None:
            cause = f"line {line}: {cause}"
        raise InputError(f"{step}: {cause}") from error


def _last_line_in(path: PathLike | None, error: BaseException) -> int | None:
    """Return the number of the last line of this file that ran before an error, if any did."""
    if path is None:
        return None
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if Path(frame.filename).resolve() == Path(path).resolve():
            return frame.lineno
    return None
