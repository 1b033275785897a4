"""The time of a warm likelihood fit, all starts included, beside one TropFishR `ELEFAN_GA` fit.

    python -m benchmarks.speed.likelihood [--repeats 5] [--no-peer]

The table is the shipped simulated one, of 12 samples by 51 classes, and both fits are seasonal.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import lfjax
from benchmarks.speed import peers
from lfjax import likelihood
from lfjax._cli.output import print_table
from lfjax._workflows.bootstrap.replicates import fit_replicates

_REPLICATES = 16


def seconds(work: Callable[[], Any], repeats: int) -> float:
    """The median time of `work`."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--no-peer", action="store_true", help="leave out TropFishR")
    args = parser.parse_args()
    data = lfjax.example("simulated")
    times = {"first fit": seconds(lambda: likelihood.fit(data, seasonal=True), 1)}
    times["warm fit"] = seconds(lambda: likelihood.fit(data, seasonal=True), args.repeats)
    lfjax.estimate(data)
    times["warm estimate"] = seconds(lambda: lfjax.estimate(data), args.repeats)

    fit, rng = likelihood.fit(data, seasonal=True), np.random.default_rng(0)
    shares = data.counts / data.totals[:, None]
    counts = rng.multinomial(data.totals.astype(int), shares, size=(_REPLICATES, len(shares)))
    times["profile intervals of Linf, K and Z"] = seconds(
        lambda: likelihood.intervals(data, fit), args.repeats
    )
    times["a bootstrap replicate"] = (
        seconds(lambda: fit_replicates(data, counts, fit), args.repeats) / _REPLICATES
    )
    if not args.no_peer and (version := peers.version("TropFishR")):
        (peer,) = peers.elefan_ga([data], (40, 70), (0.1, 2))
        times[f"TropFishR {version} ELEFAN_GA"] = peer.seconds
    rows = [[name, f"{value:.3g}", f"{value / times['warm fit']:.3g}"] for name, value in times.items()]
    print_table(["", "seconds", "warm fits"], rows)


if __name__ == "__main__":
    main()
