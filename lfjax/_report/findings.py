"""What a report computes from a table, before any of it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution, coded, ranked
from lfjax._io.assembly.account import Reading
from lfjax._numerics.types import GrowthLike
from lfjax._search.results import Fit
from lfjax._workflows import registry
from lfjax._workflows.assessment.chain import assessment
from lfjax._workflows.assessment.results import Assessment
from lfjax._workflows.assessment.status import status_like
from lfjax._workflows.assessment.undated import UndatedAssessment, undated_assessment
from lfjax._workflows.bootstrap.results import Bootstrap
from lfjax._workflows.bootstrap.run import bootstrap
from lfjax._workflows.comparison import Comparison, compare
from lfjax._workflows.estimate.method import METHOD as ESTIMATE
from lfjax._workflows.estimate.result import Estimate
from lfjax.status import Indicators, StockStatus

REPLICATES = 200  # for a fit that has no errors of its own
DOUBTS = ("growth_undetermined", "growth_doubtful")
_LEADING = 3  # warnings in the answer

# These warnings name options of `lfjax status`, which the report does not have.
_OWN_WORDS = {
    "guessed_m_over_k": "Status rests on the M/K of a typical fish, which may be far from this stock's. Give "
    "M (--m), or the greatest age (--tmax).",
    "inputs_taken_as_exact": "Status takes some of its inputs as exact, so its intervals are too narrow. "
    "Give the error in M (--m-cv), or use `lfjax status`, which takes the error in every input.",
}
_POOLED = "From the pooled catch curve: "
_UNDATED = (
    "The samples have no dates, so growth cannot be fitted. Give dates, or a known curve with "
    "--growth LINF:K (growth= in Python). For what is usual in such animals, ask for --method estimate."
)


@dataclass(frozen=True)
class Findings:
    """What could be had from one table. Whatever could not is None, and `lacking` says why.

    Attributes:
        steps: the keywords of the assessment.
        fit: the estimate or the fit that the answer rests on; None if growth was given.
        undated: Linf and Z/K, for a table that has neither dates nor a given curve.
    """

    reading: Reading
    steps: Mapping[str, Any]
    comparison: Comparison | None = None
    fit: Fit | None = None
    growth: Growth | None = None
    boot: Bootstrap | None = None
    assessment: Assessment | None = None
    status: StockStatus | None = None
    indicators: Indicators | None = None
    undated: UndatedAssessment | None = None
    lacking: tuple[str, ...] = ()

    @property
    def data(self) -> LengthFrequency:
        """The table."""
        return self.reading.data

    @property
    def estimate(self) -> Estimate | None:
        """The estimate, unless other methods were asked for. If there is one, the answer rests on it."""
        return self.comparison.estimate if self.comparison else None

    @property
    def fits(self) -> Mapping[str, Fit]:
        """The fit of each method but the estimate; none if growth was given, or could not be fitted."""
        return self.comparison.fits if self.comparison else {}

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """The reasons to doubt the answer, the most serious first.

        Among equals, those about the file come first, since all else rests on it; then those about growth,
        status and mortality. A later step repeats growth's warnings, which are given only once.
        """
        growth, pooled = [coded(text) for text in self.fit.warnings] if self.fit else [], self._pooled_codes()
        later = [
            warning.reworded(_POOLED * (warning.code in pooled) + _OWN_WORDS.get(warning.code, warning))
            for part in (None if self.estimate else self.boot, self.status, self.assessment, self.undated)
            for warning in map(coded, part.warnings if part else ())
            if not any(warning.code == own.code and warning.endswith(own) for own in growth)
        ]
        return ranked([*self.reading.warnings, *growth, *self._other_methods_doubts(), *later])

    @property
    def leading_warnings(self) -> tuple[Caution, ...]:
        """The few warnings that matter most, each of another kind. A doubt about the file keeps a place."""
        # The answer does not show the pooled rates, and itself says which inputs were guessed.
        passed = {*self._pooled_codes(), "guessed_m_over_k", "guessed_lm50"}
        kinds: dict[str, Caution] = {}
        for warning in self.warnings:
            if warning.code not in passed:
                kinds.setdefault(warning if warning.code == "other" else warning.code, warning)
        reading = [warning for warning in ranked(self.reading.warnings) if warning.severity != "minor"]
        return ranked([*dict.fromkeys([*reading[:1], *kinds.values()])][:_LEADING])

    def _pooled_codes(self) -> set[str]:
        """The warnings that concern only the pooled rates, where a status by year stands beside them."""
        if self.assessment is None or self.status is None:
            return set()
        others = (*self.reading.warnings, *self.status.warnings, *(self.fit.warnings if self.fit else ()))
        return {coded(text).code for text in self.assessment.warnings} - {coded(text).code for text in others}

    def _other_methods_doubts(self) -> list[Caution]:
        """What the other methods say against one method's answer. The estimate's interval allows for it."""
        if self.comparison is None or self.fit is None or self.estimate is not None:
            return []
        doubts = [
            warning.reworded(f"{registry.method_of(fit).label}: {warning}")
            for fit in self.fits.values()
            for warning in map(coded, fit.warnings)
            if warning.code in DOUBTS and warning not in self.fit.warnings
        ]
        return doubts + [
            text for text in map(coded, self.comparison.warnings) if text.code == "methods_disagree"
        ]


def heading(fit: Fit) -> str:
    """What a table or a menu calls a fit's method. A user's own label stays as it was written."""
    method = registry.method_of(fit)
    return method.label[0].upper() + method.label[1:] if registry.is_built_in(method) else method.label


def find(
    reading: Reading,
    methods: Mapping[str, Mapping[str, Any]],
    *,
    skip: bool,
    growth: GrowthLike | None,
    replicates: int | None,
    steps: Mapping[str, Any],
    progress: Progress,
) -> Findings:
    """Fit and assess as far as the table allows. `skip` leaves out methods that cannot be used."""
    data = reading.data
    if growth is not None:
        return Findings(reading, steps, growth=checked_growth(growth), **_assess(data, growth, steps))
    if skip and not data.dated:
        return Findings(reading, steps, **_without_dates(data, steps))

    methods, steps = _shared(methods, steps)
    total = len(methods) + 2
    comparison = compare(data, methods, skip=skip, progress=lambda done, _: progress(done, total))
    estimate, best = comparison.estimate, _best_fit(comparison)
    if best is not None and replicates is None and estimate is None:
        free = any(low < high for name, (low, high) in best.ranges.items() if name in ("linf", "k"))
        wanted = free and not best.se and steps.get("draws", 1) and data.measured() is not None
        replicates = REPLICATES if wanted else 0
    if replicates and best is None:
        raise InputError(
            "The estimate has draws of its own. Leave out the bootstrap, or add a method to refit."
        )
    boot = bootstrap(data, n=replicates, seed=steps.get("seed", 0), fit=best) if replicates else None
    fit = estimate or best
    assert fit is not None
    later = _assess(data, estimate or boot or fit, steps)
    progress(total - 1, total)
    return Findings(reading, steps, comparison, fit, fit.growth, boot, **later)


def _shared(
    methods: Mapping[str, Mapping[str, Any]], steps: Mapping[str, Any]
) -> tuple[Mapping[str, Mapping[str, Any]], Mapping[str, Any]]:
    """Give the estimate the seed and the temperature. Beside a given M, the temperature is its alone."""
    if ESTIMATE.name not in methods:
        return methods, steps
    shared = {name: steps[name] for name in ("seed", "temperature") if steps.get(name) is not None}
    rest = steps if steps.get("m") is None else {**steps, "temperature": None}
    return {**methods, ESTIMATE.name: {**shared, **methods[ESTIMATE.name]}}, rest


def _best_fit(comparison: Comparison) -> Fit | None:
    """The fit that is recommended, or else the first that converged. One that was passed over comes last."""
    if comparison.recommended is not None and comparison.recommended in comparison.fits:
        return comparison.fits[comparison.recommended]
    order = sorted(comparison.fits.values(), key=lambda fit: (not fit.converged, bool(fit.se)))
    return next(iter(order), None)


def _assess(data: LengthFrequency, growth: GrowthLike, steps: Mapping[str, Any]) -> dict[str, Any]:
    """Mortality and status. A table that allows none is a finding; a bad option is an error."""
    try:
        result = assessment(data, growth, **steps)
    except InputError as error:
        try:
            assessment(data, growth, draws=0)
        except InputError as without_options:
            if str(without_options) == str(error):
                return {"lacking": (f"There is no estimate of mortality, yield or status. {error}",)}
        raise
    try:
        status, indicators = status_like(result, growth, steps.get("seed", 0))
    except InputError as error:
        return {"assessment": result, "lacking": (f"There is no status by year. {error}", *result.missing)}
    return {"assessment": result, "status": status, "indicators": indicators, "lacking": result.missing}


def _without_dates(data: LengthFrequency, steps: Mapping[str, Any]) -> dict[str, Any]:
    try:
        return {"undated": undated_assessment(data, steps.get("level", 0.95)), "lacking": (_UNDATED,)}
    except InputError:
        return {"lacking": (_UNDATED,)}
