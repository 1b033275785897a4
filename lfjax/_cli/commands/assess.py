"""`lfjax assess`: from growth through mortality and selection to reference points."""

from typing import Annotated, Any

import typer

from lfjax._cli.commands.status import MOST_WARNINGS, print_sentences
from lfjax._cli.options.assess import assess_options
from lfjax._cli.options.common import AllWarnings, AsJson, parse_numbers
from lfjax._cli.options.fit import METHODS, Settings, fit_options
from lfjax._cli.options.priors import NoPriors, TaxonName, animal_keywords, with_estimate
from lfjax._cli.options.source import reads_table
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency
from lfjax._core.version import __version__
from lfjax._jax.cache import use_cache

REPLICATES = 200  # for a fit that has no errors of its own

GrowthMethod = Annotated[
    str | None,
    typer.Option("--method", help=f"How to fit growth: estimate (the default), {', '.join(METHODS)}."),
]
GivenGrowth = Annotated[
    str | None, typer.Option("--growth", metavar="LINF:K[:C:WP]", help="A known curve, in place of a fit.")
]
Replicates = Annotated[
    int | None,
    typer.Option(
        "--bootstrap",
        min=0,
        help=f"Refit growth on this many resampled tables. By default {REPLICATES}, or none if the fit has "
        "errors of its own, as the estimate and the likelihood do.",
    ),
]


@reads_table
@fit_options
@assess_options
def command(
    *,
    data: LengthFrequency,
    method: GrowthMethod = None,
    growth: GivenGrowth = None,
    bootstrap: Replicates = None,
    taxon: TaxonName = None,
    no_priors: NoPriors = False,
    as_json: AsJson = False,
    all_warnings: AllWarnings = False,
    steps: dict[str, Any],
    settings: Settings,
) -> None:
    """Estimate growth, Z, M, selection, F, F0.1, Fmax and SPR, with intervals.

    A table without dates gets Linf and Z/K, unless --growth gives its curve.
    """
    use_cache()
    from lfjax._workflows.assessment.chain import assessment
    from lfjax._workflows.assessment.undated import undated_assessment

    animal = animal_keywords(None, taxon, no_priors)
    asked = bool(settings.given or bootstrap or method or animal)
    fit, source = None, None
    if growth is not None:
        source = given_growth(growth, asked)
    elif data.dated or settings.given or method:
        method, keywords, steps = _growth_keywords(method, settings, bootstrap, animal, steps)
        fit, source = _fitted(data, method, keywords, bootstrap, steps)
    with progress_bar("Assessing (the first run compiles)"):
        result = assessment(data, source, **steps) if source else undated_assessment(data, steps["level"])
    if as_json:
        print_json({**result.to_dict(), "fit": fit and fit.to_dict(), "version": __version__})
    else:
        print_table(*result.table())
        print_sentences("No F", list(filter(None, [getattr(result, "f_problem", None)])))
        print_sentences("Assumed", result.assumptions)
        print_sentences("Lacking", result.missing)
    warn(result.missing * as_json)
    warn(result.warnings, None if all_warnings else MOST_WARNINGS)


def given_growth(text: str, also_fitted: bool) -> Any:
    """The curve of --growth, which no option of a fit may come with."""
    from lfjax._core.growth import Growth

    if also_fitted:
        raise InputError("--growth gives the curve, so nothing is fitted. Leave out the options of the fit.")
    values = parse_numbers("--growth", text, {2: "LINF:K", 4: "LINF:K:C:WP"})
    return Growth(**dict(zip(("linf", "k", "c", "wp"), values, strict=False)))


def _growth_keywords(
    method: str | None,
    settings: Settings,
    replicates: int | None,
    animal: dict[str, Any],
    steps: dict[str, Any],
) -> tuple[str, dict[str, Any], dict[str, Any]]:
    """The method, its keywords, and those of the assessment.

    The default is the estimate, or the likelihood if an option that only it takes was given.
    """
    from lfjax._workflows import registry

    if method is None:
        try:
            with_estimate(settings, [], {})
            method = "likelihood" if replicates else "estimate"
        except InputError:
            method = "likelihood"
    if "taxon" not in registry.resolve(method).accepted_options():
        if animal:
            raise InputError(
                f"--taxon and --no-priors are for the estimate, not for {method}. Leave them out."
            )
        return method, settings.for_method(method), steps
    keywords = with_estimate(settings, [], animal | animal_keywords(steps["temperature"]))["estimate"]
    if steps["m_method"] != "pauly1980" and any(
        steps[name] is not None for name in ("m", "m_method", "tmax")
    ):
        steps = steps | {"temperature": None}  # it was given for the estimate alone
    return method, keywords | {"seed": steps["seed"]}, steps


def _fitted(
    data: LengthFrequency,
    method: str,
    keywords: dict[str, Any],
    replicates: int | None,
    steps: dict[str, Any],
) -> tuple[Any, Any]:
    """The fit, and what carries its uncertainty: itself, or its bootstrap."""
    from lfjax._workflows.assessment.chain import assessment
    from lfjax._workflows.bootstrap.run import bootstrap
    from lfjax._workflows.fit import fit

    with progress_bar("Fitting growth") as progress:
        found = fit(data, method, progress=progress, **keywords)
    if replicates is None:
        free = any(low < high for low, high in (found.ranges["linf"], found.ranges["k"]))
        replicates = REPLICATES if free and not found.se and data.measured() is not None else 0
    if not (replicates and steps["draws"]):
        return found, found
    assessment(data, found, **{**steps, "draws": 0})  # any error, before the wait
    with progress_bar("Bootstrapping growth") as progress:
        return found, bootstrap(data, n=replicates, seed=steps["seed"], fit=found, progress=progress)
