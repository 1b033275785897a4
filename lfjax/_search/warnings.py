"""The reasons to doubt a fit."""

from collections.abc import Sequence

import numpy as np

from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution, ranked
from lfjax._search.bounds import Space
from lfjax._search.results import Fit, Peak

_EDGE = 0.02  # of a range's logarithm
_CLOSE_SCORE = 0.03
_FAR_K = 1.5
_MANY_ABOVE = 0.05


def about_search(
    data: LengthFrequency, peaks: Sequence[Peak], space: Space, converged: bool
) -> tuple[Caution, ...]:
    """Warnings for the first of `peaks`, the gravest first."""
    best = peaks[0]
    warnings = [*_edges(best, space), _rival(peaks), _above_linf(data, best.linf), empty_samples(data)]
    if not converged:
        text = "The search stopped short of a maximum. Look at the surface around this curve."
        warnings.append(Caution(text, "not_converged"))
    return ranked(warnings)


def empty_samples(data: LengthFrequency) -> Caution | None:
    """Name the samples without fish."""
    names = [label for label, total in zip(data.labels, data.totals, strict=True) if total == 0]
    text = f"These samples have no fish, and add nothing: {', '.join(names)}."
    return Caution(text, "empty_samples", "minor") if names else None


def disagreement(fits: Sequence[Fit]) -> Caution | None:
    """Say so if the methods' values of K are far apart."""
    low, high = (pick(fits, key=lambda fit: fit.growth.k) for pick in (min, max))
    if high.growth.k <= _FAR_K * low.growth.k:
        return None
    return Caution(
        f"The methods disagree: K is {low.growth.k:.3g} by {low.method} and {high.growth.k:.3g} by "
        f"{high.method}. Look at the curves on the histograms before using any of them.",
        "methods_disagree",
    )


def _edges(best: Peak, space: Space) -> list[Caution]:
    ranges = [("Linf", best.linf, space.linf), ("K", best.k, space.k)]
    places = [
        (*row, np.log(row[1] / row[2][0]) / np.log(row[2][1] / row[2][0])) for row in ranges if np.ptp(row[2])
    ]
    if np.ptp(space.c):  # 0 and 1 are limits of the curve itself, not of the search
        place = (best.c - space.c[0]) / np.ptp(space.c)
        places += [("C", best.c, space.c, place)] * (space.c[round(place)] not in (0, 1))
    if 0 < np.ptp(space.wp) < 1 and best.c > 0:
        wp = float(space.nearest_wp(best.wp))
        places.append(("WP", wp, space.wp, (wp - space.wp[0]) / np.ptp(space.wp)))
    return [
        Caution(
            f"{name} is {value:.4g}, on the edge of its range ({low:.4g} to {high:.4g}), so the score may "
            "rise beyond it. Give a wider range, or take it that the data do not fix this value.",
            "on_edge",
        )
        for name, value, (low, high), place in places
        if not _EDGE < place < 1 - _EDGE
    ]


def _rival(peaks: Sequence[Peak]) -> Caution | None:
    best = peaks[0]
    for peak in peaks[1:]:
        if best.score - peak.score <= _CLOSE_SCORE * abs(best.score) and abs(
            np.log(peak.k / best.k)
        ) > np.log(_FAR_K):
            return Caution(
                f"A rival peak, with Linf {peak.linf:.4g} and K {peak.k:.3g}, scores almost as well "
                f"({peak.score:.4g} against {best.score:.4g}). The data hardly choose between them.",
                "rival_peak",
            )
    return None


def _above_linf(data: LengthFrequency, linf: float) -> Caution | None:
    share = data.counts[:, data.edges[:-1] >= linf].sum() / data.counts.sum()
    if share <= _MANY_ABOVE:
        return None
    text = f"{share:.0%} of the fish are longer than Linf ({linf:.4g}), and the curve cannot explain them."
    return Caution(text, "fish_above_linf")
