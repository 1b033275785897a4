"""The options of an assessment, which `assess` and `report` share."""

from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group, parse_numbers
from lfjax._core.errors import InputError


def _option(text: str, flag: str, **more: Any) -> Any:
    return typer.Option(flag, help=text, rich_help_panel="Assessment", **more)


def _settings(
    m: Annotated[float | None, _option("Natural mortality, per year, in place of a formula.", "--m")] = None,
    m_method: Annotated[
        str | None,
        _option(
            "then2015_growth, then2015_tmax, pauly1980, hamel2022_growth, hamel2022_tmax, hoenig1983_fish or "
            "hoenig1983_all_taxa. By default it follows from --tmax or --temperature.",
            "--m-method",
        ),
    ] = None,
    m_cv: Annotated[
        float | None,
        _option("The CV of the error in M. By default a formula's own, and 0 for --m.", "--m-cv"),
    ] = None,
    temperature: Annotated[
        float | None, _option("Mean habitat temperature in Celsius, for Pauly's M.", "--temperature")
    ] = None,
    tmax: Annotated[
        float | None, _option("The greatest age in years, for M from longevity.", "--tmax")
    ] = None,
    schooling: Annotated[bool, _option("Multiply Pauly's M by 0.8.", "--schooling")] = False,
    length_range: Annotated[
        str | None,
        _option("Mid-lengths of the catch curve. Automatic by default.", "--length-range", metavar="LO:HI"),
    ] = None,
    catch_curve: Annotated[str, _option("auto, plain, cumulative or seasonal.", "--catch-curve")] = "auto",
    z_from: Annotated[
        str, _option("fit, or catch_curve. auto takes the estimate's own Z.", "--z-from")
    ] = "auto",
    selection: Annotated[
        str | None, _option("How to fit selection: straight (the default) or ramped.", "--selection")
    ] = None,
    l50: Annotated[
        float | None, _option("Length at 50% capture, if known. Alone, a knife edge.", "--l50")
    ] = None,
    l75: Annotated[float | None, _option("Length at 75% capture.", "--l75")] = None,
    lm50: Annotated[
        float | None, _option("Length at 50% maturity, for SPR. Alone, a knife edge.", "--lm50")
    ] = None,
    lm75: Annotated[float | None, _option("Length at 75% maturity.", "--lm75")] = None,
    weight_exponent: Annotated[float, _option("b, where weight is a L^b.", "--weight-exponent")] = 3.0,
    target_spr: Annotated[float, _option("The SPR to find an F for.", "--target-spr")] = 0.4,
    draws: Annotated[int, _option("Draws for the intervals; 0 for none.", "--draws", min=0)] = 1000,
    level: Annotated[float, _option("The level of the intervals.", "--level")] = 0.95,
    seed: Annotated[int, _option("The seed of the draws.", "--seed", min=0)] = 0,
) -> dict[str, Any]:
    """The keywords of `lfjax.assessment`."""
    for name, middle, upper in (("l", l50, l75), ("lm", lm50, lm75)):
        if upper is not None and middle is None:
            raise InputError(f"--{name}75 was given without --{name}50. Give both, or --{name}50 alone.")
    if l50 is not None and selection is not None:
        raise InputError("--selection fits what --l50 gives. Use one or the other.")
    return {
        "m": m,
        "m_method": m_method,
        "m_cv": m_cv,
        "temperature": temperature,
        "tmax": tmax,
        "schooling": schooling,
        "length_range": None
        if length_range is None
        else parse_numbers("--length-range", length_range, {2: "LO:HI"}),
        "catch_curve": catch_curve,
        "z_from": z_from,
        "selection": (selection or "straight") if l50 is None else (l50, l50 if l75 is None else l75),
        "lm50": lm50,
        "lm75": lm75,
        "b": weight_exponent,
        "target_spr": target_spr,
        "draws": draws,
        "level": level,
        "seed": seed,
    }


assess_options = option_group("steps", _settings)
