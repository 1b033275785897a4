"""The options that join tags and aged fish to a table."""

from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group, parse_named, parse_pair
from lfjax._cli.output import warn
from lfjax._core.errors import InputError


def _option(**settings: Any) -> Any:
    return typer.Option(rich_help_panel="Tags and ages", **settings)


def _fish(
    tags: Annotated[str | None, _option(help="A file of tags, for ELEFAN or the likelihood.")] = None,
    ages: Annotated[
        str | None, _option(help="A file of lengths at age, for ELEFAN or the likelihood.")
    ] = None,
    fish_hint: Annotated[
        list[str] | None, _option(help="How to read those files: time_unit=days, day_first=true. Repeatable.")
    ] = None,
    weights: Annotated[
        str | None, _option(help="ELEFAN: such as lengths=1,tags=2. Equal by default.")
    ] = None,
    spread: Annotated[str | None, _option(help="ELEFAN: mean_square (the default) or variance.")] = None,
    pairs: Annotated[str | None, _option(help="ELEFAN: pair ages by means (the default) or random.")] = None,
    pair_seed: Annotated[int | None, _option(help="ELEFAN: fixes the random pairs.")] = None,
    age_width: Annotated[float | None, _option(help="ELEFAN: the years in an age group.")] = None,
) -> dict[str, Any]:
    """The keywords for `lfjax.fit` and `lfjax.surface` that were given."""
    given = {"spread": spread, "pairs": pairs, "pair_seed": pair_seed, "age_width": age_width}
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if weights is not None:
        options["weights"] = parse_named("--weights", weights.split(","))
    if tags is None and ages is None:
        if options or fish_hint:
            raise InputError(
                f"--{next(iter(options), 'fish-hint').replace('_', '-')} needs --tags or --ages."
            )
        return {}
    from lfjax._io import fish

    hints: dict[str, Any] = parse_named("--fish-hint", fish_hint)
    if "day_first" in hints:
        hints["day_first"] = {"true": True, "false": False}.get(
            hints["day_first"].lower(), hints["day_first"]
        )
    if "where" in hints:
        hints["where"] = dict([parse_pair("--fish-hint where", hints["where"], "where=COLUMN=VALUE")])
    for name, path, reader in (("tags", tags, fish.read_tags), ("ages", ages, fish.read_ages)):
        if path is not None:
            try:
                options[name] = reader(path, **hints)
            except InputError as error:
                advice = f" Options for the file of --{name} are given as --fish-hint NAME=VALUE."
                raise InputError(f"{error}{advice}") from None
            warn(f"{path}: {note}" for note in options[name].notes)
    return options


fish_options = option_group("fish", _fish)
