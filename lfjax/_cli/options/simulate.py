"""An option for each of the simulator's settings."""

import inspect
from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group
from lfjax._cli.options.lists import parse_list

_PANELS = {
    "Growth": {
        "linf": "Mean Linf. Default 50.",
        "k": "Mean K, per year. Default 0.5.",
        "t_anchor": "Year fraction at which the average fish has length zero. Default 0.",
        "c": "Amplitude of seasonal growth, 0 to 1. Default 0.",
        "wp": "Year fraction of slowest growth. Default 0.",
        "cv_linf": "Variation of Linf between fish, such as 0.1. Default 0.",
        "cv_k": "Variation of K between fish. Default 0.",
        "correlation": "Between a fish's Linf and K. Default 0.",
    },
    "Deaths and gear": {
        "m": "Natural mortality. Default 1.6 K.",
        "f": "Fishing mortality of fish that the gear keeps. Default M.",
        "max_age": "No fish is older, in years.",
        "l50": "Length at which the gear keeps half of the fish. By default it keeps all.",
        "l95": "Length at which it keeps 95%.",
        "dome_l50": "Length at which it keeps only half of the large fish.",
        "dome_l05": "Length at which it keeps only 5% of them.",
    },
    "Recruitment": {
        "recruits": "Mean size of a cohort. Default 10,000.",
        "cohort_cv": "Normal variation of cohort size. Default 0.1.",
        "cohort_log_sd": "Further, lognormal, variation of cohort size.",
        "recruit_age": "Mean age on entering the stock, in years. Default 0.",
        "recruit_age_sd": "Spread of that age.",
        "spawning_sd": "Spread of birth dates between fish, in years.",
        "spawning_shift_sd": "Spread of birth dates between years.",
        "year_round_share": "Share of each cohort born evenly through the year.",
        "cohort_growth_sd": "Lognormal spread between cohorts in mean Linf.",
        "second_share": "Share of each cohort in a second pulse.",
        "second_lag": "Years from the first pulse to the second.",
        "second_age": "Mean age of the second pulse on entering.",
        "second_age_sd": "Spread of that age.",
    },
    "Sampling": {
        "samples": "Number of samples. Default 12.",
        "interval": "Years between samples. Default a month.",
        "times": "Dates or decimal years, with commas between, in place of --samples.",
        "span": "Years over which each sample is caught. Default --interval, or 0 with --times.",
        "sample_size": "Fish in each sample: one number, or a list. Default the whole catch.",
        "width": "Class width. Default about Linf/50.",
        "length_sd": "Error in measuring a fish.",
        "outliers": "Share of records replaced by a random length.",
        "age_share_sd": "Lognormal spread in each cohort's chance of capture, afresh in each sample.",
        "size_bias_sd": "Spread of each sample's bias toward large or small fish, such as 2.",
        "raising": "Mean factor by which each haul's counts are raised. Default 1.",
        "unit": "mm, cm, m or in. Default cm.",
    },
}
_KINDS = {"samples": (int, "N"), "times": (str, "LIST"), "sample_size": (str, "LIST"), "unit": (str, "UNIT")}


def _settings(**values: Any) -> dict[str, Any]:
    given = {name: value for name, value in values.items() if value is not None}
    if "times" in given:
        given["times"] = [time.strip() for time in given["times"].split(",")]
    if "sample_size" in given:
        sizes = parse_list("--sample-size", given["sample_size"])
        given["sample_size"] = sizes if len(sizes) > 1 else sizes[0]
    return given


def _option(name: str, text: str, panel: str) -> inspect.Parameter:
    kind, metavar = _KINDS.get(name, (float, "X"))
    option = typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=text, rich_help_panel=panel)
    annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


_settings.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [_option(name, text, panel) for panel, options in _PANELS.items() for name, text in options.items()]
)
describes_stock = option_group("settings", _settings)
