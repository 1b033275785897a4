"""How ELEFAN's fit scores its trials: in NumPy for one table, and compiled for a bootstrap."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lfjax._core.growth import Growth, age_at_length, calendar_time, growth_time
from lfjax._jax.padding import pad
from lfjax._search import samples
from lfjax._search.method import Method
from lfjax._search.scanner import Points, Scanner, Trials
from lfjax._search.tiles import on_host_cores
from lfjax.elefan import _score, _sweep
from lfjax.elefan._anchors import best_of_bins
from lfjax.elefan._crossings import YEAR, crossings, ticks
from lfjax.elefan._windows import BINS, WINDOW, best_shifts

_PAIRS = 32  # in one job
_CELLS_AT_ONCE = 160_000  # samples × limits × pairs in NumPy, to stay within the cache
_ANCHOR_REACH = 0.12  # years either way, in the first turn
_MARGIN = (BINS - WINDOW) // 2


def scanner(method: Method, tables: Sequence[_score.Prepared], many: bool) -> Scanner:
    """Tags, ages and a starting point change the best anchor or season, so they take the usual sweep."""
    plain = tables[0].through is None and tables[0].goodness is None
    return (LengthsScanner if plain else Scanner)(method, tables, many)


class LengthsScanner(Scanner):
    """For ESP/ASP alone, with a free anchor."""

    seasons = 2 * Scanner.seasons

    def __init__(self, method: Method, tables: Sequence[_score.Prepared], many: bool = False) -> None:
        width = samples.common_width(tables[0].edges)
        super().__init__(method, [table._replace(width=width) for table in tables], many)
        self.phase = tables[0].phase
        self.at_once = max(1, _CELLS_AT_ONCE // (_PAIRS * tables[0].points.size))

    def grid(self, linf: np.ndarray, k: np.ndarray, c: np.ndarray, wp: np.ndarray) -> Points:
        if c.size == 1:
            return super().grid(linf, k, c, wp)
        # The tables span the year, and each season takes two windows: one for each half of it.
        linf, k = (values.ravel() for values in np.meshgrid(linf, k, indexing="ij"))
        tables, jobs = len(self.tables), -(-linf.size // _PAIRS)
        lead = np.round(self._lead(c, wp) * BINS).astype(np.int32)
        shifts = np.tile(np.vstack([lead, lead + WINDOW]) % BINS, (tables * jobs, 1, 1))
        linfs, ks = (np.tile(np.resize(values, (jobs, _PAIRS)), (tables, 1)) for values in (linf, k))
        phase, step = np.zeros((tables * jobs, _PAIRS)), np.full(tables * jobs, 1 / BINS)
        found = self._best(linfs, ks, phase, np.tile(self.phase, (tables * jobs, 1)), step, shifts)
        score, where = (values.reshape(tables, -1)[:, : linf.size] for values in found)
        season = where // WINDOW % c.size
        phase = (where % WINDOW + where // (WINDOW * c.size) * WINDOW + 1) / BINS
        anchor = calendar_time(-phase, c[season], wp[season], np)
        return Points(*np.broadcast_arrays(linf, k, anchor, c[season], wp[season], score))

    def near(self, trials: Trials) -> Points:
        if trials.c.shape[2] == 1:
            return super().near(trials)
        centre = trials.centre.map(lambda values: values.reshape(-1, 1))
        linf, k, c, wp = (values.reshape(centre.k.size, -1) for values in trials[1:5])
        own = self._lead(centre.c, centre.wp)
        lead = self._lead(c, wp) - own
        mean = lead.mean(axis=2)
        lead -= mean[..., None]
        step = np.maximum(
            np.abs(lead).max(axis=(1, 2)) / (_MARGIN - 1), _ANCHOR_REACH * trials.reach / (WINDOW / 2)
        )
        step = np.minimum(step, 1 / BINS)
        shifts = np.round(lead / step[:, None, None] + _MARGIN).astype(np.int32) % BINS
        # Each trial's window is centred where its cohorts pass the typical length together with the peak's.
        length = np.minimum(trials.length, 0.7 * centre.linf)
        older = age_at_length(length, linf, k, np) - age_at_length(length, centre.linf, centre.k, np)
        phase = older - growth_time(centre.t_anchor, centre.c, centre.wp, np) - step[:, None] * (BINS / 2 + 1)
        score, where = self._best(linf, k, phase, self.phase + own[:, 0], step, shifts)
        job, pair = np.arange(len(score)), score.argmax(axis=1)
        season, anchor = np.divmod(where[job, pair], WINDOW)
        phase = phase[job, pair] + (anchor + _MARGIN + 1) * step - mean[job, season]
        c, wp = c[job, season], wp[job, season]
        best = Points(
            linf[job, pair], k[job, pair], calendar_time(-phase, c, wp, np), c, wp, score[job, pair]
        )
        return best.map(lambda values: values.reshape(trials.centre.k.shape))

    def best_seasons(self, table: np.ndarray, linf: Any, k: Any, c: Any, wp: Any) -> Points:
        if self.many:
            return super().best_seasons(table, linf, k, c, wp)
        prepared, size = self.tables[0], _PAIRS * self.at_once
        clock = ticks(growth_time(self.phase[:, None], c[0], wp[0], np))
        found = on_host_cores(
            lambda at: best_of_bins(crossings(prepared, linf[0, at], k[0, at]), clock, prepared.asp),
            linf.size,
            size,
        )
        esp, phase = np.concatenate(found, axis=1)[:, None]
        return Points(
            *np.broadcast_arrays(linf, k, calendar_time(phase / -YEAR, c, wp, np), c, wp, esp / prepared.asp)
        )

    def scores(self, table: int, curves: Sequence[np.ndarray]) -> np.ndarray:
        return _score.plain_esp(self.tables[table], *curves) / self.tables[table].asp

    def settle(self, table: int, points: Points) -> Points:
        found = _sweep.exact(self.tables[table], points.linf, points.k, points.c, points.wp)
        return self.on_plateau(table, points, *found)

    def statistics(self, growth: Growth) -> dict[str, float]:
        found = _score.statistics(
            self.tables[0], growth, _score.plain_esp(self.tables[0], *vars(growth).values())
        )
        return {name: float(value) for name, value in found.items()}

    def _lead(self, c: np.ndarray, wp: np.ndarray) -> np.ndarray:
        """`[..., sample]`: growth time less calendar time."""
        season, sample = c * np.exp(-2j * np.pi * wp), np.exp(2j * np.pi * self.phase) / (-2 * np.pi)
        return season.real[..., None] * sample.imag + season.imag[..., None] * sample.real

    def _best(
        self, linf: Any, k: Any, phase: Any, clock: Any, step: Any, shifts: Any
    ) -> Sequence[np.ndarray]:
        """`best_shifts` for jobs that are in the order of their tables, with as many for each."""
        if self.many:
            table = np.repeat(np.arange(len(self.tables)), len(linf) // len(self.tables))
            rows = samples.padded_samples(self.phase.size)
            clock, shifts = pad(clock, len(clock), rows), pad(shifts, *shifts.shape[:2], rows)
            return self.sweeper.each(_one_job, table, linf, k, phase, clock, step, shifts)
        jobs = (linf, k, phase, clock, step, shifts)
        found = on_host_cores(
            lambda at: _some_jobs(self.tables[0], *(values[at] for values in jobs)), len(linf), self.at_once
        )
        return [np.concatenate(values) for values in zip(*found, strict=True)]


def _some_jobs(prepared: _score.Prepared, linf: Any, k: Any, phase: Any, clock: Any, *bins: Any) -> Any:
    return best_shifts(prepared, linf, k, ticks(clock.T[..., None] + phase), *bins)


def _one_job(prepared: _score.Prepared, *job: Any) -> Any:
    score, where = _some_jobs(prepared, *(values[None] for values in job))
    return score[0], where[0]
