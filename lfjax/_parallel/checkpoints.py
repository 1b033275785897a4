"""A folder that holds the finished parts of one long run.

    checkpoint.json    {"format": "lfjax-checkpoint", "version": 1, "run": {setting: digest, ...}}
    part-000000.npz    one part's arrays, and under "_run" the digest of the run and the part's number

Every file appears whole or not at all, and none is ever a pickle.
"""

import json
import os
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.files import atomic_path
from lfjax._parallel.fingerprints import fingerprint

FORMAT, VERSION = "lfjax-checkpoint", 1
MANIFEST = "checkpoint.json"

Arrays = dict[str, np.ndarray]


class Checkpoint:
    """Opens the folder of the run that `identity` describes, or starts one. Refuses any other run's."""

    def __init__(self, folder: str | os.PathLike[str], identity: Mapping[str, Any]) -> None:
        if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
            raise InputError(f"checkpoint is {folder!r}; expected the path of a folder.")
        self.folder = Path(folder)
        run = {name: fingerprint(value) for name, value in identity.items()}
        self._digest = fingerprint(run)
        if (self.folder / MANIFEST).exists():
            self._compare(run)
        else:
            self._start(run)

    def has(self, number: int) -> bool:
        """Whether a part has a file."""
        return self._path(number).exists()

    def load(self, number: int) -> Arrays | None:
        """A finished part, or None if it is missing, damaged or another run's."""
        try:
            with open(self._path(number), "rb") as file, np.lib.npyio.NpzFile(file) as stored:
                arrays = dict(stored)
        except (FileNotFoundError, ValueError, EOFError, NotImplementedError, zipfile.BadZipFile):
            return None
        return arrays if str(arrays.pop("_run", "")) == self._stamp(number) else None

    def save(self, number: int, arrays: Arrays) -> None:
        """Store a finished part."""
        with atomic_path(self._path(number)) as scratch, zipfile.ZipFile(scratch, "w") as archive:
            for name, array in {**arrays, "_run": self._stamp(number)}.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as file:
                    np.lib.format.write_array(file, np.asarray(array), allow_pickle=False)

    def _path(self, number: int) -> Path:
        return self.folder / f"part-{number:06d}.npz"

    def _stamp(self, number: int) -> str:
        return f"{self._digest}/{number}"

    def _start(self, run: dict[str, str]) -> None:
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError(f"The checkpoint {self.folder} is a file; expected a new or empty folder.")
        self.folder.mkdir(parents=True, exist_ok=True)
        if any(not path.name.startswith(".") for path in self.folder.iterdir()):
            raise InputError(
                f"{self.folder} has files but no {MANIFEST}; expected a checkpoint, or a new or empty folder."
            )
        with atomic_path(self.folder / MANIFEST) as scratch:
            scratch.write_text(
                json.dumps({"format": FORMAT, "version": VERSION, "run": run}, indent=2) + "\n"
            )

    def _compare(self, run: dict[str, str]) -> None:
        path = self.folder / MANIFEST
        try:
            manifest = json.loads(path.read_bytes())
            known, version = manifest["format"] == FORMAT, manifest["version"]
            stored = dict(manifest["run"]) if version == VERSION else {}
        except (ValueError, KeyError, TypeError):
            known = False
        if not known:
            raise InputError(f"{path} is damaged or is not lfjax's. Choose a new folder for the checkpoint.")
        if version != VERSION:
            raise InputError(
                f"{path} has format version {version!r}; expected {VERSION}. "
                "Resume with the lfjax that wrote it, or choose a new folder."
            )
        if changed := sorted(name for name in {*run, *stored} if run.get(name) != stored.get(name)):
            raise InputError(
                f"The checkpoint {self.folder} belongs to a run that differs from this one in: "
                f"{', '.join(changed)}. Resume with the same data and settings, or choose a new folder."
            )
