"""`lfjax assess`: from growth through mortality and selection to reference points."""

from typing import Annotated, Any

import typer

from lfjax._cli.commands.status import print_sentences
from lfjax._cli.options.assess import assess_options
from lfjax._cli.options.common import AsJson, parse_numbers
from lfjax._cli.options.fit import OneMethod, Settings, fit_options
from lfjax._cli.options.source import reads_table
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.version import __version__
from lfjax._jax.cache import use_cache

REPLICATES = 200  # for a fit that has no errors of its own

GivenGrowth = Annotated[
    str | None, typer.Option("--growth", metavar="LINF:K[:C:WP]", help="A known curve, in place of a fit.")
]
Replicates = Annotated[
    int | None,
    typer.Option(
        "--bootstrap",
        min=0,
        help=f"Refit growth on this many resampled tables. By default {REPLICATES}, or none if the fit has "
        "errors of its own, as the likelihood does.",
    ),
]


@reads_table
@fit_options
@assess_options
def command(
    *,
    data: LengthFrequency,
    method: OneMethod = "likelihood",
    growth: GivenGrowth = None,
    bootstrap: Replicates = None,
    as_json: AsJson = False,
    steps: dict[str, Any],
    settings: Settings,
) -> None:
    """Estimate growth, Z, M, selection, F, F0.1, Fmax and SPR, with intervals.

    A table without dates gets Linf and Z/K, unless --growth gives its curve.
    """
    use_cache()
    from lfjax._workflows.assessment.chain import assessment

    if growth is None and not data.dated:
        return _without_dates(data, steps["level"], as_json)
    if growth is None:
        fit, source = _fitted(data, method, settings, bootstrap, steps)
    else:
        fit, source = None, given_growth(growth, bool(settings.given or bootstrap or method != "likelihood"))
    with progress_bar("Assessing (the first run compiles)"):
        result = assessment(data, source, **steps)
    if as_json:
        print_json({**result.to_dict(), "fit": fit and fit.to_dict(), "version": __version__})
    else:
        print_table(*result.table())
        print_sentences("No F", [result.f_problem] if result.f_problem else [])
        print_sentences("Assumed", result.assumptions)
        print_sentences("Lacking", result.missing)
    warn([*result.missing * as_json, *result.warnings])


def given_growth(text: str, also_fitted: bool) -> Any:
    """The curve of --growth, which no option of a fit may come with."""
    from lfjax._core.growth import Growth

    if also_fitted:
        raise InputError("--growth gives the curve, so nothing is fitted. Leave out the options of the fit.")
    values = parse_numbers("--growth", text, {2: "LINF:K", 4: "LINF:K:C:WP"})
    return Growth(**dict(zip(("linf", "k", "c", "wp"), values, strict=False)))


def _fitted(
    data: LengthFrequency, method: str, settings: Settings, replicates: int | None, steps: dict[str, Any]
) -> tuple[Any, Any]:
    """The fit, and what carries its uncertainty: itself, or its bootstrap."""
    from lfjax._workflows.assessment.chain import assessment
    from lfjax._workflows.bootstrap.run import bootstrap
    from lfjax._workflows.fit import fit

    with progress_bar("Fitting growth (the first run compiles)") as progress:
        found = fit(data, method, progress=progress, **settings.for_method(method))
    if replicates is None:
        free = any(low < high for low, high in (found.ranges["linf"], found.ranges["k"]))
        replicates = REPLICATES if free and not found.se and data.measured() is not None else 0
    if not (replicates and steps["draws"]):
        return found, found
    assessment(data, found, **{**steps, "draws": 0})  # any error, before the wait
    with progress_bar("Bootstrapping growth") as progress:
        return found, bootstrap(data, n=replicates, seed=steps["seed"], fit=found, progress=progress)


def _without_dates(data: LengthFrequency, level: float, as_json: bool) -> None:
    """Print what lengths without dates can give: Linf and Z/K."""
    from lfjax._workflows.assessment.undated import undated_assessment

    result = undated_assessment(data, level)
    if as_json:
        print_json({**result.to_dict(), "fit": None, "version": __version__})
    else:
        print_table(*result.table())
        print_sentences("Assumed", result.assumptions)
        print_sentences("Lacking", result.missing)
    warn([*result.missing * as_json, *result.warnings])
