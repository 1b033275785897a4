"""python -m benchmarks.speed.targets [PART ...]: this version's speed beside release 0.1.0, as Markdown.

All the parts take about four minutes on two idle cores. The release comes from this checkout's history.
"""

import argparse
import importlib
import io
import json
import os
import pkgutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.speed import targets
from benchmarks.speed.common import duration, show

RELEASE = "b1095d3"
ROOT = Path(__file__).parents[3]
MODULES = [
    importlib.import_module(f"{targets.__name__}.{found.name}")
    for found in pkgutil.iter_modules(targets.__path__)
    if not found.name.startswith("_")
]
PARTS = {name: module for module in MODULES for name in module.PARTS}


def measure(part: str, source: Path) -> dict[str, float]:
    """One part's rows, with the lfjax that is in `source` and no cache of compiled code."""
    settings = {name: value for name, value in os.environ.items() if "COMPILATION_CACHE" not in name}
    settings |= {"PYTHONPATH": os.pathsep.join(map(str, (source, ROOT))), "LFJAX_CACHE": ""}
    script = f"import json, {PARTS[part].__name__} as module; print(json.dumps(module.PARTS[{part!r}]()))"
    done = subprocess.run([sys.executable, "-c", script], cwd=source, env=settings, stdout=subprocess.PIPE)
    if done.returncode:
        raise SystemExit(f"The part {part} failed with the lfjax in {source}.")
    return json.loads(done.stdout.splitlines()[-1])


def rows(parts: list[str], released: Path) -> Iterator[list[str]]:
    """A row for each time, and then for each comparison within this version."""
    for part in parts:
        module, old, new = PARTS[part], measure(part, released), measure(part, ROOT)
        for label, time in new.items():
            if label not in old:
                yield [label, "", duration(time), "", ""]
                continue
            gain, least = old[label] / time, module.TARGETS.get(label)
            verdict = "" if least is None else f"at least {least:g}: {'met' if gain >= least else 'MISSED'}"
            yield [label, duration(old[label]), duration(time), f"{gain:.3g}", verdict]
        for label, (other, most) in getattr(module, "WITHIN", {}).items():
            if label in new:
                share = new[label] / new[other]
                verdict = f"at most {most:g}: {'met' if share <= most else 'MISSED'}"
                yield [f"{label}, over: {other}", "", "", f"{share:.3g}", verdict]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    archive = subprocess.run(["git", "archive", RELEASE, "lfjax"], cwd=ROOT, stdout=subprocess.PIPE)
    if archive.returncode:
        raise SystemExit(f"Release 0.1.0 is commit {RELEASE}. Run this in a clone with its whole history.")
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
        show("Beside 0.1.0", ["Work", "0.1.0", "Now", "Ratio", "Target"], rows(parts, Path(folder)))


if __name__ == "__main__":
    main()
