"""A folder that holds the finished parts of one long run.

    checkpoint.json    {"format": "lfjax-checkpoint", "version": 2, "lfjax": "0.2.0", "run": {name: digest}}
    part-000000.npz    one part's arrays, and under "_run" its stamp: the run, its number and its revision
    superseded-1/      a whole checkpoint whose work an upgrade laid out differently

A checkpoint is known by its work, not by the release that wrote it. Version 1, which lfjax 0.1.0 wrote,
has the release among the digests, and no revision in its stamps.

Every file appears whole or not at all, and none is ever a pickle.
"""

import itertools
import json
import os
import shutil
import zipfile
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lfjax._core.errors import InputError, notify
from lfjax._core.files import atomic_path, check_writable
from lfjax._core.version import __version__
from lfjax._parallel.fingerprints import fingerprint

FORMAT, VERSION = "lfjax-checkpoint", 2
MANIFEST = "checkpoint.json"

Arrays = dict[str, np.ndarray]


class Kind(NamedTuple):
    """What a release may change about one kind of run.

    Attributes:
        revision: raise it when the same work comes to give other results. Older parts are then recomputed.
        chosen: the run's settings that lfjax may choose, and so may choose otherwise after an upgrade.
    """

    revision: int = 1
    chosen: tuple[str, ...] = ()


KINDS = {
    "surface": Kind(1),
    "bootstrap": Kind(2, ("options", "ranges")),
    "batch": Kind(2),
    "sensitivity": Kind(2, ("changes",)),
}


@dataclass(frozen=True)
class Folder:
    """A checkpoint's path, with further settings that lfjax chose for this run, and the user did not."""

    path: str | os.PathLike[str]
    chosen: Collection[str]

    def __fspath__(self) -> str:
        return os.fspath(self.path)


class Checkpoint:
    """Opens the folder of the run that `identity` describes, or starts one. Refuses any other run's.

    Args:
        identity: the data and settings of the run, by name. "kind of run" is a key of `KINDS`.
        revisions: the revision of the method that computes each part.
    """

    def __init__(
        self, folder: str | os.PathLike[str], identity: Mapping[str, Any], revisions: Sequence[int]
    ) -> None:
        if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
            raise InputError(f"checkpoint is {folder!r}; expected the path of a folder.")
        self.folder, self._revisions = Path(folder), revisions
        self._kind = KINDS[identity.get("kind of run", "surface")]
        run = {name: fingerprint(value) for name, value in identity.items()}
        if (self.folder / MANIFEST).exists():
            self._resume(run, {"parts", *self._kind.chosen, *getattr(folder, "chosen", ())})
        else:
            self._make_folder()
            self._start(run)
        self.finished = self._survey()
        if len(self.finished) < len(revisions):
            check_writable(self._path(len(revisions)))

    def load(self, number: int) -> Arrays | None:
        """A finished part, or None if it is missing, damaged, out of date or another run's."""
        arrays = self._read(number)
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
        revision = f"{self._kind.revision}.{self._revisions[number]}"
        return f"{self._digest}/{number}" + f"/{revision}" * (revision != "1.1")

    def _read(self, number: int, *names: str) -> Arrays:
        try:
            with open(self._path(number), "rb") as file, np.lib.npyio.NpzFile(file) as stored:
                return {name: stored[name] for name in names or stored}
        except (FileNotFoundError, KeyError, ValueError, EOFError, NotImplementedError, zipfile.BadZipFile):
            return {}

    def _survey(self) -> set[int]:
        """The parts that need no computing. Says how many others a correction has put out of date."""
        stamps = [str(self._read(number, "_run").get("_run", "")) for number in range(len(self._revisions))]
        finished = {number for number, stamp in enumerate(stamps) if stamp == self._stamp(number)}
        ours = sum(stamp.split("/")[:2] == [self._digest, str(number)] for number, stamp in enumerate(stamps))
        if ours > len(finished):
            notify(
                f"{ours - len(finished):,} of the {ours:,} finished parts in {self.folder} are from a "
                f"release whose results lfjax {__version__} has corrected. They are recomputed.",
                "checkpoint_recomputed",
            )
        return finished

    def _make_folder(self) -> None:
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError(f"The checkpoint {self.folder} is a file; expected a new or empty folder.")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except (PermissionError, NotADirectoryError, FileNotFoundError) as error:
            raise InputError(
                f"The checkpoint {self.folder} cannot be made: {error.strerror}. Choose another folder."
            ) from None
        if any(not path.name.startswith(".") for path in self.folder.iterdir()):
            raise InputError(
                f"{self.folder} has files but no {MANIFEST}; expected a checkpoint, or a new or empty folder."
            )

    def _start(self, run: dict[str, str]) -> None:
        self._digest = fingerprint(run)
        manifest = {"format": FORMAT, "version": VERSION, "lfjax": __version__, "run": run}
        with atomic_path(check_writable(self.folder / MANIFEST)) as scratch:
            scratch.write_text(json.dumps(manifest, indent=2) + "\n")

    def _resume(self, run: dict[str, str], chosen: set[str]) -> None:
        release, stored = self._manifest()
        self._digest = fingerprint(stored)
        changed = {name for name in {*run, *stored} - {"lfjax version"} if run.get(name) != stored.get(name)}
        upgraded, names = release != __version__, ", ".join(sorted(changed))
        if changed and not (upgraded and changed <= chosen):
            reading = f" It is from lfjax {release}, which may have read the files differently."
            raise InputError(
                f"The checkpoint {self.folder} belongs to a run that differs from this one in: {names}."
                f"{reading * (upgraded and 'data' in changed)} "
                "Resume with the same data and settings, or choose a new folder."
            )
        if changed:
            kept = self._set_aside()
            self._start(run)
            notify(
                f"The checkpoint {self.folder} is from lfjax {release}, and under {__version__} this run "
                f"differs from it in: {names}. All parts are recomputed. The old ones are kept in {kept}.",
                "checkpoint_recomputed",
            )

    def _set_aside(self) -> Path:
        names = (self.folder / f"superseded-{number}" for number in itertools.count(1))
        kept = next(path for path in names if not path.exists())
        kept.mkdir()
        shutil.copy(self.folder / MANIFEST, kept)
        for path in list(self.folder.glob("part-*.npz")):
            path.rename(kept / path.name)
        return kept

    def _manifest(self) -> tuple[str, dict[str, str]]:
        """The release that started the checkpoint, and the digests of its run."""
        path = self.folder / MANIFEST
        try:
            manifest = json.loads(path.read_bytes())
            known, version = manifest["format"] == FORMAT, manifest["version"]
            if known and version in (1, VERSION):
                return "0.1.0" if version == 1 else str(manifest["lfjax"]), dict(manifest["run"])
        except (ValueError, KeyError, TypeError):
            known = False
        if not known:
            raise InputError(f"{path} is damaged or is not lfjax's. Choose a new folder for the checkpoint.")
        raise InputError(
            f"{path} has format version {version!r}; expected {VERSION} or less. "
            "Resume with the lfjax that wrote it, or choose a new folder."
        )
