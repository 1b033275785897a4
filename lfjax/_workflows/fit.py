"""`fit`: one method's estimate of growth, with its rivals and the reasons to doubt it."""

from typing import Any, Unpack, overload

from lfjax._core.progress import Progress
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._search.bounds import Space, checked_range, season_ranges
from lfjax._search.fit import fit_within
from lfjax._search.method import Method, Scorer
from lfjax._search.options import Bound, MethodOptions
from lfjax._search.results import Fit
from lfjax._workflows import registry
from lfjax._workflows.estimate import ranges
from lfjax.life_history._priors import Prior, Taxon


class FitOptions(MethodOptions, total=False):
    """The options of the built-in methods, and those of the estimate."""

    seed: int
    temperature: float | None
    taxon: Taxon | None


@overload
def fit(
    data: LengthFrequency,
    method: str = "elefan",
    *,
    seasonal: bool = False,
    linf: Bound | None = None,
    k: Bound | None = None,
    progress: Progress | None = None,
    **options: Unpack[FitOptions],
) -> Fit: ...
@overload
def fit(
    data: LengthFrequency,
    method: Method | Scorer,
    *,
    seasonal: bool = False,
    linf: Bound | None = None,
    k: Bound | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Fit: ...
def fit(
    data: LengthFrequency,
    method: str | Method | Scorer = "elefan",
    *,
    seasonal: bool = False,
    linf: Bound | None = None,
    k: Bound | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Fit:
    """Find the growth curve that one method scores highest. For an answer to rely on, see `estimate`.

    The curve is L = Linf (1 - exp(-K age)), with seasons as in Somers (1988).

    Args:
        data: the table.
        method: "elefan", "slca", "projmat", "likelihood", "estimate", or your own `Method`.
        seasonal: fit C and WP too.
        linf: (low, high) to search, in the table's unit, or one number to hold. By default the classic
            methods search around the estimate's interval, and report that range in `ranges`.
        k: likewise, per year.
        progress: called with the steps done and their total.
        options: `c` and `wp`, as ranges or numbers, and the method's own options. ELEFAN's `window` is
            chosen along with K's range, and is 5 if that range is given.

    Returns:
        The best curve, with its score, its rival peaks and its warnings.

    Example:
        >>> fit = lfjax.fit(lfjax.example("simulated"), "projmat", seasonal=True)
        >>> round(fit.growth.k, 1)
        0.5
    """
    return fit_with_prior(data, method, None, seasonal=seasonal, linf=linf, k=k, progress=progress, **options)


def fit_with_prior(
    data: LengthFrequency,
    method: str | Method | Scorer,
    prior: Prior | None,
    /,
    *,
    seasonal: bool = False,
    linf: Bound | None = None,
    k: Bound | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Fit:
    """`fit`, with the prior that sets any default ranges."""
    checked_table(data)
    scorer = registry.resolve(method)
    if scorer.fit is not None:
        found = scorer.fit(data, seasonal=seasonal, linf=linf, k=k, progress=progress, **options)
        return registry.signed(found, scorer)
    seasons = season_ranges(data, seasonal, options.pop("c", None), options.pop("wp", None))
    choice = ranges.choose(data, checked_range("linf", linf), checked_range("k", k), options, prior)
    for name, value in (scorer.chosen_options(choice) if scorer.chosen_options else {}).items():
        if options.get(name) is None:
            options[name] = value if k is None else scorer.defaults()[name]
    found = fit_within(data, scorer, Space(choice.linf, choice.k, **seasons), options, choice.doubt, progress)
    return registry.signed(found, scorer)
