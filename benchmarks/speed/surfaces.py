"""Whole surfaces, beside the plain versions, the R peers and the C loop."""

from collections.abc import Iterator

import jax
import numpy as np

import lfjax
from benchmarks.speed import baselines, peers
from benchmarks.speed.common import DATA, FLAT, FULL, METHODS, Timed, check, duration, ratio, show, timed
from lfjax._workflows import registry

_CHECKED = 2048


def some_cells(surface: lfjax.Surface, count: int) -> tuple[lfjax.Growth, np.ndarray]:
    """Random cells, as curves at their anchors, and their scores."""
    place = tuple(np.random.default_rng(0).integers(surface.grid.shape, size=(count, 4)).T)
    linf, k, c, wp = (
        getattr(surface.grid, name)[i] for name, i in zip(("linf", "k", "c", "wp"), place, strict=True)
    )
    return lfjax.Growth(linf, k, surface.t_anchor[place], c, wp), surface.score[place]


def check_cells(surface: lfjax.Surface, data: lfjax.LengthFrequency, count: int = _CHECKED) -> float | None:
    """Hold cells to the pointwise score. For ELEFAN, returns their mean shortfall from the exact anchor."""
    method, (curves, scores) = registry.resolve(surface.method), some_cells(surface, count)
    prepared = method.arrays(data, {})
    with jax.enable_x64(True):
        plain = np.asarray(jax.jit(jax.vmap(method.score, (None, 0)))(prepared, curves))
        check(np.abs(plain - scores) <= 1e-4 * np.abs(plain).max(), f"{surface.method}'s cells")
        if method.exact is None:
            return None
        best = np.asarray(jax.jit(method.exact)(prepared, curves.linf, curves.k, curves.c, curves.wp)[0])
    return float(np.mean(best - scores))


def run() -> None:
    """Print the times, and then the ratios."""
    own = {(m, g): timed(lambda m=m, g=g: lfjax.surface(DATA, g, m)) for m in METHODS for g in (FULL, FLAT)}
    shortfall, *_ = [check_cells(found.result, DATA) for found in own.values()]
    check(shortfall is not None and shortfall <= 0.005, f"ELEFAN falls {shortfall} short of the best anchor")
    rows = [
        [
            m.upper(),
            f"{g.size:,}",
            *map(duration, (t.seconds, t.seconds / g.size, t.compiling)),
            f"{t.cores:.1f}",
        ]
        for (m, g), t in own.items()
    ]
    show("Surfaces", ["Method", "Cells", "Time", "Per cell", "Compiling", "Cores busy"], rows)
    print(f"\nELEFAN's cells fall {shortfall:.4f} short of the exact best anchor, on average.")
    show("Beside others", ["lfjax", "Other", "Its time per cell", "Its time over lfjax's"], _others(own))


def _others(own: dict[tuple[str, lfjax.Grid], Timed]) -> Iterator[list[str]]:
    def row(method: str, grid: lfjax.Grid, other: str, each: float) -> list[str]:
        name = f"{method.upper()}, {'full grid' if grid is FULL else 'Linf × K'}"
        return [name, other, duration(each), ratio(each * grid.size / own[method, grid].seconds)]

    few = lfjax.Grid(FULL.linf[5::11], FULL.k[5::11])
    if version := peers.version("TropFishR"):
        for grid, c, wp in ((FULL, 0.6, 1 / 12), (FLAT, 0.0, 0.0)):
            theirs, seconds = peers.elefan_surface(DATA, few.linf, few.k, c, wp)
            gap = lfjax.surface(DATA, lfjax.Grid(few.linf, few.k, c, wp)).score[..., 0, 0] - theirs
            check(gap.mean() > 0 and gap.min() > -0.03, "ELEFAN is below TropFishR")
            yield row(
                "elefan", grid, f"TropFishR {version}, scoring {gap.mean():.3f} lower", seconds / few.size
            )
    curves, scores = some_cells(own["elefan", FULL].result, 1024)
    plain = baselines.elefan_by_anchors(curves)
    check(np.mean(plain.result - scores) < 0.005, "ELEFAN is below the plain vmap")
    yield row("elefan", FULL, "plain `vmap` over 365 anchors", plain.seconds / scores.size)
    if loop := baselines.c_loop():
        yield row("elefan", FULL, "C loop, inner step only", loop.seconds / FULL.size)
    if version := peers.version("fishmethods"):
        some = lfjax.Grid(FULL.linf[1::4], FULL.k[1::4])
        theirs, seconds = peers.slca_surface(DATA, some.linf, some.k)
        check(
            np.abs(lfjax.surface(DATA, some, "slca").score[..., 0, 0] - theirs) < 0.06, "SLCA and fishmethods"
        )
        yield row("slca", FLAT, f"fishmethods {version}", seconds / some.size)
    yield row("slca", FULL, "lfjax's ELEFAN", own["elefan", FULL].seconds / FULL.size)
    curves, scores = some_cells(own["projmat", FULL].result, 16384)
    plain = baselines.projmat_by_matrices(curves)
    check(np.abs(plain.result - scores) < 1e-4, "PROJMAT and its matrices")
    yield row("projmat", FULL, "plain `vmap` that builds the matrix", plain.seconds / scores.size)
    yield row("projmat", FULL, "lfjax's ELEFAN", own["elefan", FULL].seconds / FULL.size)
