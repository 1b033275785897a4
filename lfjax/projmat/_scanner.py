"""How PROJMAT's fit scores its trials, in NumPy."""

from collections.abc import Sequence

import numpy as np

from lfjax._search.scanner import Points, Scanner, Trials, better
from lfjax._search.tiles import on_host_cores
from lfjax.projmat._profiles import Growths
from lfjax.projmat._score import plain_score
from lfjax.slca._scanner import best_seasons

_SEASONS_FOR_A_PAIR = 3
_CELLS_AT_ONCE = 1 << 16  # curves × samples × limits, to stay within the cache


class HostScanner(Scanner):
    """The score is smooth and has no anchor, so a few trials lead to each peak."""

    def grid(self, linf: np.ndarray, k: np.ndarray, c: np.ndarray, wp: np.ndarray) -> Points:
        cells = (linf[:, None, None], k[:, None], 0.0, c, wp)
        score = []
        for table, prepared in enumerate(self.tables):
            growths = Growths(prepared, k, c, wp)
            if growths.repays(linf.max(), 1):
                score.append(np.array([growths.scores(value) for value in linf], float))
            else:
                score.append(self.scores(table, np.broadcast_arrays(*cells)))
        best = Points(*np.broadcast_arrays(*cells, np.array(score))).best()
        return best.map(lambda values: values.reshape(len(score), -1))

    def near(self, trials: Trials) -> Points:
        # Each pair takes a few of the seasons, in an order that has nothing to do with its own.
        pairs, seasons = trials.linf.shape[2], trials.c.shape[2]
        trial = np.arange(pairs * min(seasons, _SEASONS_FOR_A_PAIR))
        pair, season = trial % pairs, np.random.default_rng(0).permutation(trial) % seasons
        linf, k = trials.linf[..., pair], trials.k[..., pair]
        curves = np.array([linf, k, 0 * k, trials.c[..., season], trials.wp[..., season]])
        score = [self.scores(table, list(curves[:, table])) for table in range(len(self.tables))]
        return better(Points._make([*curves, np.array(score)]).best(), trials.centre)

    def scores(self, table: int, curves: Sequence[np.ndarray]) -> np.ndarray:
        prepared, flat = self.tables[table], np.reshape([curves[0], curves[1], curves[3], curves[4]], (4, -1))
        size = max(1, _CELLS_AT_ONCE // prepared.earlier.size)
        found = on_host_cores(lambda at: plain_score(prepared, *flat[:, at]), flat.shape[1], size)
        return np.concatenate(found).reshape(curves[0].shape)

    def settle(self, table: int, points: Points) -> Points:
        curves = (values[:, None] for values in (points.linf, points.k, points.c, points.wp))
        return points._replace(t_anchor=best_seasons(self.tables[table].anchoring, *curves).t_anchor[:, 0])
