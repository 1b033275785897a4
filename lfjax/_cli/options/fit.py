"""The options of the methods and of the search, as groups for the commands that fit or sweep."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group, parse_numbers, parse_range
from lfjax._cli.options.fish import fish_options
from lfjax._cli.options.likelihood import takes_likelihood
from lfjax._core import checks
from lfjax._core.errors import InputError

METHODS = ("likelihood", "elefan", "slca", "projmat")

OneMethod = Annotated[str, typer.Option("--method", help=f"One of {', '.join(METHODS)}.")]
Methods = Annotated[
    list[str] | None, typer.Option("--method", help=f"{', '.join(METHODS)}. May be repeated; all by default.")
]

_FLAGS = {
    "flag_peaks": "no-flag-peaks",
    "fixed": "fix",
    "ranges": "fix",
    "priors": "prior",
    "selection": "no-selection",
}


@dataclass(frozen=True)
class Settings:
    """The keywords that the user gave, for whichever methods take them."""

    given: dict[str, Any]

    def for_methods(self, methods: Sequence[str]) -> dict[str, dict[str, Any]]:
        """Each method's keywords. A flag that none of them takes is refused. Call `use_cache` first."""
        from lfjax._workflows import registry

        chosen = [registry.resolve(method) for method in methods]
        takes = {method.name: method.accepted_options() for method in chosen}
        self.check(takes)
        return {
            method: {k: v for k, v in self.given.items() if k in names} for method, names in takes.items()
        }

    def check(self, takes: Mapping[str, Collection[str]]) -> None:
        """Refuse a flag that none of these methods takes. They are given with the names of their options."""
        for name in self.given:
            if not any(name in names for names in takes.values()):
                raise InputError(
                    f"--{_FLAGS.get(name, name).replace('_', '-')} does not apply to {' or '.join(takes)}. "
                    "Leave it out, or choose another --method."
                )

    def for_method(self, method: str) -> dict[str, Any]:
        """One method's keywords."""
        return next(iter(self.for_methods([method]).values()))


def _option(panel: str, text: str, *flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, help=text, rich_help_panel=panel, **settings)


@takes_likelihood
@fish_options
def _methods(
    *,
    window: Annotated[int | None, _option("ELEFAN", "Classes in the moving average; odd.")] = None,
    convention: Annotated[str | None, _option("ELEFAN", "gayanilo1997 (the default) or brey1988.")] = None,
    sqrt_weight: Annotated[bool, _option("ELEFAN", "Play down peaks of few fish.", "--sqrt-weight")] = False,
    no_flag_peaks: Annotated[
        bool, _option("ELEFAN", "Count every class that holds a cohort once.", "--no-flag-peaks")
    ] = False,
    max_age: Annotated[float | None, _option("ELEFAN", "The oldest age placed, in years.")] = None,
    starting_point: Annotated[
        str | None,
        _option(
            "ELEFAN", "A point that the curve must cross; the first sample is 1.", metavar="SAMPLE:LENGTH"
        ),
    ] = None,
    min_length: Annotated[float | None, _option("PROJMAT", "Leave shorter classes out.")] = None,
    survival: Annotated[float | None, _option("PROJMAT", "A fixed survival between samples.")] = None,
    likelihood: dict[str, Any],
    fish: dict[str, Any],
) -> Settings:
    given = {
        "window": window,
        "convention": convention,
        "sqrt_weight": sqrt_weight or None,
        "flag_peaks": False if no_flag_peaks else None,
        "max_age": max_age,
        "starting_point": None if starting_point is None else _point(starting_point),
        "min_length": min_length,
        "survival": survival,
    }
    return Settings(
        {**{name: value for name, value in given.items() if value is not None}, **likelihood, **fish}
    )


def _point(text: str) -> tuple[int, float]:
    sample, length = parse_numbers("--starting-point", text, {2: "SAMPLE:LENGTH"})
    return checks.whole("The starting point's sample", sample, 1) - 1, length


method_options = option_group("settings", _methods)
"""Gives a command the methods' options, and passes it their `Settings` as `settings`."""


def _range(text: str, flag: str) -> Any:
    return _option("Search", f"The range of {text}, or one value to hold.", flag, metavar="LO:HI")


@method_options
def _fit(
    *,
    seasonal: Annotated[bool, _option("Search", "Fit seasonal growth: C and WP.", "--seasonal")] = False,
    linf: Annotated[str | None, _range("Linf", "--linf")] = None,
    k: Annotated[str | None, _range("K per year", "--k")] = None,
    c: Annotated[str | None, _range("C", "--c")] = None,
    wp: Annotated[str | None, _range("the winter point", "--wp")] = None,
    settings: Settings,
) -> Settings:
    texts = {"linf": linf, "k": k, "c": c, "wp": wp}
    ranges = {name: parse_range(f"--{name}", text) for name, text in texts.items() if text is not None}
    return Settings({**({"seasonal": True} if seasonal else {}), **ranges, **settings.given})


fit_options = option_group("settings", _fit)
"""Like `method_options`, with the search's options too."""
