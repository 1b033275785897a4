"""The options of `lfjax modes`, as the keywords of `by_sample` and `link`."""

from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group, parse_numbers, parse_pair, parse_range
from lfjax._cli.options.lists import parse_list
from lfjax._core import checks
from lfjax._core.errors import InputError

_TAKES = {
    "mixture": {"components", "max_components", "family", "sd", "mean", "means", "sds", "fixed", "seed"},
    "normsep": {"means", "sds"},
    "bhattacharya": {"ranges", "correct_grouping"},
}
_FLAGS = {"fixed": "fix", "ranges": "range"}


def _split(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Splitting", **settings)


def _link(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Linking", **settings)


def _splitting(
    method: Annotated[str, _split(help="mixture, normsep or bhattacharya.")] = "mixture",
    components: Annotated[int | None, _split(help="The number of groups. By default BIC chooses.")] = None,
    max_components: Annotated[int | None, _split(help="The most groups to try; 6 by default.")] = None,
    family: Annotated[str | None, _split(help="normal (the default), lognormal or gamma.")] = None,
    sd: Annotated[str | None, _split(help="free (the default), equal or constant_cv.")] = None,
    mean: Annotated[str | None, _split(help="free (the default) or growth_curve.")] = None,
    spacing: Annotated[float, _split(help="The years between groups on a growth curve.")] = 1.0,
    means: Annotated[str | None, _split(help="Starting means, such as 14,22,29.")] = None,
    sds: Annotated[str | None, _split(help="Starting sds, to go with --means.")] = None,
    fix: Annotated[list[str] | None, _split(help="Hold values: means=14,,29 or cv=0.1. Repeatable.")] = None,
    seed: Annotated[int | None, _split(help="Fixes the jitter of the starts.")] = None,
    ranges: Annotated[
        list[str] | None,
        _split("--range", help="LO:HI, the mid-lengths of a Bhattacharya group. Repeatable."),
    ] = None,
    correct_grouping: Annotated[
        bool, _split("--correct-grouping", help="Take h²/12 from Bhattacharya's variances.")
    ] = False,
) -> dict[str, Any]:
    options = _set(
        components=components,
        max_components=max_components,
        family=family,
        sd=sd,
        mean=mean,
        means=means and parse_list("--means", means),
        sds=sds and parse_list("--sds", sds),
        fixed=dict(map(_held, fix)) if fix else None,
        seed=seed,
        ranges=[parse_numbers("--range", text, {2: "LO:HI"}) for text in ranges] if ranges else None,
        correct_grouping=correct_grouping,
    )
    for name in sorted(options.keys() - _TAKES[checks.choice("--method", method, _TAKES)]):
        fitting = " or ".join(other for other, names in _TAKES.items() if name in names)
        raise InputError(
            f"--{_FLAGS.get(name, name).replace('_', '-')} needs --method {fitting}, not {method}."
        )
    return {"method": method, "spacing": spacing, **options}


def _linking(
    link: Annotated[
        list[str] | None,
        _link(help="One cohort's groups, such as 1.1,2.1,3.2. Repeatable. By default, found."),
    ] = None,
    fit: Annotated[
        str | None, _link(help="cohorts (the default), gulland_holt, munro, fabens, appeldoorn or sainsbury.")
    ] = None,
    seasonal: Annotated[bool, _link("--seasonal", help="Fit C and WP too.")] = False,
    keep_oldest: Annotated[bool, _link("--keep-oldest", help="Link each sample's last group too.")] = False,
    linf: Annotated[str | None, _link(help="LO:HI, or one value to fix it.")] = None,
    k: Annotated[str | None, _link(help="LO:HI, or one value to fix it.")] = None,
    c: Annotated[str | None, _link(help="LO:HI, or one value to fix it.")] = None,
    wp: Annotated[str | None, _link(help="LO:HI, or one value to fix it.")] = None,
) -> dict[str, Any]:
    return _set(
        cohorts=[[name.strip() for name in text.split(",")] for text in link] if link else None,
        fit=fit and fit.replace("-", "_"),
        seasonal=seasonal,
        keep_oldest=keep_oldest,
        **limits(linf=linf, k=k, c=c, wp=wp),
    )


def limits(**texts: str | None) -> dict[str, Any]:
    """The parameters that were given, each as a pair of bounds or as one fixed number."""
    spans = {name: parse_range(f"--{name.replace('_', '-')}", text) for name, text in texts.items()}
    return {name: span[0] if span[0] == span[1] else span for name, span in spans.items() if span}


def _set(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None and value is not False}


def _held(text: str) -> tuple[str, Any]:
    name, listed = parse_pair("--fix", text)
    try:
        values = [float(part) if part.strip() else None for part in listed.split(",")]
    except ValueError:
        values = []
    if not any(value is not None for value in values):
        raise InputError(f"--fix is {text!r}; expected NAME=VALUE, or a list with gaps, as in means=14,,29.")
    return name.strip(), values if len(values) > 1 or name in ("means", "proportions") else values[0]


splitting_options = option_group("splitting", _splitting)
linking_options = option_group("linking", _linking)
