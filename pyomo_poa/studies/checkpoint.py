"""A folder of finished chunks, tied to the parameters of one study."""

import json
import math
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.json_documents import parse_json
from pyomo_poa.formats.text import read_text
from pyomo_poa.support.files import PathLike, replacing
from pyomo_poa.support.messages import located
from pyomo_poa.theory.number_types import Array

_MANIFEST = "study.json"
_CHUNK_FILES = "chunk-*.npy"
_SCRATCH_FILES = ".*.tmp"  # which a run leaves behind if it is killed while it saves
_GAMES = "games and bases"
_OLD_HASHES = ("first game", "first games and bases")  # of raw floats, so they differ between processors
_TOLERANCE = 1e-11  # relative; processors differ by far less


class Checkpoint:
    """A folder whose manifest holds a study's parameters, and a summary of its games.

    The manifest of an earlier release has no such summary. Then `knows_games` is false, and the caller must
    find out from the chunks whether they are of its games.
    """

    def __init__(self, folder: PathLike, parameters: dict[str, Any], games: list[Any]) -> None:
        self.folder = Path(folder)
        self.knows_games = True
        manifest = {"format_version": 1, **parameters, _GAMES: games}
        self._manifest = json.loads(json.dumps(manifest))  # as it would read back, with lists for tuples
        if (self.folder / _MANIFEST).exists():
            self._compare_manifest()
            return
        if self.folder.is_file() or any(self.folder.glob(_CHUNK_FILES)):
            raise InputError(
                f"{folder} is not an empty folder or a checkpoint with a {_MANIFEST}; use another folder"
            )
        self.folder.mkdir(parents=True, exist_ok=True)
        self.write_manifest()

    def _compare_manifest(self) -> None:
        """Refuse a folder that holds another run."""
        path = self.folder / _MANIFEST
        with located(path):
            stored = parse_json(read_text(path), number=json.loads)
        another_study_error = InputError(f"{self.folder} holds a run of another study; use another folder")
        if not isinstance(stored, dict):
            raise another_study_error
        for key, value in self._manifest.items():
            if key != _GAMES and not _agree(stored.get(key), value):
                raise InputError(
                    f"{self.folder} holds a run with other parameters ({key} was {stored.get(key)}, and is "
                    f"now {value}); repeat that run, or use another folder"
                )
        foreign_keys = stored.keys() - {*self._manifest, *_OLD_HASHES}
        if foreign_keys:
            raise another_study_error
        self.knows_games = _GAMES in stored
        if self.knows_games and not _agree(stored[_GAMES], self._manifest[_GAMES]):
            raise self.other_games_error()

    def other_games_error(self) -> InputError:
        """Return the error for a folder whose chunks are of other games."""
        return InputError(
            f"{self.folder} holds a run with other parameters: its games or bases differ, or a mechanism "
            "does; repeat that run, or use another folder"
        )

    def write_manifest(self) -> None:
        """Record that the folder is for this study's parameters and games."""
        with replacing(self.folder / _MANIFEST) as scratch:
            scratch.write_text(json.dumps(self._manifest, indent=2) + "\n", encoding="utf-8")
        self.knows_games = True

    def load(self, name: str) -> Array | None:
        """Return a finished chunk, or None for one that is missing or damaged, and must be run again."""
        try:
            return np.load(self._path_of_chunk(name), allow_pickle=False)
        except (OSError, ValueError, EOFError):
            return None

    def save(self, name: str, result: Array) -> None:
        """Keep a finished chunk. A run that is killed meanwhile leaves no half of one."""
        with replacing(self._path_of_chunk(name)) as scratch, scratch.open("wb") as file:
            np.save(file, result)

    def _path_of_chunk(self, name: str) -> Path:
        return self.folder / f"chunk-{name}.npy"


def _agree(stored: object, current: object) -> bool:
    """Return whether two values from JSON are equal, but for the last digits of their floats."""
    if isinstance(stored, list) and isinstance(current, list):
        return len(stored) == len(current) and all(map(_agree, stored, current))
    if isinstance(stored, float) and isinstance(current, float):
        return math.isclose(stored, current, rel_tol=_TOLERANCE)
    return bool(stored == current)


def discard(folder: PathLike) -> None:
    """Remove a checkpoint's own files, and the folder if nothing else is in it."""
    folder = Path(folder)
    checkpoint_files = [*folder.glob(_CHUNK_FILES), *folder.glob(_SCRATCH_FILES), folder / _MANIFEST]
    for path in checkpoint_files:
        path.unlink(missing_ok=True)
    with suppress(OSError):
        folder.rmdir()
