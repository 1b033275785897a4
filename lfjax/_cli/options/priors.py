"""The options that tell the estimate about the animal."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group
from lfjax._cli.options.fit import Settings
from lfjax._core.errors import InputError

_OF_GROWTH = {"linf", "k"}  # priors that the estimate and the likelihood both take
_OF_ESTIMATE = {"phi_prime", "longevity"}


def _option(text: str, *flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, help=text, rich_help_panel="The animal", **settings)


Temperature = Annotated[float | None, _option("Mean water temperature, in °C.")]
TaxonName = Annotated[
    str | None,
    _option(
        "fish (the default), shrimp, crab, lobster, bivalve, gastropod, cephalopod, echinoderm or other."
    ),
]
NoPriors = Annotated[bool, _option("Use nothing that is known of such animals in general.", "--no-priors")]


def animal_keywords(
    temperature: Temperature = None, taxon: TaxonName = None, no_priors: NoPriors = False
) -> dict[str, Any]:
    """The keywords of `lfjax.estimate` that were given."""
    given = {"temperature": temperature, "taxon": taxon, "priors": False if no_priors else None}
    return {name: value for name, value in given.items() if value is not None}


prior_options = option_group("animal", animal_keywords)
"""Gives a command these options, and passes it their keywords as `animal`."""


def merged(keywords: Mapping[str, Any], animal: Mapping[str, Any]) -> dict[str, Any]:
    """The estimate's keywords, from those of the search and those about the animal."""
    studies = {
        name: value for name, value in keywords.get("priors", {}).items() if name in _OF_GROWTH | _OF_ESTIMATE
    }
    if studies and "priors" in animal:
        raise InputError(f"--no-priors is given beside --prior {next(iter(studies))}. Leave one of them out.")
    return {**keywords, "priors": studies or None, **animal}


def with_estimate(
    settings: Settings, methods: Sequence[str], animal: Mapping[str, Any]
) -> dict[str, dict[str, Any]]:
    """The keywords of the estimate and of each method. Each --prior goes to those that take it."""
    keywords = settings.for_methods(["estimate", *methods])
    given = settings.given.get("priors", {})
    first = {"estimate": merged(keywords.pop("estimate"), animal)}
    takers = [options for options in keywords.values() if "priors" in options]
    for name in () if takers else given.keys() - _OF_GROWTH - _OF_ESTIMATE:
        raise InputError(f"--prior {name} is not one of the estimate's: linf, k, phi_prime or longevity.")
    for options in takers:
        options["priors"] = {name: value for name, value in given.items() if name not in _OF_ESTIMATE}
    return first | keywords
