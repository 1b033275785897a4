"""The report's figures, each as an image held in the page."""

import base64
import io
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from lfjax import plot
from lfjax._core.display import escape, label
from lfjax._core.errors import InputError
from lfjax._core.warnings import has_code
from lfjax._report.findings import Findings
from lfjax._workflows import registry
from lfjax.likelihood._fitting.results import LikelihoodFit
from lfjax.likelihood._profiles import profile
from lfjax.mortality._wetherall import powell_wetherall
from lfjax.plot import _canvas as canvas
from lfjax.plot._frequencies import restructures

_SMALL = (4.8, 3.7)
_IN_A_ROW, _MOST_ROWS = 26, 5  # of samples, so that a long series can still be read
_MOST_BYTES = 250_000  # of a drawing in lines. That of a very large table is held as pixels instead.


def figure(
    caption: str, draw: Callable[..., Any], *arguments: Any, wide: bool = False, **options: Any
) -> str:
    """One captioned image. It is drawn without pyplot, so no window opens and no figure is left behind."""
    inches = canvas.WIDE if wide else _SMALL
    drawing = canvas.library("figure").Figure(inches, layout="constrained")
    draw(*arguments, ax=drawing.add_subplot(), **options)
    image, kind = io.BytesIO(), "svg+xml"
    drawing.savefig(image, format="svg", dpi=150, facecolor="white", metadata={"Date": None})
    if image.tell() > _MOST_BYTES:
        image, kind = io.BytesIO(), "png"
        drawing.savefig(image, format="png", dpi=110, facecolor="white")
    source = f"data:image/{kind};base64," + base64.b64encode(image.getvalue()).decode()
    shape = f'width="{96 * inches[0]:.0f}" height="{96 * inches[1]:.0f}"'
    picture = f'<div><img src="{source}" {shape} alt="{escape(caption.partition(". ")[0])}"></div>'
    size = "wide" if wide else "small"
    return f'<figure class="{size}">{picture}<figcaption>{escape(caption)}</figcaption></figure>'


def of_growth(found: Findings) -> Iterator[str]:
    """The histograms with the answer's curve, and how well that curve is known."""
    data, fit = found.data, found.fit
    if fit is None or not data.dated:
        given = " No cohorts are drawn, because a given Linf and K do not say when they start."
        yield figure(
            "The samples." + given * bool(found.growth and data.dated), plot.histograms, data, wide=True
        )
        return
    caption = "The samples, with the fitted cohorts. Each curve should meet the upright lines at the modes."
    if has_code(fit.warnings, "growth_undetermined"):
        caption = "The samples, with one of the many curves that they allow. It need not meet the modes."
    size = len(data.times)
    for row in np.array_split(np.arange(size), min(math.ceil(size / _IN_A_ROW), _MOST_ROWS)):
        if data.totals[row].any():
            yield figure(caption, plot.histograms, data.select(samples=row), fit, wide=True)
            caption = "The samples, continued."
    if found.estimate is None and isinstance(fit, LikelihoodFit):
        for name in (name for name in ("linf", "k") if name in fit.se):
            caption = f"The profile likelihood of {label(name)}. The flatter it is, the less the data say."
            line = profile(data, fit, name, found.steps.get("level", 0.95))
            yield figure(caption, plot.profile, line, unit=data.unit)


def of_estimate(found: Findings) -> str:
    """The prior, the data's surface and the result."""
    caption = "What decided growth. The shades show the data alone, and the result joins them with the prior."
    return figure(caption, plot.estimate, found.estimate)


def of_methods(found: Findings) -> Iterator[str]:
    """How the methods see the samples, and the noise in one method's fit."""
    data = found.data
    for fit in found.fits.values():
        name = registry.method_of(fit).label
        if restructures(fit):
            caption = f"The samples as {name} sees them, with its curve. Peaks are dark, and troughs open."
            yield figure(caption, plot.histograms, data, fit, restructured=True, wide=True)
        if isinstance(fit, LikelihoodFit):
            yield figure("The frequencies that the likelihood expects.", plot.fitted, data, fit, wide=True)
            caption = "The likelihood's residuals. Runs of one sign show what the model misses."
            yield figure(caption, plot.residuals, data, fit, wide=True)
    if found.boot:
        name = registry.method_of(found.boot).label
        yield figure(
            f"The {name} fit of resampled tables. This shows noise, not bias.", plot.cloud, found.boot
        )
        yield figure("The curves of those fits.", plot.band, found.boot)


def of_status(found: Findings) -> Iterator[str]:
    """Status through the years, the fit behind it, and what it depends on."""
    status = found.status
    if status is None:
        return
    if status.years.size > 1:
        yield figure("SPR by year.", plot.status, status)
        yield figure("Fishing over natural mortality, by year.", plot.status, status, "f_over_m")
    yield figure("The latest catch, and what the model expects of it.", plot.status_fit, status)
    yield figure("How far SPR moves when each input is lower or higher.", plot.status_sensitivity, status)


def of_mortality(found: Findings) -> Iterator[str]:
    """Each step of the assessment that was made."""
    result = found.assessment
    steps: dict[str, tuple[str, Callable[..., Any]]] = {
        "The catch curve. The used points should lie on a line.": ("catch_curve", plot.catch_curve),
        "Selection, from the catch curve's shortfall of small fish.": ("selection", plot.selection),
        "Yield per recruit against fishing.": ("yields", plot.yield_curve),
        "Yield per recruit, by fishing and the size at capture.": ("yields", plot.isopleths),
        "The recruitment pattern. Only the number and spacing of its pulses can be read from it.": (
            "recruitment",
            plot.recruitment,
        ),
    }
    for caption, (name, draw) in steps.items():
        if getattr(result, name, None) is not None:
            yield figure(caption, draw, result)
    with suppress(InputError):  # the table gives no such line
        line = powell_wetherall(found.data)
        caption = "The Powell-Wetherall plot. It needs no dates, and runs high when fish differ in growth."
        yield figure(" ".join([caption, *line.warnings]), plot.powell_wetherall, line, unit=found.data.unit)
