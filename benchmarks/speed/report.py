"""python -m benchmarks.speed.report: how long `lfjax report` keeps a user waiting, beside `lfjax fit`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.speed.common import Timed, check, duration, ratio, show, timed


def process(*arguments: str) -> Timed:
    """Time a whole command: once with an empty cache, and then three times more."""
    with tempfile.TemporaryDirectory() as cache:
        settings = {**os.environ, "LFJAX_CACHE": cache}
        settings.pop("JAX_COMPILATION_CACHE_DIR", None)
        command = [sys.executable, "-m", "lfjax", *arguments, "--example", "simulated"]
        return timed(lambda: subprocess.run(command, env=settings, capture_output=True, check=True), 3)


def main() -> None:
    """Print the first and later times of each command, and the size of the page."""
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html")
        fit, report = process("fit"), process("report", "--out", str(page))
        size = page.stat().st_size
    check(size < 3e6, "the report is over 3 MB")
    times = {
        name: (one.seconds + one.compiling, one.seconds) for name, one in (("fit", fit), ("report", report))
    }
    rows = [[f"`lfjax {name}`", *map(duration, pair)] for name, pair in times.items()]
    rows.append(["Their ratio", *(ratio(b / a) for a, b in zip(*times.values(), strict=True))])
    show(f"The report, of {size / 1e6:.1f} MB", ["Command", "First run", "Later runs"], rows)


if __name__ == "__main__":
    main()
