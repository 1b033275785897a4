"""What a bootstrap returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lfjax._core import checks, display
from lfjax._core.errors import InputError
from lfjax._core.growth import FIELDS, Growth, phi_prime
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.text import plain
from lfjax._core.warnings import Caution, as_json, ranked
from lfjax._numerics import density_regions, resampling
from lfjax._numerics.intervals import percentile_intervals, unwrapped
from lfjax._search.results import Fit
from lfjax._workflows.rows import Rows

_ENOUGH = 100  # replicates: with fewer, each end of a 95% interval rests on one or two
_NOTABLE = 0.05  # share of the replicates
_EDGE = 0.002  # of a range's logarithmic width


@dataclass(frozen=True)
class Share:
    """The share of replicates that chose one peak, with their median Linf and K."""

    linf: float
    k: float
    share: float


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap(Result):
    """The fits of resampled tables. They show an estimate's noise, not its bias.

    Attributes:
        fit: the fit of the table itself.
        draws: each parameter, "phi_prime" and "score", with one value for each replicate.
        converged: whether each replicate's search ended on a maximum. All count in the summaries,
            since leaving out the hard ones would narrow the intervals.
        seed: with the table, it fixes every replicate.
        data: the table, with its sample sizes.
    """

    fit: Fit
    draws: Mapping[str, np.ndarray]
    converged: np.ndarray
    seed: int
    data: LengthFrequency | None = None

    def __post_init__(self) -> None:
        draws = {name: _frozen(self.draws[name], float) for name in (*FIELDS, *self.draws)}
        draws["phi_prime"] = _frozen(phi_prime(draws["linf"], draws["k"]), float)
        vars(self).update(draws=draws, converged=_frozen(self.converged, bool))
        if not self._answered.any():
            raise InputError(
                "No replicate gave a growth curve. Check that lfjax.fit gives one on this table."
            )

    @property
    def n(self) -> int:
        """The number of replicates."""
        return self.converged.size

    @property
    def method(self) -> str:
        """The method's name."""
        return self.fit.method

    @property
    def growth(self) -> Growth:
        """The curve fitted to the table itself."""
        return self.fit.growth

    @property
    def estimate(self) -> dict[str, float]:
        """The table's own value of each parameter in `draws`."""
        values = {**self.fit.params, **vars(self.growth), "phi_prime": self.fit.phi_prime}
        return {name: float(values.get(name, np.nan)) for name in self._parameters}

    @property
    def estimated(self) -> tuple[str, ...]:
        """The parameters that were not held fixed."""
        held = {name for name, (low, high) in self.fit.ranges.items() if low == high}
        free = {"linf", "k", "phi_prime"} - held
        return tuple(name for name, values in self._parameters.items() if name in free or np.ptp(values) > 0)

    @property
    def curves(self) -> Growth:
        """All the replicates' curves, as one `Growth` of arrays."""
        return Growth(*(self._parameters[name] for name in FIELDS))

    @property
    def se(self) -> dict[str, float]:
        """Each parameter's standard deviation over the replicates."""
        draws = {name: unwrapped(name, values) for name, values in self._parameters.items()}
        return {name: float(np.std(x - x[0], ddof=1)) if x.size > 1 else np.nan for name, x in draws.items()}

    def interval(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """Percentile intervals. For WP and the anchor, low > high means that it spans the new year."""
        return percentile_intervals(self._parameters, checked_level(level))

    def region(self, level: float = 0.95) -> density_regions.Region:
        """The joint region of Linf and K, which is much smaller than the box of their two intervals."""
        return density_regions.joint_region(
            self._parameters["linf"], self._parameters["k"], checked_level(level)
        )

    @cached_property
    def peak_of(self) -> np.ndarray:
        """Each replicate's position in `peaks`, or -1 if it gave no curve."""
        numbers = np.full(self.n, -1)
        numbers[self._answered] = density_regions.peak_numbers(
            self._parameters["linf"], self._parameters["k"]
        )
        return _frozen(numbers, int)

    @property
    def peaks(self) -> tuple[Share, ...]:
        """The separate clusters of Linf and K that the replicates fall in, largest first."""
        members = (self.peak_of == number for number in range(self.peak_of.max() + 1))
        linf, k = self.draws["linf"], self.draws["k"]
        return tuple(
            Share(float(np.median(linf[m])), float(np.median(k[m])), float(m.mean())) for m in members
        )

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """Reasons to doubt the fit or its intervals, the most serious first."""
        raised = [] if self.data is None else resampling.raised_warnings(self.data)
        return ranked([*self.fit.warnings, *raised, *self._own_warnings()])

    def resampled(self) -> np.ndarray:
        """The tables behind the draws, as `counts[replicate, sample, class]`."""
        if self.data is None:
            raise InputError(
                "This bootstrap was built without its table. Get one from lfjax.bootstrap(data)."
            )
        return resampling.resample(self.data, self.seed, range(self.n))

    def to_rows(self) -> Rows:
        """The replicates as a tidy table, which has `to_csv` and `to_pandas`."""
        columns = self._frame()
        lists = [values.tolist() for values in columns.values()]
        return Rows([dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)])

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The result as plain values, as `lfjax bootstrap --json` prints it."""
        names = ("method", "n", "seed", "estimate", "se", "peaks", "draws", "converged")
        summary = {"level": level, "interval": self.interval(level), "fit": self.fit.to_dict()}
        return plain({**summary, **{name: getattr(self, name) for name in names}}) | as_json(self.warnings)

    def _repr_html_(self) -> str:
        return _card(self)

    def __repr__(self) -> str:
        spans = ", ".join(f"{name} {a:.4g} to {b:.4g}" for name, (a, b) in list(self.interval().items())[:2])
        return f"Bootstrap({self.method}, {self.n} replicates; 95% intervals: {spans})"

    @cached_property
    def _answered(self) -> np.ndarray:
        return np.all([np.isfinite(self.draws[name]) for name in (*FIELDS, "phi_prime")], axis=0)

    @cached_property
    def _parameters(self) -> dict[str, np.ndarray]:
        kept = {name: values[self._answered] for name, values in self.draws.items() if name != "score"}
        return {
            name: values[np.isfinite(values)] for name, values in kept.items() if np.isfinite(values).any()
        }

    def _frame(self) -> dict[str, np.ndarray]:
        return {
            "replicate": np.arange(self.n),
            **self.draws,
            "converged": self.converged,
            "peak": self.peak_of,
        }

    def _own_warnings(self) -> Iterator[Caution]:
        if self.n < _ENOUGH:
            text = f"With n = {self.n}, the ends of the intervals are rough. Use several hundred replicates."
            yield Caution(text, "few_replicates", "minor")
        if lost := int((~self._answered).sum()):
            text = f"{lost} of {self.n} replicates gave no curve, and are left out of the intervals."
            yield Caution(text, "replicates_lost")
        if (stalled := np.mean(~self.converged)) > _NOTABLE:
            text = f"{stalled:.0%} of the replicates did not converge. They count in the intervals."
            yield Caution(text, "replicates_not_converged")
        intervals = self.interval()
        for name, label in (("linf", "Linf"), ("k", "K")):
            if name not in self.estimated:
                continue
            if name in self.fit.ranges:
                low, high = self.fit.ranges[name]
                place = np.log(self._parameters[name] / low) / np.log(high / low)
                if (share := np.mean((place < _EDGE) | (place > 1 - _EDGE))) > _NOTABLE / 2:
                    yield Caution(
                        f"{share:.0%} of the replicates ended on the edge of the range for {label} "
                        f"({low:.4g} to {high:.4g}), so the range cuts its interval short.",
                        "replicates_on_edge",
                    )
            low, high = intervals[name]
            if self.n >= _ENOUGH and not low * (1 - 1e-6) <= self.estimate[name] <= high * (1 + 1e-6):
                text = (
                    f"The table's own {label} is outside the replicates' 95% interval, so it is not stable."
                )
                yield Caution(text, "unstable_estimate")
        if (elsewhere := 1 - self.peaks[0].share) > _NOTABLE and len(self.peaks) > 1:
            yield Caution(
                f"{elsewhere:.0%} of the replicates chose another peak than the commonest. "
                "An interval can span the gap between peaks: look at the joint region.",
                "replicates_split",
            )


def checked_level(level: Any) -> float:
    """A confidence level, as a share."""
    value = checks.number("level", level)
    if not 0 < value < 1:
        raise InputError(f"level is {value:g}; expected a share between 0 and 1, such as 0.95.")
    return value


def _frozen(values: Any, dtype: type) -> np.ndarray:
    array: np.ndarray = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def _card(boot: Bootstrap) -> str:
    """A bootstrap, for a notebook."""
    unit, intervals, errors = boot.data.unit if boot.data else None, boot.interval(), boot.se
    rows = [
        [display.label(name, unit), boot.estimate[name], errors[name], intervals[name]]
        for name in boot.estimated
    ]
    shares = [[rank, peak.linf, peak.k, f"{peak.share:.0%}"] for rank, peak in enumerate(boot.peaks, 1)]
    return display.card(
        f"Bootstrap of {boot.method}: {boot.n:,} replicates, seed {boot.seed}",
        (["Parameter", "Estimate", "Standard error", "95% interval"], rows),
        (["Peak", display.label("linf", unit), display.label("k"), "Replicates"], shares * (len(shares) > 1)),
        warnings=boot.warnings,
    )
