"""The likelihood's own options, as a group for the commands that fit it."""

from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group, parse_named, parse_numbers

_PANEL = "Likelihood"


def _switch(flag: str, text: str) -> Any:
    return typer.Option(flag, help=text, rich_help_panel=_PANEL)


def likelihood_options(
    fix: Annotated[
        list[str] | None,
        typer.Option(
            "--fix",
            metavar="NAME=VALUE",
            help="Hold a parameter, such as z=1.2 or cv_k=0; NAME=LO:HI bounds it. May be repeated.",
            rich_help_panel=_PANEL,
        ),
    ] = None,
    prior: Annotated[
        list[str] | None,
        typer.Option(
            "--prior",
            metavar="NAME=MEAN:SD",
            help="A normal prior, such as linf=50:5. May be repeated.",
            rich_help_panel=_PANEL,
        ),
    ] = None,
    pulses: Annotated[
        int | None,
        typer.Option("--pulses", help="Pulses of recruits a year: 1 or 2.", rich_help_panel=_PANEL),
    ] = None,
    no_selection: Annotated[bool, _switch("--no-selection", "The gear keeps fish of every length.")] = False,
    dome: Annotated[bool, _switch("--dome", "The gear also loses large fish.")] = False,
    year_round: Annotated[
        bool, _switch("--year-round", "Some recruits are born evenly through the year.")
    ] = False,
    cohort_timing: Annotated[
        bool, _switch("--cohort-timing", "Each cohort may be born early or late.")
    ] = False,
    age_shares: Annotated[bool, _switch("--age-shares", "Each sample has its own mix of ages.")] = False,
    max_sample_size: Annotated[
        float | None,
        typer.Option(
            metavar="N", help="No sample counts as more than N fish drawn at random.", rich_help_panel=_PANEL
        ),
    ] = None,
) -> dict[str, Any]:
    """Keywords for `lfjax.fit(method="likelihood")`: only those that were given."""
    held = _named("--fix", fix, {1: "NAME=VALUE", 2: "NAME=LO:HI"})
    options = {
        "fixed": {name: values[0] for name, values in held.items() if len(values) == 1},
        "ranges": {name: values for name, values in held.items() if len(values) == 2},
        "priors": _named("--prior", prior, {2: "NAME=MEAN:SD"}),
        "pulses": pulses,
        "selection": False if no_selection else None,
        "dome": dome or None,
        "year_round": year_round or None,
        "cohort_timing": cohort_timing or None,
        "age_shares": age_shares or None,
        "max_sample_size": max_sample_size,
    }
    return {name: value for name, value in options.items() if value not in (None, {})}


def _named(flag: str, texts: list[str] | None, forms: dict[int, str]) -> dict[str, tuple[float, ...]]:
    found = parse_named(flag, texts, " or ".join(forms.values()))
    return {name: tuple(parse_numbers(f"{flag} {name}", text, forms)) for name, text in found.items()}


takes_likelihood = option_group("likelihood", likelihood_options)
"""Gives a command these options, and passes it their keywords as `likelihood`."""
