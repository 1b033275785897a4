"""How long 1,000 draws take through the whole chain, once it is compiled.

    python -m benchmarks.speed.assessment

Each time is of `lfjax.assessment` from start to end, resampling included, and is the median of five. The
loop sends draws through the same steps one at a time, and is scaled up from 50 of them.
"""

import dataclasses
import statistics
import time
import timeit
from functools import partial

import lfjax
from lfjax._numerics.resampling import resample

DRAWS, LOOPED = 1000, 50
TARGET = 1.0  # seconds


def loop(data: lfjax.LengthFrequency, growth: lfjax.Growth, **options: object) -> None:
    for i, counts in enumerate(resample(data, 0, range(LOOPED))):
        curve = dataclasses.replace(growth, k=growth.k * (1 + i / 1000))
        lfjax.assessment(data.replace(counts=counts), curve, draws=0, **options)


def main() -> None:
    data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1)
    errors = {"se": {"linf": 1.0, "k": 0.016}, "statistics": {"linf_k_correlation": -0.9}}
    fit = lfjax.Fit("likelihood", growth, 0.0, True, **errors)
    print(
        f"| Catch curve | First call (s) | {DRAWS:,} draws (s) | Their CPU time (s) | Under {TARGET:g} s | "
        "Loop over batch |"
    )
    print("|---|---|---|---|---|---|")
    for method in ("plain", "seasonal"):
        options = {"catch_curve": method, "lm50": 25, "lm75": 27}
        call = partial(lfjax.assessment, data, fit, draws=DRAWS, **options)
        start = time.perf_counter()
        call()
        first = time.perf_counter() - start
        batch = statistics.median(timeit.repeat(call, number=1, repeat=5))
        cpu = statistics.median(timeit.repeat(call, timer=time.process_time, number=1, repeat=3))
        looped = (
            min(timeit.repeat(partial(loop, data, growth, **options), number=1, repeat=2)) * DRAWS / LOOPED
        )
        print(
            f"| {method} | {first:.1f} | {batch:.2f} | {cpu:.2f} | {'yes' if batch < TARGET else 'NO'} | "
            f"{looped / batch:.0f}x |"
        )
    surface = call().yields.surface
    cells = surface().yields.size
    seconds = statistics.median(timeit.repeat(surface, number=1, repeat=5))
    print(f"\nA yield surface of {cells:,} cells, with a selection curve: {seconds:.3f} s")


if __name__ == "__main__":
    main()
