"""Speed beside release 0.1.0. Every part runs in a fresh process under each version, so it uses public names.

A module here has `PARTS`, functions that return seconds by the label of a row; `TARGETS`, the least speed-up
for a row; and, if it likes, `WITHIN`, the most that one of this version's rows may take over another.
"""

import time
from collections.abc import Callable
from typing import Any

import lfjax

RELEASED = not hasattr(lfjax, "use_cache")


def seconds(work: Callable[[], Any], repeats: int = 1) -> float:
    """The shortest wall time of `work`, which must return with its results on the host."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
