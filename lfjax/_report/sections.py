"""The report's sections, in order. All text passes through `_core.display`, which escapes it."""

import hashlib
import platform
from collections.abc import Iterable, Mapping, Sequence
from importlib import metadata
from typing import Any

import numpy as np

from lfjax._core import display
from lfjax._core.display import bullets, escape, label, table
from lfjax._core.version import __version__
from lfjax._report import citations as sources, figures
from lfjax._report.findings import UNDETERMINED, Findings
from lfjax._search import summaries
from lfjax._workflows.assessment.results import Assessment

_HEADLINES = ("linf", "k", "z", "m", "f", "f01", "f_over_f01", "spr")
_LIBRARIES = ("jax", "jaxlib", "numpy", "scipy", "optax", "matplotlib")


def sections(found: Findings, command: str | None) -> dict[str, str]:
    """Each section's HTML, by its heading."""
    made = {
        "The answer": _answer(found),
        "How the file was read": _reading(found),
        "The methods side by side": _methods(found),
        "Growth in figures": _gallery(figures.of_growth(found)),
        "Mortality and yield": _mortality(found),
        "To repeat this": _settings(found, command),
        "What to cite": bullets(sources.to_cite(found)),
    }
    return {heading: body for heading, body in made.items() if body}


def _answer(found: Findings) -> str:
    parts, warnings = [_paragraph(_basis(found))], found.warnings
    if doubters := [name for name, fit in found.fits.items() if UNDETERMINED in " ".join(fit.warnings)]:
        verdict = "These data do not determine growth. Do not rely on the figures below."
        if found.fit is not None and found.fit.method not in doubters:
            verdict = (
                f"By {', '.join(doubters)}, these data do not determine growth. Treat the figures with care."
            )
        parts.insert(0, f'<p class="warnings"><strong>{verdict}</strong></p>')
    if found.assessment is not None:
        header, rows = _estimates(found.assessment)
        kept = [row for name, row in zip(found.assessment.values, rows, strict=True) if name in _HEADLINES]
        parts.append(_numbers(header, kept))
    elif found.growth is not None:
        rows = [
            [label(name, found.data.unit), f"{getattr(found.growth, name):#.3g}"] for name in ("linf", "k")
        ]
        parts.append(_numbers(["Quantity", "Estimate"], rows))
    if warnings:
        parts.append(f'<div class="warnings">{_list("Warnings", warnings)}</div>')
    return "".join([*parts, _list("Lacking", found.lacking)])


def _basis(found: Findings) -> str:
    if found.fit is None:
        return "Growth was not estimated." if found.growth is None else "Growth was given, not fitted."
    growth = found.fit.growth
    if found.fit.method == "likelihood":
        source = "Growth is from the likelihood, which allows for differences between fish."
    else:
        source = f"Growth is from {found.fit.method}."
        source += " The likelihood gave no fit to recommend." * ("likelihood" in found.fits)
    seasons = f"It is seasonal, with C {growth.c:.2f} and winter point {growth.wp:.2f}."
    mortality = "same fit" if found.steps.get("z_from") == "fit" else "catch curve"
    sentences = [
        source,
        seasons if growth.c > 0 else "The curve has no seasons.",
        *[f"Z is from the {mortality}, and rates are per year."] * (found.assessment is not None),
        "Intervals show sampling noise, not the bias of a wrong model.",
    ]
    return " ".join(sentences)


def _reading(found: Findings) -> str:
    reading, samples = found.reading, _numbers(*display.samples(found.data))
    return (
        table([], list(reading.facts.items()))
        + _list("Assumed", reading.notes)
        + f"<details><summary>Each sample</summary>{samples}</details>"
    )


def _methods(found: Findings) -> str:
    if found.comparison is None:
        return ""
    unit = found.data.unit
    parts = [
        _numbers(*summaries.side_by_side(found.comparison.fits, found.comparison.recommended, unit)),
        _paragraph("Scores can be compared within a method, but not between methods."),
        _list("Warnings", found.comparison.warnings),
    ]
    for name, fit in found.fits.items():
        details = _numbers(*summaries.parameters(fit, unit)) + _numbers(*summaries.peaks(fit.peaks, unit))
        parts.append(
            f"<details><summary>{escape(name)}: every parameter and peak</summary>{details}</details>"
        )
    return "".join(parts)


def _mortality(found: Findings) -> str:
    result = found.assessment
    text = "" if result is None else _numbers(*_estimates(result)) + _list("Assumed", result.assumptions)
    return text + _gallery(figures.of_mortality(found))


def _settings(found: Findings, command: str | None) -> str:
    data, rows = found.data, []
    for name, fit in found.fits.items():
        rows += [(f"{name}: ranges", display.cell(fit.ranges)), (f"{name}: options", _keywords(fit.options))]
    if found.fit is None and found.growth is not None:
        rows.append(("Given growth", _keywords(vars(found.growth))))
    if found.boot:
        rows.append(("Bootstrap", f"{found.boot.n} replicates, seed {found.boot.seed}"))
    values = np.concatenate([data.edges, data.times, data.counts.ravel()]).astype("<f8")
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    rows += [
        ("Assessment", _keywords(found.steps)),
        ("Checksum of the table", hashlib.sha256(values.tobytes()).hexdigest()[:16]),
        ("Versions", f"lfjax {__version__}, Python {platform.python_version()}, {libraries}"),
        ("System", f"{platform.system()} on {platform.machine()}"),
    ]
    return (f"<pre>{escape(command)}</pre>" if command else "") + table([], rows)


def _estimates(result: Assessment) -> display.Table:
    header, rows = result.table()
    return [name.capitalize() for name in header], rows


def _keywords(options: Mapping[str, Any]) -> str:
    given = [f"{name}={value!r}" for name, value in options.items() if value is not None]
    return ", ".join(given) or "the defaults"


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _list(title: str, sentences: Sequence[str]) -> str:
    return f"<h3>{title}</h3>{bullets(sentences)}" if sentences else ""


def _numbers(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    return f'<div class="numbers">{table(header, rows)}</div>'


def _gallery(pictures: Iterable[str]) -> str:
    shown = "".join(pictures)
    return shown and f'<div class="gallery">{shown}</div>'
