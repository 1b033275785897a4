"""python -m benchmarks.speed [PART ...]: every part by default, as Markdown tables."""

import argparse
import os
import platform

import jax

from benchmarks.speed import fits, scaling, surfaces

PARTS = {
    "surfaces": surfaces.run,
    "fits": fits.run,
    "processes": fits.processes,
    "scaling": scaling.run,
    "memory": scaling.memory,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
chosen = parser.parse_args().parts or list(PARTS)
if unknown := set(chosen) - set(PARTS):
    parser.error(f"no such part: {', '.join(unknown)}")
jax.config.update("jax_enable_compilation_cache", False)
print(f"{platform.machine()}, {os.cpu_count()} cores, JAX {jax.__version__} on {jax.devices()}")
for part in chosen:
    PARTS[part]()
