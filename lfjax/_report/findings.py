"""Everything that a report computes, before any of it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lfjax._core.errors import InputError
from lfjax._core.grid import Grid
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._io.assembly.account import Reading
from lfjax._search.results import Fit
from lfjax._search.surfaces import Surface
from lfjax._workflows.assessment.chain import assessment
from lfjax._workflows.assessment.results import Assessment
from lfjax._workflows.bootstrap.results import Bootstrap
from lfjax._workflows.bootstrap.run import bootstrap
from lfjax._workflows.comparison import Comparison, compare
from lfjax._workflows.surface import surface

REPLICATES = 200  # for a fit that has no errors of its own
UNDETERMINED = "not determine growth"  # in the warnings of every method
_SIDE = 80  # cells along each axis of a surface

_UNDATED = (
    "The samples have no dates, so growth cannot be fitted. Give dates, or a known curve with "
    "--growth LINF:K (growth= in Python)."
)


@dataclass(frozen=True)
class Findings:
    """What could be had from one table. Whatever could not is None, and `lacking` says why.

    Attributes:
        steps: the keywords of the assessment.
        fit: the fit that the answer rests on; None if growth was given.
    """

    reading: Reading
    steps: Mapping[str, Any]
    comparison: Comparison | None = None
    fit: Fit | None = None
    growth: Growth | None = None
    boot: Bootstrap | None = None
    surfaces: Mapping[str, Surface] = field(default_factory=dict)
    assessment: Assessment | None = None
    lacking: tuple[str, ...] = ()

    @property
    def data(self) -> LengthFrequency:
        """The table."""
        return self.reading.data

    @property
    def fits(self) -> Mapping[str, Fit]:
        """Each method's fit; none if growth was given, or could not be fitted."""
        return self.comparison.fits if self.comparison else {}

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons to doubt the answer, each once: growth's, the file's, then the later steps'."""
        own = self.fit.warnings if self.fit else ()
        between = self.comparison.warnings if self.comparison else ()
        # If any method finds that growth is not determined, that bears on the answer.
        grave = [
            text
            for text in between
            if text.startswith("The methods disagree") or (UNDETERMINED in text and not text.endswith(own))
        ]
        later = [
            text for part in (self.reading, self.boot, self.assessment) if part for text in part.warnings
        ]
        return tuple(dict.fromkeys(text.removeprefix("Growth: ") for text in (*own, *grave, *later)))


def find(
    reading: Reading,
    methods: Mapping[str, Mapping[str, Any]],
    *,
    skip: bool,
    growth: Any,
    replicates: int | None,
    steps: Mapping[str, Any],
    progress: Progress,
) -> Findings:
    """Fit, sweep and assess as far as the table allows. `skip` leaves out methods that cannot be used."""
    data = reading.data
    if growth is not None:
        result, lacking = _assess(data, growth, steps)
        return Findings(reading, steps, growth=checked_growth(growth), assessment=result, lacking=lacking)
    if skip and not data.dated:
        return Findings(reading, steps, lacking=(_UNDATED,))

    total = len(methods) + 2
    comparison = compare(data, methods, skip=skip, progress=lambda done, _: progress(done, total))
    fits = comparison.fits
    settled = [name for name, fit in fits.items() if fit.converged and name != "likelihood"]
    fit = fits[comparison.recommended or (settled or list(fits))[0]]
    progress(total - 2, total)
    if replicates is None:
        free = any(low < high for low, high in (fit.ranges["linf"], fit.ranges["k"]))
        wanted = free and not fit.se and steps.get("draws", 1) and data.measured() is not None
        replicates = REPLICATES if wanted else 0
    boot = bootstrap(data, n=replicates, seed=steps.get("seed", 0), fit=fit) if replicates else None
    result, lacking = _assess(data, boot or fit, steps)
    progress(total - 1, total)
    # The likelihood's surface is slow, and its profiles say more.
    swept = {name: one for name, one in fits.items() if name != "likelihood" and np.ptp(one.ranges["k"])}
    surfaces = {name: _surface(data, one) for name, one in swept.items()}
    return Findings(reading, steps, comparison, fit, fit.growth, boot, surfaces, result, lacking)


def _assess(
    data: LengthFrequency, growth: Any, steps: Mapping[str, Any]
) -> tuple[Assessment | None, tuple[str, ...]]:
    """The assessment and what it lacks. A table that allows none is a finding; a bad option is an error."""
    try:
        result = assessment(data, growth, **steps)
    except InputError as error:
        try:
            assessment(data, growth, draws=0)
        except InputError as without_options:
            if str(without_options) == str(error):
                return None, (f"There is no estimate of mortality or yield. {error}",)
        raise
    return result, result.missing


def _surface(data: LengthFrequency, fit: Fit) -> Surface:
    """The score over the ranges that were searched, at the fit's own seasons."""
    linf, k = np.unique(np.linspace(*fit.ranges["linf"], _SIDE)), np.geomspace(*fit.ranges["k"], _SIDE)
    return surface(data, Grid(linf, k, fit.growth.c, fit.growth.wp), fit.method, **fit.options)
