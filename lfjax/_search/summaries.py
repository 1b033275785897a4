"""Fits and peaks as tables, for notebooks and the report."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from lfjax._core.display import Table, card, label

if TYPE_CHECKING:
    from lfjax._search.results import Fit, Peak


def parameters(fit: "Fit", unit: str | None = None) -> Table:
    """Every parameter of a fit, with its standard error if the method gives any."""
    values = {**(fit.params or vars(fit.growth)), "phi_prime": fit.phi_prime}
    errors = {**fit.se, "phi_prime": fit.statistics.get("phi_prime_se")}
    hidden = () if fit.growth.c > 0 else ("c", "wp")
    rows = [
        [label(name, unit), value, errors.get(name)] for name, value in values.items() if name not in hidden
    ]
    columns = 3 if fit.se else 2
    return ["Parameter", "Estimate", "Standard error"][:columns], [row[:columns] for row in rows]


def peaks(found: Iterable["Peak"], unit: str | None = None) -> Table:
    """Some peaks, numbered from the best."""
    return _curves("Peak", dict(enumerate(found, 1)), unit)


def side_by_side(fits: Mapping[str, "Fit"], recommended: str | None, unit: str | None = None) -> Table:
    """A row for each method."""
    named = {}
    for name, fit in fits.items():
        note = " (recommended, but see its warnings)" if fit.warnings else " (recommended)"
        named[name + note * (name == recommended)] = fit
    return _curves("Method", named, unit)


def fit_card(fit: "Fit") -> str:
    """A fit, for a notebook."""
    title = f"Growth by {fit.method}: score {fit.score:.5g}" + ", not converged" * (not fit.converged)
    rivals = [peaks(fit.peaks)] * (len(fit.peaks) > 1)
    return card(title, parameters(fit), *rivals, warnings=fit.warnings)


def _curves(first: str, scored: Mapping[Any, Any], unit: str | None) -> Table:
    seasonal = any(one.growth.c > 0 for one in scored.values())
    times = {"t_anchor": "Anchor", **({"c": "C", "wp": "WP"} if seasonal else {}), "phi_prime": "φ′"}
    rows = []
    for name, one in scored.items():
        rest = (f"{getattr(one.growth, field):.2f}" for field in times)
        rows.append([name, one.growth.linf, f"{one.growth.k:#.3g}", *rest, f"{one.score:.5g}"])
    return [first, label("linf", unit), label("k"), *times.values(), "Score"], rows
