"""The options of `lfjax increments`: how to read its file, and what to hold in its fits."""

import inspect
from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group
from lfjax._cli.options.modes import limits
from lfjax._cli.options.source import reads_hints

_SHARED = "length date unit where day_first date_format sheet header_row last_row encoding separator decimal"


@reads_hints
def _every_hint(hints: dict[str, Any]) -> dict[str, Any]:
    return hints


_EVERY = inspect.signature(_every_hint).parameters


def _file_hints(**flags: Any) -> dict[str, Any]:
    """Those of the table reader's options that also apply to plain records."""
    return _every_hint(**dict.fromkeys(_EVERY) | flags)


_file_hints.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [_EVERY[f"hint_{name}"] for name in _SHARED.split()]
)


def _column(text: str) -> Any:
    return typer.Option(metavar="COLUMN", help=text, rich_help_panel="Reading: columns")


@option_group("hints", _file_hints)
def _reading(
    hints: dict[str, Any],
    length1: Annotated[str | None, _column("The lengths at release.")] = None,
    length2: Annotated[str | None, _column("The lengths at recapture.")] = None,
    gain: Annotated[str | None, _column("The gains in length, in place of --length2.")] = None,
    time1: Annotated[str | None, _column("The dates of release.")] = None,
    time2: Annotated[str | None, _column("The dates of recapture.")] = None,
    liberty: Annotated[str | None, _column("The times at liberty, in place of dates.")] = None,
    age: Annotated[str | None, _column("The ages.")] = None,
    individual: Annotated[str | None, _column("Which fish each row belongs to.")] = None,
    mean: Annotated[str | None, _column("The mean lengths of modes.")] = None,
    sd: Annotated[str | None, _column("Their standard deviations.")] = None,
    cohort: Annotated[str | None, _column("Their cohorts.")] = None,
    time_unit: Annotated[
        str | None,
        typer.Option(
            metavar="UNIT",
            help="Of ages or times at liberty: years, months, weeks or days.",
            rich_help_panel="Reading: dates",
        ),
    ] = None,
) -> dict[str, Any]:
    tags = {"length1": length1, "length2": length2, "gain": gain, "time1": time1, "time2": time2}
    rest = {
        "liberty": liberty,
        "age": age,
        "individual": individual,
        "mean": mean,
        "sd": sd,
        "cohort": cohort,
    }
    return {**hints, **tags, **rest, "time_unit": time_unit}


def _limit(text: str) -> Any:
    return typer.Option(metavar="LO:HI", help=text, rich_help_panel="Parameters (one value fixes one)")


def _holding(
    seasonal: Annotated[bool, typer.Option("--seasonal", help="Fit C and WP too.")] = False,
    birth: Annotated[float | None, typer.Option(help="The year fraction at age zero.")] = None,
    phase_width: Annotated[float | None, typer.Option(help="The width of two_phase's slowdown.")] = None,
    linf: Annotated[str | None, _limit("The asymptotic length.")] = None,
    k: Annotated[str | None, _limit("The growth coefficient.")] = None,
    t0: Annotated[str | None, _limit("The age at length zero.")] = None,
    c: Annotated[str | None, _limit("The amplitude of the seasons.")] = None,
    wp: Annotated[str | None, _limit("The winter point.")] = None,
    sd_linf: Annotated[str | None, _limit("Sainsbury's spread of Linf.")] = None,
    sd_k: Annotated[str | None, _limit("Sainsbury's spread of K.")] = None,
    sd_error: Annotated[str | None, _limit("Sainsbury's error in an increment; 0 by default.")] = None,
    h: Annotated[str | None, _limit("The depth of two_phase's slowdown.")] = None,
    th: Annotated[str | None, _limit("The age at which it is deepest.")] = None,
) -> dict[str, Any]:
    held = limits(
        linf=linf, k=k, t0=t0, c=c, wp=wp, sd_linf=sd_linf, sd_k=sd_k, sd_error=sd_error, h=h, th=th
    )
    settings = {"seasonal": seasonal or None, "birth": birth, "width": phase_width}
    return held | {name: value for name, value in settings.items() if value is not None}


reading_options = option_group("reading", _reading)
holding_options = option_group("held", _holding)
