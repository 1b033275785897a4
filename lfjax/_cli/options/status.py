"""The options of stock status, which `status` and `batch` share."""

from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group, parse_numbers

_LIFE, _ERRORS, _MODEL = "Status: life history", "Status: uncertainty", "Status: model"


def _option(panel: str, text: str, flag: str, **more: Any) -> Any:
    return typer.Option(flag, help=text, rich_help_panel=panel, show_default=False, **more)


def _settings(
    linf: Annotated[
        float | None, _option(_LIFE, "Linf, in the table's unit. By default it is estimated.", "--linf")
    ] = None,
    m_over_k: Annotated[
        float | None, _option(_LIFE, "M/K. By default 1.55, with a wide error.", "--m-over-k")
    ] = None,
    m: Annotated[float | None, _option(_LIFE, "M per year, in place of M/K.", "--m")] = None,
    tmax: Annotated[
        float | None, _option(_LIFE, "The greatest age in years, for M from longevity.", "--tmax")
    ] = None,
    k: Annotated[
        float | None, _option(_LIFE, "K per year, which --m and --tmax need with --linf.", "--k")
    ] = None,
    lm50: Annotated[
        float | None, _option(_LIFE, "Length at 50% maturity. By default from Linf.", "--lm50")
    ] = None,
    lm95: Annotated[
        float | None, _option(_LIFE, "Length at 95% maturity. By default 1.15 Lm50.", "--lm95")
    ] = None,
    cv_linf: Annotated[
        float | None, _option(_LIFE, "How much Linf differs between fish. By default 0.1.", "--cv-linf")
    ] = None,
    fecundity_exponent: Annotated[
        float | None, _option(_LIFE, "Eggs go as L to this power. By default 3.", "--fecundity-exponent")
    ] = None,
    m_exponent: Annotated[
        float | None, _option(_LIFE, "M goes as Linf/L to this power. By default 0.", "--m-exponent")
    ] = None,
    linf_error: Annotated[
        float | None, _option(_ERRORS, "The SD of ln Linf: 0.05 is about 5%.", "--linf-error")
    ] = None,
    m_error: Annotated[
        float | None, _option(_ERRORS, "The same for M/K or M. By default a formula's own.", "--m-error")
    ] = None,
    lm50_error: Annotated[float | None, _option(_ERRORS, "The same for Lm50.", "--lm50-error")] = None,
    draws: Annotated[
        int | None, _option(_ERRORS, "By default 1,000; 0 for standard errors alone.", "--draws", min=0)
    ] = None,
    resample: Annotated[
        str | None, _option(_ERRORS, "What the draws resample: auto, fish or samples.", "--resample")
    ] = None,
    level: Annotated[
        float | None, _option(_ERRORS, "The level of the intervals. By default 0.95.", "--level")
    ] = None,
    seed: Annotated[
        int | None, _option(_ERRORS, "The seed of the draws. By default 0.", "--seed", min=0)
    ] = None,
    dome: Annotated[
        str | None,
        _option(_MODEL, "Where selection has fallen again to 50% and 5%.", "--dome", metavar="L50:L05"),
    ] = None,
    length_range: Annotated[
        str | None,
        _option(_MODEL, "Fit only the classes with these mid-lengths.", "--length-range", metavar="LO:HI"),
    ] = None,
    max_sd: Annotated[
        float | None, _option(_MODEL, "The groups' reach, in SDs of Linf. By default 3.", "--max-sd")
    ] = None,
    smooth: Annotated[
        bool, _option(_MODEL, "Also give the estimates smoothed over the years.", "--smooth")
    ] = False,
    target_spr: Annotated[
        float | None, _option(_MODEL, "The SPR to aim at. By default 0.4.", "--target-spr")
    ] = None,
    limit_spr: Annotated[
        float | None, _option(_MODEL, "The SPR to stay above. By default 0.2.", "--limit-spr")
    ] = None,
) -> dict[str, Any]:
    """The keywords of `lfjax.status.lbspr` that the user set."""
    given = {name: value for name, value in locals().items() if value is not None and value is not False}
    if dome is not None:
        given["dome"] = tuple(parse_numbers("--dome", dome, {2: "L50:L05"}))
    if length_range is not None:
        given["length_range"] = tuple(parse_numbers("--length-range", length_range, {2: "LO:HI"}))
    return given


status_options = option_group("status", _settings)
