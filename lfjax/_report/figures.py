"""The report's figures, each as an image held in the page."""

import base64
import io
from collections.abc import Callable, Iterator
from typing import Any

from lfjax._core.display import escape
from lfjax._core.errors import InputError
from lfjax._report.findings import Findings
from lfjax.likelihood import _profiles as profiles
from lfjax.mortality._wetherall import powell_wetherall
from lfjax.plot import (
    _canvas as canvas,
    _draws as draws,
    _frequencies as frequencies,
    _mortality as mortality,
    _scores as scores,
    _yields as yields,
)

_SMALL = (4.8, 3.7)


def figure(
    caption: str, draw: Callable[..., Any], *arguments: Any, wide: bool = False, **options: Any
) -> str:
    """One captioned image. It is drawn without pyplot, so no window opens and no figure is left behind."""
    drawing = canvas.library("figure").Figure(canvas.WIDE if wide else _SMALL, layout="constrained")
    draw(*arguments, ax=drawing.add_subplot(), **options)
    image = io.BytesIO()
    drawing.savefig(image, format="svg", dpi=150, facecolor="white", metadata={"Date": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
    picture = f'<div><img src="{source}" alt="{escape(caption.partition(". ")[0])}"></div>'
    size = "wide" if wide else "small"
    return f'<figure class="{size}">{picture}<figcaption>{escape(caption)}</figcaption></figure>'


def of_growth(found: Findings) -> Iterator[str]:
    """The histograms with their curves, and how well each method fixes its own."""
    data, fits = found.data, found.fits
    if found.growth is None or not data.dated:
        yield figure("The samples.", frequencies.histograms, data, wide=True)
        return
    if found.fit is None:
        caption = "The samples. No cohorts are drawn, because a given Linf and K do not say when they start."
        yield figure(caption, frequencies.histograms, data, wide=True)
        return
    caption = "The samples, with the fitted cohorts. Each curve should meet the upright lines at the modes."
    yield figure(caption, frequencies.histograms, data, found.fit, wide=True)
    if "elefan" in fits:
        caption = (
            f"ELEFAN's view, with window {fits['elefan'].options['window']}. Peaks are dark, troughs open."
        )
        yield figure(caption, frequencies.histograms, data, fits["elefan"], restructured=True, wide=True)
    for name, fit in fits.items():
        if name != "elefan" and fit is not found.fit:
            yield figure(
                f"The cohorts of {name}.", frequencies.histograms, data, fit, wide=data.times.size > 12
            )
    if "likelihood" in fits:
        yield from _of_likelihood(found, fits["likelihood"])
    for name, surface in found.surfaces.items():
        if surface.grid.linf.size == 1:
            yield figure(f"The K-scan of {name}.", scores.k_scan, surface)
        else:
            caption = f"The surface of {name}, as searched. A long, light ridge is a poorly known curve."
            yield figure(caption, scores.surface, surface, mark=fits[name])
    if found.boot:
        yield figure(
            "Growth refitted to resampled tables. This shows noise, not bias.", draws.cloud, found.boot
        )
        yield figure("The curves of those fits.", draws.band, found.boot)


def _of_likelihood(found: Findings, fit: Any) -> Iterator[str]:
    data = found.data
    yield figure("The frequencies that the likelihood expects.", frequencies.fitted, data, fit, wide=True)
    caption = "The likelihood's residuals. Runs of one sign show what the model misses."
    yield figure(caption, frequencies.residuals, data, fit, wide=True)
    for name in ("linf", "k"):
        if name in fit.se:
            profile = profiles.profile(data, fit, name, found.steps.get("level", 0.95))
            caption = (
                f"The profile likelihood of {name.capitalize()}. The flatter it is, the less the data say."
            )
            yield figure(caption, scores.profile, profile, unit=data.unit)


def of_mortality(found: Findings) -> Iterator[str]:
    """Each step of the assessment that was made."""
    result = found.assessment
    if result is not None:
        yield figure("The catch curve. The used points should lie on a line.", mortality.catch_curve, result)
        if result.selection is not None:
            yield figure(
                "Selection, from the catch curve's shortfall of small fish.", mortality.selection, result
            )
        if result.yields is not None:
            yield figure("Yield per recruit against fishing.", yields.yield_curve, result)
            yield figure("Yield per recruit, by fishing and the size at capture.", yields.isopleths, result)
        if result.recruitment is not None:
            caption = (
                "The recruitment pattern. Only the number and spacing of its pulses can be read from it."
            )
            yield figure(caption, mortality.recruitment, result)
    try:
        line = powell_wetherall(found.data)
    except InputError:
        return
    caption = "The Powell-Wetherall plot. It needs no dates, and runs high when fish differ in growth."
    yield figure(" ".join([caption, *line.warnings]), mortality.powell_wetherall, line, unit=found.data.unit)
