"""The report's sections, in order. All text passes through `markup` or `_core.display`, which escape it."""

import hashlib
import platform
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from typing import Any

import numpy as np

from lfjax._core import display
from lfjax._core.display import bullets, escape, table
from lfjax._core.version import __version__
from lfjax._core.warnings import SEVERITIES, Caution, coded, has_code
from lfjax._report import figures
from lfjax._report.answer import answer
from lfjax._report.findings import Findings, heading
from lfjax._report.markup import boxed, folded, headed, listed, numbers, paragraph
from lfjax._report.methods_text import methods_text
from lfjax._report.surfaces import layers
from lfjax._search import summaries
from lfjax._search.results import Fit
from lfjax._workflows.estimate.result import Estimate
from lfjax.plot._explorer.page import fragment
from lfjax.status._indicators import REFERENCES

_LIBRARIES = ("jax", "jaxlib", "numpy", "scipy", "matplotlib")
_MOST_BYTES = 2_850_000  # so that the whole file is under 3 MB


def sections(found: Findings, command: str | None) -> dict[str, str]:
    """Each section's HTML, by its heading."""
    with ThreadPoolExecutor(1) as pool:  # the surfaces are swept while the figures are drawn
        swept = pool.submit(layers, found)
        made = {
            "The answer": answer(found),
            "Growth in figures": _growth(found),
            "Explore the curves": "",
            "Status by year": _status(found),
            "Mortality and yield": _mortality(found),
            "The methods side by side": _methods(found),
            "How the file was read": _reading(found),
            "All warnings": _warnings(found),
            "What to cite": _citations(found),
            "To repeat this": _settings(found, command),
        }
        if swept.result():
            room = _MOST_BYTES - sum(map(len, made.values()))
            made["Explore the curves"] = fragment(found.data, swept.result(), room)
    return {title: body for title, body in made.items() if body}


def _growth(found: Findings) -> str:
    pictures = list(figures.of_growth(found))
    if found.estimate is not None:
        gain, advice = paragraph(found.estimate.summary()[1]), bullets(found.estimate.advice)
        advice = headed("What would narrow the answer", advice and gain + advice)
        pictures += [figures.of_estimate(found), boxed("small", advice + _parameters(found.estimate))]
    return _gallery(pictures)


def _parameters(estimate: Estimate) -> str:
    values, ends = {**estimate.params, "phi_prime": estimate.phi_prime}, estimate.interval(0.95)
    rows = [
        [display.label(name, estimate.unit), f"{value:.3g}", "{:.3g} to {:.3g}".format(*ends[name])]
        for name, value in values.items()
        if estimate.growth.c > 0 or name not in ("c", "wp")
    ]
    return folded("Every parameter", numbers(["Parameter", "Estimate", "95% interval"], rows))


def _status(found: Findings) -> str:
    if found.status is None or found.indicators is None:
        return ""
    aims = table([], [(one.label, one.purpose) for one in REFERENCES.values()])
    indicators = numbers(*found.indicators.table()) + paragraph("A star marks a value that misses its aim.")
    indicators += folded("What it means to meet each aim", aims)
    return "".join(
        [
            paragraph(
                "The length-based SPR model compares each year's catch with that of an unfished stock.",
                "SL50 and SL95 are the lengths at which 50% and 95% of the fish are selected.",
            ),
            paragraph(*found.status.summary()),
            numbers(*found.status.table()),
            _gallery(figures.of_status(found)),
            listed("Assumed", found.status.assumptions),
            headed("Length-based indicators", indicators + bullets(_new(found.indicators.warnings, found))),
        ]
    )


def _new(warnings: Iterable[Caution], found: Findings) -> list[str]:
    """Those of a kind that is not among the answer's warnings."""
    known = found.warnings
    return [warning for warning in warnings if not has_code(known, warning.code)]


def _mortality(found: Findings) -> str:
    result, pictures = found.assessment, _gallery(figures.of_mortality(found))
    if result is None:
        return pictures + listed("Assumed", found.undated.assumptions if found.undated else ())
    header, rows = result.table()
    rates = [row for name, row in zip(result.values, rows, strict=True) if name not in ("linf", "k")]
    about = paragraph(
        "These figures pool all the samples, and rates are per year.",
        "They come by another route than the status by year, so a large gap between the two is a warning."
        * (found.status is not None),
        result.f_problem or "",
    )
    return about + numbers(header, rates) + pictures + listed("Assumed", result.assumptions)


def _methods(found: Findings) -> str:
    if found.comparison is None or not found.fits:
        return ""
    unit, fits = found.data.unit, {heading(fit): fit for fit in _all_fits(found)}
    used = {name + " (used)" * (fit is found.fit and len(fits) > 1): fit for name, fit in fits.items()}
    header, rows = summaries.side_by_side(used, None, unit)
    if found.estimate is not None:
        rows = [[*rows[0][:-1], ""], *rows[1:]]  # the estimate has no score
    parts = [
        numbers(header, rows),
        paragraph("Scores can be compared within a method, but not between methods."),
        bullets(text for text in found.comparison.warnings if coded(text).code == "methods_disagree"),
    ]
    for name, fit in fits.items():
        if fit is found.estimate:
            continue
        details = numbers(*summaries.parameters(fit, unit))
        details += numbers(*summaries.peaks(fit.peaks, unit)) * (len(fit.peaks) > 1)
        doubts = () if fit is found.fit else fit.warnings
        count = f" and {len(doubts)} warning{'s' * (len(doubts) > 1)}" * bool(doubts)
        parts.append(folded(f"{name}: details{count}", bullets(doubts) + details))
    skipped = [f"{name}: {reason}" for name, reason in found.comparison.skipped.items()]
    return "".join([*parts, listed("Left out", skipped), _gallery(figures.of_methods(found))])


def _all_fits(found: Findings) -> list[Fit]:
    return [*filter(None, [found.estimate]), *found.fits.values()]


def _reading(found: Findings) -> str:
    reading = found.reading
    return (
        table([], list(reading.facts.items()))
        + listed("Assumed", reading.notes)
        + folded("Each sample", numbers(*display.samples(found.data)))
    )


def _warnings(found: Findings) -> str:
    groups = [
        listed(severity.capitalize(), [warning for warning in found.warnings if warning.severity == severity])
        for severity in SEVERITIES
    ]
    lacking = "Lacking" if found.status is None else "Lacking for the pooled mortality and yield"
    return "".join([*groups, listed(lacking, found.lacking)])


def _citations(found: Findings) -> str:
    text, references = methods_text(found)
    return (
        paragraph("This paragraph can be copied into a paper's methods section. One click selects it all.")
        + boxed("copy", paragraph(text))
        + headed("References", boxed("copy", "".join(map(paragraph, references))))
    )


def _settings(found: Findings, command: str | None) -> str:
    data, rows = found.data, []
    for fit in _all_fits(found):
        name = heading(fit)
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
    typed = f"<pre>{escape(command)}</pre>" if command else ""
    return typed + folded("Ranges, options and versions", table([], rows))


def _keywords(options: Mapping[str, Any]) -> str:
    given = [f"{name}={value!r}" for name, value in options.items() if value is not None]
    return ", ".join(given) or "the defaults"


def _gallery(pictures: Iterable[str]) -> str:
    return boxed("gallery", "".join(pictures))
