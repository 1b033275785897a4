"""What the explorer's script is given: the table, and each surface as a *layer* of scores and anchors.

A layer has one *sheet* of Linf × K cells for each season (C, WP) that was scored. A cell's score is held as
its *depth* below the layer's top, in units of the last decimal that is shown, so every digit shown is true.
"""

import base64
import math
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lfjax._core import display
from lfjax._core.errors import InputError
from lfjax._core.grid import AXES
from lfjax._core.growth import Growth
from lfjax._core.table import LengthFrequency
from lfjax._core.text import printable
from lfjax._search.surfaces import Surface
from lfjax._workflows import registry
from lfjax.plot import _canvas as canvas, _timeline as timeline
from lfjax.plot._frequencies import restructured_points, restructures

_MOST_CELLS = 360_000  # in all layers
_CELL_BYTES = 5.4  # at most, once packed
_MOST_VALUES = {"linf": 100, "k": 100, "c": 6, "wp": 12}
_NO_SCORE, _FAR_BELOW, _ANCHORS, _FULL_BAR = 2**32 - 1, 2**32 - 2, 2**16, 1000  # as in explorer.js


class Layer(NamedTuple):
    """A surface to explore, with its name in the menu, the curve to start from, and a remark on it."""

    label: str
    surface: Surface
    fit: Growth | None = None
    note: str = ""


def through(values: np.ndarray, value: float) -> np.ndarray:
    """The values, with the nearest of them moved to `value`."""
    moved = np.array(values, float)
    moved[np.abs(moved - value).argmin()] = value
    return np.unique(moved)


def seasons_through(c: float, wp: float) -> tuple[np.ndarray, np.ndarray]:
    """Values of C from 0 to 1, and twelve winter points a month apart, among which are `c` and `wp`."""
    amplitudes = np.array([0.25, 0.5, 0.75, 1.0])
    winters = np.append(wp, (wp + np.arange(1, 12) / 12) % 1)
    return np.append(0.0, through(amplitudes, c) if c > 0 else amplitudes), np.sort(winters)


def contents(data: LengthFrequency, layers: Sequence[Layer], room: float) -> dict[str, Any]:
    """Everything that the script draws, as plain values. Surfaces are thinned to about `room` bytes."""
    own = [_points(data, layer.surface) for layer in layers]
    usual = next(filter(None, own), None) or _points(data, None)
    times, width = timeline.places(data)
    about = "Each sample's bars have their own scale. A good curve meets the upright lines at the modes."
    about += f" The dashed bars hold every fish from {data.edges[-2]:g} up." * data.open_top
    table = {
        "times": times.tolist(),
        "room": float(width),
        "edges": data.edges.tolist(),
        "open_top": data.open_top,
        "labels": {
            "length": canvas.length(data.unit),
            **{name: display.label(name, data.unit) for name in ("linf", "k")},
        },
        "about_counts": about,
        "packed": {"counts": _pack(_FULL_BAR * timeline.shares(data.counts))},
    }
    cells = np.clip(room / _CELL_BYTES - 2 * data.counts.size, _MOST_CELLS / 10, _MOST_CELLS)
    most = _fair_share([layer.surface.grid.size for layer in layers], int(cells))
    made = [_with_points(_layer(layer, most), points) for layer, points in zip(layers, own, strict=True)]
    return {"table": _with_points(table, usual), "layers": made}


def _fair_share(sizes: list[int], total: int) -> int:
    """The most that any may have, so that the small ones are whole and all fit in `total`."""
    sizes = sorted(sizes)
    while len(sizes) > 1 and sizes[0] * len(sizes) <= total:
        total -= sizes.pop(0)
    return total // len(sizes)


def _points(data: LengthFrequency, surface: Surface | None) -> tuple[str, str] | None:
    """A surface's own restructured counts, or without one the usual ones; and a sentence on them."""
    if surface is not None and not restructures(surface):
        return None
    try:
        points = restructured_points(data, surface)
    except InputError:
        return None
    window = 5 if surface is None else surface.options.get("window")
    about = "Peaks are dark and troughs open" + f", with a window of {window} classes" * bool(window) + "."
    return _pack(_FULL_BAR * (timeline.shares(points) + 1)), about


def _with_points(holder: dict[str, Any], points: tuple[str, str] | None) -> dict[str, Any]:
    if points is None:
        return holder
    return holder | {"about_points": points[1], "packed": holder["packed"] | {"points": points[0]}}


def _layer(layer: Layer, most_cells: int) -> dict[str, Any]:
    surface, method = layer.surface, registry.method_of(layer.surface)
    start = layer.fit or surface.best().growth
    kept = _thinned(surface, start, most_cells)
    axes = {name: getattr(surface.grid, name)[kept[name]] for name in AXES}
    score, anchor, season = _cells(surface, kept)

    # An axis of one C or one WP gains further values, at which the curve can be drawn but has no score.
    scored = {name: axes[name] for name in ("c", "wp")}
    if season is None:
        further = seasons_through(scored["c"][0], scored["wp"][0])
        axes |= {name: more for name, more in zip(scored, further, strict=True) if scored[name].size == 1}
        sheets, used = _sheets(axes["c"], axes["wp"], scored["c"], scored["wp"])
        score, anchor = score[used], anchor[used]
    else:
        sheets = [[0] * axes["wp"].size] * axes["c"].size

    depth, top, decimals = _depths(score, method.log_likelihood)
    packed = {"depth": depth, "anchor": np.round(np.nan_to_num(anchor) * _ANCHORS) % _ANCHORS}
    thinned = any(kept[name].size < np.unique(getattr(surface.grid, name)).size for name in AXES)
    notes = [
        "Light cells score high, each at its best " + ("anchor." if season is None else "anchor, C and WP."),
        *["The diamond is the fit."] * (layer.fit is not None),
        *["The grid was thinned to keep the page small."] * thinned,
        printable(layer.note),
    ]
    return {
        "label": printable(layer.label),
        "score_name": printable(method.score_name),
        "note": " ".join(filter(None, notes)),
        **{name: values.tolist() for name, values in axes.items()},
        "limits": {name: canvas.cell_limits(axes[name]).tolist() for name in ("linf", "k")},
        "logarithmic": {name: canvas.is_geometric(axes[name]) for name in ("linf", "k")},
        "sheets": sheets,
        "start": _start(axes, scored, start),
        "fit": layer.fit and {"linf": float(layer.fit.linf), "k": float(layer.fit.k)},
        "max_age": timeline.max_age(surface),
        "top": top,
        "decimals": decimals,
        "deepest": canvas.DEEPEST * 10**decimals if method.log_likelihood else None,
        "packed": {name: _pack(v) for name, v in {**packed, "season": season}.items() if v is not None},
    }


def _start(axes: dict[str, np.ndarray], scored: dict[str, np.ndarray], curve: Growth) -> dict[str, int]:
    """The positions on each axis of the scored cell that is nearest to a curve."""
    start = {}
    for name, values in axes.items():
        choices = scored.get(name, values)
        start[name] = int(np.searchsorted(values, choices[np.abs(choices - getattr(curve, name)).argmin()]))
    return start


def _thinned(surface: Surface, start: Growth, most_cells: int) -> dict[str, np.ndarray]:
    """For each axis, the grid's positions to keep, by ascending value. Those nearest `start` are kept."""
    kept: dict[str, np.ndarray] = {}
    for name in ("c", "wp", "linf", "k"):
        values, order = np.unique(getattr(surface.grid, name), return_index=True)
        most = _MOST_VALUES[name]
        if name in ("c", "wp") and not surface.complete:
            most = values.size
        elif surface.complete and name in ("linf", "k"):
            left = most_cells // math.prod(places.size for places in kept.values())
            most = min(most, max(math.isqrt(left), left // surface.grid.k.size) if name == "linf" else left)
        places = np.linspace(0, values.size - 1, min(max(most, 2), values.size)).round()
        kept[name] = order[through(places, np.abs(values - getattr(start, name)).argmin()).astype(int)]
    return kept


def _cells(surface: Surface, kept: dict[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Scores and anchors `[season, linf, k]`; and each cell's season, where it has only its best one."""
    if surface.complete:
        chosen = np.ix_(*(kept[name] for name in AXES))
        score, anchor = (
            np.moveaxis(values[chosen].reshape(kept["linf"].size, kept["k"].size, -1), 2, 0)
            for values in (surface.score, surface.t_anchor)
        )
        return score, anchor, None
    chosen = np.ix_(kept["linf"], kept["k"])
    pairs = {
        name: values.reshape(surface.grid.shape[:2])[chosen][None]
        for name, values in surface.columns(surface.pairs()).items()
    }
    c, wp = (np.searchsorted(getattr(surface.grid, name)[kept[name]], pairs[name]) for name in ("c", "wp"))
    several = kept["c"].size * kept["wp"].size > 1
    return pairs["score"], pairs["t_anchor"], c * kept["wp"].size + wp if several else None


def _sheets(
    c: np.ndarray, wp: np.ndarray, scored_c: np.ndarray, scored_wp: np.ndarray
) -> tuple[list[list[int | None]], list[int]]:
    """The sheet for each C and WP, or None; and the season of each sheet. At C 0, all WP share one."""
    seasons = {(a, w): i for i, (a, w) in enumerate((a, w) for a in scored_c for w in scored_wp)}
    table = [[seasons.get((a, w if a > 0 else scored_wp[0])) for w in wp] for a in c]
    used = sorted({season for row in table for season in row if season is not None})
    return [[None if season is None else used.index(season) for season in row] for row in table], used


def _depths(score: np.ndarray, log_likelihood: bool) -> tuple[np.ndarray, float, int]:
    """Each cell's depth, the top score, and its decimals: two for a log-likelihood, or else four figures."""
    score, finite = score.astype(float), np.isfinite(score)
    top = score[finite].max()
    size = min(filter(None, [abs(top), top - np.median(score[finite])]), default=1.0)
    decimals = 2 if log_likelihood else 3 - math.floor(math.log10(size))
    steps = np.round(np.where(finite, score, top) * 10.0**decimals)
    depth = np.where(finite, np.minimum(steps.max() - steps, _FAR_BELOW), _NO_SCORE)
    return depth, float(steps.max() / 10.0**decimals), decimals


def _pack(values: np.ndarray) -> str:
    """Whole numbers as text. Their bytes are sorted into planes, of which the high ones deflate well."""
    planes = np.round(values).astype("<u4").ravel().view(np.uint8).reshape(-1, 4).T
    return base64.b64encode(zlib.compress(planes.tobytes())).decode()
