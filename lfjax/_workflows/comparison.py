"""Several methods' fits of one table, side by side."""

from collections import defaultdict
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from typing import Any

from lfjax._core import display
from lfjax._core.errors import InputError
from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency
from lfjax._search import summaries, warnings as doubts
from lfjax._search.results import Fit
from lfjax._workflows.fit import SEARCH_OPTIONS, fit


@dataclass(frozen=True)
class Comparison:
    """Fits by method, and why any method could not be used."""

    fits: Mapping[str, Fit]
    skipped: Mapping[str, str]

    @property
    def recommended(self) -> str | None:
        """The likelihood, if it was fitted, ended on a maximum, and is determined by the data."""
        found = self.fits.get("likelihood")
        if found is None or any("do not determine growth" in warning for warning in found.warnings):
            return None
        return "likelihood" if found.converged else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every warning once, led by the methods that it concerns unless it concerns them all."""
        sources = defaultdict(list)
        for method, found in self.fits.items():
            for warning in found.warnings:
                sources[warning].append(method)
        for method, reason in self.skipped.items():
            sources[f"Left out. {reason}"].append(method)
        lines = [
            text if who == list(self.fits) else f"{', '.join(who)}: {text}" for text, who in sources.items()
        ]
        return tuple(filter(None, [*lines, doubts.disagreement(list(self.fits.values()))]))

    def _repr_html_(self) -> str:
        table = summaries.side_by_side(self.fits, self.recommended)
        return display.card("Growth by each method", table, warnings=self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """The comparison as plain values."""
        return {
            "fits": {method: found.to_dict() for method, found in self.fits.items()},
            "recommended": self.recommended,
            "skipped": dict(self.skipped),
            "warnings": list(self.warnings),
        }


def compare(
    data: LengthFrequency,
    methods: Mapping[str, Mapping[str, Any]],
    *,
    skip: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Fit each method with its keywords.

    With `skip`, a method that cannot use the table is left out, unless it was given options of its own.
    """
    fits, skipped = {}, {}
    pool = ThreadPoolExecutor(2)  # compiling takes one core, so a second method goes on meanwhile
    try:
        running = {method: pool.submit(fit, data, method, **options) for method, options in methods.items()}
        for done, future in enumerate(as_completed(running.values()), 1):
            method = next(name for name in running if running[name] is future)
            try:
                fits[method] = future.result()
            except InputError as error:
                if not skip or set(methods[method]) - SEARCH_OPTIONS:
                    raise
                skipped[method] = str(error)
            if progress is not None:
                progress(done, len(methods))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    if not fits:
        raise InputError(skipped.get("elefan", next(iter(skipped.values()))))
    return Comparison({method: fits[method] for method in methods if method in fits}, skipped)
