"""Seasonal ELEFAN replicates of the `simulated` example, against TropFishR's ELEFAN_GA.

    python -m benchmarks.speed.bootstrap [--replicates 1000] [--peer 10]

ELEFAN_GA fits the first few of the same resampled tables, within the same ranges and with the same
window. Both tools' curves are scored by `lfjax.elefan.score`.
"""

import argparse
import time

import jax
import numpy as np

import lfjax
from benchmarks.speed import peers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replicates", type=int, default=1000)
    parser.add_argument("--peer", type=int, default=10, help="how many of them ELEFAN_GA fits")
    arguments = parser.parse_args()
    data = lfjax.example("simulated")
    start, cpu = time.perf_counter(), time.process_time()
    boot = lfjax.bootstrap(data, "elefan", n=arguments.replicates, seasonal=True)
    seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    ranges, window = boot.fit.ranges, boot.fit.options["window"]
    print(f"{boot!r}\nLinf {ranges['linf']}, K {ranges['k']}, window {window}")
    print(f"lfjax: {seconds:.1f} s ({cpu:.1f} s of CPU), with the first fit and any compilation")
    if peers.version("TropFishR") is None or arguments.peer < 1:
        print("ELEFAN_GA was not run. It needs R with TropFishR and jsonlite.")
        return

    tables = [data.replace(counts=counts) for counts in boot.resampled()[: arguments.peer]]
    fits = peers.elefan_ga(tables, ranges["linf"], ranges["k"], window=window)
    with jax.enable_x64(True):
        theirs = np.array(
            [
                lfjax.elefan.score(lfjax.elefan.prepare(table, window=window), fit.growth)
                for table, fit in zip(tables, fits, strict=True)
            ]
        )
    ours, each = boot.draws["score"][: len(tables)], np.mean([fit.seconds for fit in fits])
    print(f"TropFishR {peers.version('TropFishR')}: {each:.1f} s a fit")
    print(f"{boot.n:,} replicates take the time of {seconds / each:.2f} ELEFAN_GA fits")
    print(
        f"Mean score on {len(tables)} resamples: lfjax {ours.mean():.4f}, ELEFAN_GA {theirs.mean():.4f}; "
        f"lfjax is at least as high on {np.sum(ours >= theirs - 1e-9)}"
    )


if __name__ == "__main__":
    main()
