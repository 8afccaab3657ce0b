"""A folder of finished chunks, tied to the parameters of one study."""

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, located
from pyomo_poa.files import PathLike, replacing
from pyomo_poa.inputs.documents import parse_json
from pyomo_poa.inputs.text import read_text
from pyomo_poa.theory.numbers import Array

_MANIFEST = "study.json"
FIRST_CHUNK = "first games and bases"  # a key of the identity that release 1 did not write


class Checkpoint:
    def __init__(self, folder: PathLike, identity: dict[str, Any]) -> None:
        self._folder, wanted = Path(folder), json.loads(json.dumps({"format_version": 1, **identity}))
        manifest, self.doubtful = self._folder / _MANIFEST, False
        if manifest.exists():
            with located(manifest):
                found = parse_json(read_text(manifest), number=json.loads)
            if isinstance(found, dict) and FIRST_CHUNK in wanted and FIRST_CHUNK not in found:
                self.doubtful, found = True, found | {FIRST_CHUNK: wanted[FIRST_CHUNK]}
            for key in wanted if isinstance(found, dict) else ():
                if found.get(key) != wanted[key]:
                    raise InputError(
                        f"{folder} holds a run with other parameters ({key} was {found.get(key)}, and is now "
                        f"{wanted[key]}); repeat that run, or use another folder"
                    )
            if found != wanted:
                raise InputError(f"{folder} holds a run of another study; use another folder")
            return
        if self._folder.is_file() or any(self._folder.glob("chunk-*.npy")):
            raise InputError(f"{folder} is not an empty folder or a checkpoint with a {_MANIFEST}")
        self._folder.mkdir(parents=True, exist_ok=True)
        with replacing(manifest) as scratch:
            scratch.write_text(json.dumps(wanted, indent=2) + "\n", encoding="utf-8")

    def load(self, name: str) -> Array | None:
        """A finished chunk. One that is missing or damaged is simply run again."""
        try:
            return np.load(self._folder / f"chunk-{name}.npy", allow_pickle=False)
        except (OSError, ValueError, EOFError):
            return None

    def confirm(self, result: Array, work: Callable[[], Array]) -> None:
        """If the folder does not say what its games were, run one of its chunks again."""
        if self.doubtful and not np.allclose(result, work(), rtol=1e-9, atol=0):
            raise InputError(f"{self._folder} holds a run with other games or bases; use another folder")
        self.doubtful = False

    def save(self, name: str, result: Array) -> None:
        with replacing(self._folder / f"chunk-{name}.npy") as scratch, scratch.open("wb") as file:
            np.save(file, result)


def discard(folder: PathLike) -> None:
    """Remove a checkpoint's own files, and the folder if nothing else is in it."""
    for path in [*Path(folder).glob("chunk-*.npy"), *Path(folder).glob(".*.tmp"), Path(folder) / _MANIFEST]:
        path.unlink(missing_ok=True)
    with suppress(OSError):
        Path(folder).rmdir()
