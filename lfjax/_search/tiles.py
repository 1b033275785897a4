"""Running a method's sweep over many cells, in tiles of one shape, on every device and core.

A *block* is `Method.block` (Linf, K) pairs at every season (C, WP) of a list. A *tile* is the blocks of one
call. A CPU takes a tile's blocks in turn, so that each stays in its cache, and has one tile going for
each core. Any other device takes a much larger tile all at once.
"""

import functools
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from lfjax._jax.kernels import kernel
from lfjax._jax.padding import pad
from lfjax._search.anchors import EveryAnchor
from lfjax._search.method import Method

_CPU_BLOCKS = 32
_OTHER_BLOCKS = 128
_HOST_LANES = 3
_MOST_SEASONS = 256
# XLA's CPU defaults suit large arrays. They split each reduction into windows, which are not vectorised,
# share each small operation between threads, where here every core already has a tile, and remove
# optimization barriers before fusing, which makes ELEFAN's sweep five times slower.
_CPU_OPTIONS = {
    "xla_cpu_prefer_vector_width": 512,
    "xla_cpu_experimental_ynn_fusion_type": "",
    "xla_disable_hlo_passes": "tree_reduction_rewriter,cpu-parallel-task-assigner,cse_barrier_expander",
}


class Sweeper:
    """One method and some of its prepared tables, all of one shape, placed on the devices."""

    def __init__(self, method: Method, tables: Sequence[Any], devices: Sequence[Any] | None = None) -> None:
        self.method = method
        self.sweep = method.sweep or EveryAnchor(method.score)
        self.devices = list(devices or visible_devices())
        self.together = self.devices[0].platform != "cpu"
        self.blocks = _OTHER_BLOCKS if self.together else _CPU_BLOCKS
        self.lanes = 2 * len(self.devices) if self.together else max(_cores(), len(self.devices))
        self.stack = jax.tree.map(lambda *leaves: np.stack(leaves), *tables)
        with jax.enable_x64(True):
            self.placed = [jax.device_put(self.stack, device) for device in self.devices]

    def __call__(
        self,
        table: np.ndarray,
        linf: np.ndarray,
        k: np.ndarray,
        c: np.ndarray,
        wp: np.ndarray,
        advance: Callable[[int], None] | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Scores and anchors `[job, pair, season]`.

        Args:
            table: which table each job scores.
            linf, k: `[job, pair]`.
            c, wp: `[job, season]`.
            advance: told of each tile's number of cells when it is done.
        """
        (jobs, pairs), seasons = linf.shape, c.shape[1]
        block, chunk = (seasons == 1 and self.method.flat_block) or self.method.block, _chunk(seasons)
        each, padded = -(-pairs // block), -(-seasons // chunk) * chunk
        linf, k = (pad(values, jobs, each * block, repeat=True).reshape(-1, block) for values in (linf, k))
        c, wp = (pad(values, jobs, padded, repeat=True) for values in (c, wp))
        job, table = np.repeat(np.arange(jobs), each), table.astype(np.int32)
        calls = self.lanes * -(-len(job) // (self.lanes * self.blocks))
        step = -(-len(job) // calls)
        tiles = [(at, first) for at in range(0, len(job), step) for first in range(0, seasons, chunk)]
        results: dict[int, np.ndarray] = {}

        def run(number: int) -> int:
            at, first = tiles[number]
            count, columns = min(step, len(job) - at), slice(first, first + chunk)
            rows = np.minimum(at + np.arange(self.blocks), at + count - 1)
            cells = (table[job[rows]], linf[rows], k[rows], c[job[rows], columns], wp[job[rows], columns])
            with jax.enable_x64(True):
                stack = self.placed[number % len(self.placed)]
                found = (wide_tile if self.together else cpu_tile)(self.sweep, stack, cells, np.int32(count))
            for which, values in enumerate(map(np.asarray, found)):
                if which not in results:
                    results.setdefault(which, np.empty((len(job), block, seasons), values.dtype))
                results[which][at : at + count, :, columns] = values[:count, :, : seasons - first]
            return count * block * min(chunk, seasons - first)

        for done in self.map(run, [(number,) for number in range(len(tiles))]):
            if advance is not None:
                advance(done)
        score, anchor = (results[which].reshape(jobs, -1, seasons)[:, :pairs] for which in (0, 1))
        return score, anchor

    def cells(
        self,
        linf: np.ndarray,
        k: np.ndarray,
        c: np.ndarray,
        wp: np.ndarray,
        advance: Callable[[int], None] | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Scores and anchors `[pair, season]` of the first table."""
        score, anchor = self(np.zeros(1, int), linf[None], k[None], c[None], wp[None], advance)
        return score[0], anchor[0]

    def each(self, function: Callable[..., Any], table: np.ndarray, *jobs: np.ndarray) -> list[np.ndarray]:
        """`function(prepared, *job)` for each row of `jobs`, with that job's table. It returns two arrays."""
        tile, jobs = wide_tile if self.together else narrow_tile, (table.astype(np.int32), *jobs)

        def run(number: int, rows: np.ndarray) -> list[np.ndarray]:
            cells = tuple(values[np.resize(rows, self.blocks)] for values in jobs)
            with jax.enable_x64(True):
                found = tile(function, self.placed[number % len(self.placed)], cells, np.int32(rows.size))
            return [np.asarray(values)[: rows.size] for values in found]

        calls = min(self.lanes * -(-table.size // (self.lanes * self.blocks)), table.size)
        found = self.map(run, list(enumerate(np.array_split(np.arange(table.size), calls))))
        return [np.concatenate(values) for values in zip(*found, strict=True)]

    def map(self, work: Callable[..., Any], tasks: Sequence[tuple]) -> Iterator[Any]:
        """`work(*task)` for each task, in order, with all the lanes busy."""
        return _threads(self.lanes, os.getpid()).map(lambda task: work(*task), tasks)


def on_host_cores(work: Callable[[slice], Any], count: int, most: int) -> list[Any]:
    """`work(share)` for equal shares of `count` things, at most `most` in each, on a few threads.

    This is for NumPy, which holds the interpreter's lock between operations, so more would not help.
    """
    lanes = min(_cores(), _HOST_LANES)
    size = -(-count // (lanes * -(-count // (lanes * most))))
    shares = [slice(at, at + size) for at in range(0, count, size)]
    if lanes == 1 or threading.current_thread().name.startswith("lfjax-"):
        return list(map(work, shares))
    device = jax.default_device.value  # a caller's choice holds for one thread only

    def run(share: slice) -> Any:
        with jax.default_device(device):
            return work(share)

    return list(_threads(lanes, os.getpid(), "host").map(run, shares))


def visible_devices() -> list[Any]:
    """All of this process's devices, unless the caller has chosen one with `jax.default_device`."""
    chosen = jax.default_device.value
    if chosen is None or isinstance(chosen, str):
        return list(jax.local_devices(backend=chosen))
    return [chosen]


def _block(sweep: Callable[..., Any], stack: Any, table: jax.Array, *cells: jax.Array) -> Any:
    return sweep(jax.tree.map(lambda leaf: leaf[0 if len(leaf) == 1 else table], stack), *cells)


def _all_at_once(sweep: Callable[..., Any], stack: Any, cells: tuple[jax.Array, ...], _: jax.Array) -> Any:
    return jax.vmap(functools.partial(_block, sweep, stack))(*cells)


def _in_turn(sweep: Callable[..., Any], stack: Any, cells: tuple[jax.Array, ...], count: jax.Array) -> Any:
    block = jax.jit(functools.partial(_block, sweep))
    shapes = block.eval_shape(stack, *(values[0] for values in cells))
    empty = [jnp.zeros((len(cells[0]), *shape.shape), shape.dtype) for shape in shapes]

    def fill(row: jax.Array, results: list[jax.Array]) -> list[jax.Array]:
        found = jax.lax.optimization_barrier(block(stack, *(values[row] for values in cells)))
        return [
            jax.lax.dynamic_update_index_in_dim(*pair, row, 0) for pair in zip(results, found, strict=True)
        ]

    return jax.lax.fori_loop(0, count, fill, empty)


wide_tile = kernel(_all_at_once, static_argnums=0)
cpu_tile = kernel(_in_turn, static_argnums=0, options=_CPU_OPTIONS)
# For rows of 32 numbers, which loops that are unrolled over wider vectors would take one at a time.
narrow_tile = kernel(_in_turn, static_argnums=0, options=_CPU_OPTIONS | {"xla_cpu_prefer_vector_width": 256})


def _chunk(seasons: int) -> int:
    """Equal shares of the seasons, in multiples of 8."""
    shares = -(-seasons // _MOST_SEASONS)
    return 1 if seasons == 1 else 8 * -(-seasons // (8 * shares))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@functools.cache
def _threads(count: int, process: int, kind: str = "tiles") -> ThreadPoolExecutor:
    """Threads do not outlive a fork, so each process has its own."""
    return ThreadPoolExecutor(count, thread_name_prefix=f"lfjax-{kind}-{process}")
