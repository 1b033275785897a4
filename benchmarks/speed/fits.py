"""A warm seasonal fit beside TropFishR's genetic algorithm, and the command as a whole process."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import jax

import lfjax
from benchmarks.speed import peers
from benchmarks.speed.common import DATA, check, duration, ratio, show, timed


def run() -> None:
    """Print both fits of each table, within the same ranges and with window 5."""
    header = ["Table", "lfjax", "`ELEFAN_GA`", "Ratio", "lfjax's score", "Its score"]
    show("Seasonal ELEFAN fits", header, _fits())


def _fits() -> Iterator[list[str]]:
    varied = {"cv_linf": 0.06, "cv_k": 0.08, "c": 0.5, "wp": 0.2, "sample_size": 400, "span": 0}
    tables = {
        "`simulated`": (DATA, (35, 70), (1 / 6, 1.5)),
        "`octopus`": (lfjax.example("octopus"), (150, 300), (0.2, 2)),
        "simulated, K 0.2": (
            lfjax.simulate.stock(seed=1, linf=110, k=0.2, **varied).data,
            (80, 150),
            (0.1, 0.6),
        ),
        "simulated, K 1.6": (lfjax.simulate.stock(seed=2, linf=18, k=1.6, **varied).data, (13, 25), (0.5, 4)),
    }
    for name, (data, linf, k) in tables.items():
        own = timed(lambda d=data, linf=linf, k=k: lfjax.fit(d, seasonal=True, linf=linf, k=k), 5)
        cells = ["", "", f"{own.result.score:.3f}", ""]
        if peers.version("TropFishR"):
            (peer,) = peers.elefan_ga([data], linf, k)
            with jax.enable_x64(True):
                score = float(lfjax.elefan.score(lfjax.elefan.prepare(data), peer.growth))
            check(own.result.score >= score, f"the fit of {name} is below ELEFAN_GA's")
            cells = [duration(peer.seconds), ratio(peer.seconds / own.seconds), cells[2], f"{score:.3f}"]
        yield [name, duration(own.seconds), *cells]


def processes() -> None:
    """Print the time of whole processes: the first run with an empty cache, and later ones."""
    fit = ["-m", "lfjax", "fit", "--example", "simulated"]
    commands = {
        'python -c "import jax"': ["-c", "import jax"],
        "lfjax --help": ["-m", "lfjax", "--help"],
        "lfjax fit --example simulated": fit,
        "lfjax fit --example simulated --seasonal": [*fit, "--seasonal"],
    }

    def row(name: str) -> list[str]:
        with tempfile.TemporaryDirectory() as cache:
            settings = {**os.environ, "LFJAX_CACHE": cache}
            settings.pop("JAX_COMPILATION_CACHE_DIR", None)
            command = [sys.executable, *commands[name]]
            found = timed(lambda: subprocess.run(command, env=settings, capture_output=True, check=True), 5)
        return [f"`{name}`", duration(found.seconds + found.compiling), duration(found.seconds)]

    show("Whole processes", ["Command", "First run", "Later runs"], map(row, commands))
