"""The estimate and several methods' fits of one table, side by side."""

from collections import defaultdict
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from lfjax._core import display
from lfjax._core.errors import InputError
from lfjax._core.progress import Progress
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.warnings import Caution, as_json, coded, has_code, ranked
from lfjax._search import summaries
from lfjax._search.method import SEARCH_OPTIONS
from lfjax._search.results import Fit
from lfjax._search.warnings import disagreement
from lfjax._workflows import registry
from lfjax._workflows.estimate.method import METHOD as ESTIMATE
from lfjax._workflows.estimate.result import Estimate
from lfjax._workflows.fit import fit_with_prior
from lfjax.life_history._priors import checked_prior


@dataclass(frozen=True)
class Comparison(Result):
    """Fits by method, why any method could not be used, and the estimate if it was asked for.

    Attributes:
        aside: whether the fits are only there beside the estimate, so that their warnings are minor.
    """

    fits: Mapping[str, Fit]
    skipped: Mapping[str, str]
    estimate: Estimate | None = None
    aside: bool = False

    @property
    def recommended(self) -> str | None:
        """A likelihood that ended on a firm maximum, unless the estimate found that its model fails."""
        if self.estimate is not None and self.estimate.statistics["sharpened"] < 0.5:
            return None
        firm = (
            fit
            for fit in self.fits.values()
            if fit.converged and not has_code(fit.warnings, "growth_undetermined")
        )
        return next((fit.method for fit in firm if registry.method_of(fit).log_likelihood), None)

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """Every warning once, the most serious first. A method's own is led by its name."""
        own = () if self.estimate is None else self.estimate.warnings
        sources = defaultdict(list)
        for method, found in self.fits.items():
            for warning in found.warnings:
                sources[coded(warning)].append(method)
        for method, reason in self.skipped.items():
            sources[Caution(f"Left out. {reason}", "method_left_out")].append(method)
        others = [
            warning if who == list(self.fits) else warning.reworded(f"{', '.join(who)}: {warning}")
            for warning, who in sources.items()
            if warning not in own and not (self.estimate and warning.code == "growth_doubtful")
        ]
        others += filter(None, [disagreement(list(self.fits.values())) if self.fits else None])
        return ranked([*own, *(Caution(text, text.code, "minor") if self.aside else text for text in others)])

    def _repr_html_(self) -> str:
        table = summaries.side_by_side(self.fits, self.recommended)
        notes = self.estimate.summary() if self.estimate else ()
        return display.card("Growth by each method", table, notes=notes, warnings=self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """The comparison as plain values."""
        return {
            **({"estimate": self.estimate.to_dict()} if self.estimate else {}),
            "fits": {method: found.to_dict() for method, found in self.fits.items()},
            "recommended": self.recommended,
            "skipped": dict(self.skipped),
            **as_json(self.warnings),
        }


def compare(
    data: LengthFrequency,
    methods: Mapping[Any, Mapping[str, Any]],
    *,
    skip: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Fit each method with its keywords. If the estimate is among them, its prior sets the default ranges.

    With `skip`, a method that cannot use the table is left out, unless it was given options of its own.
    """
    chosen = {method: registry.resolve(method) for method in methods}
    animal = next((methods[name] for name, method in chosen.items() if method is ESTIMATE), {})
    prior = checked_prior(data.unit, *(animal.get(name) for name in ("priors", "temperature", "taxon")))
    fits, skipped = {}, {}

    def run(name: Any) -> None:
        try:
            fits[name] = fit_with_prior(data, chosen[name], prior, **methods[name])
        except InputError as error:
            if not skip or chosen[name] is ESTIMATE or set(methods[name]) - SEARCH_OPTIONS:
                raise
            skipped[chosen[name].name] = str(error)
        if progress is not None:
            progress(len(fits) + len(skipped), len(methods))

    # Compiling takes one core, so the methods with a fit of their own go on here meanwhile.
    pool = ThreadPoolExecutor(1)
    try:
        running = [pool.submit(run, name) for name, method in chosen.items() if method.fit is None]
        for name in (name for name, method in chosen.items() if method.fit is not None):
            run(name)
        for future in running:
            future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    if not fits:
        raise InputError(next(iter(skipped.values())))
    answer = next((found for found in fits.values() if isinstance(found, Estimate)), None)
    named = {chosen[name].name: fits[name] for name in methods if name in fits and fits[name] is not answer}
    return Comparison(named, skipped, answer, aside=skip and answer is not None)
