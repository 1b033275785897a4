"""The report's opening: growth and status in plain words, and the few warnings that matter."""

import numpy as np

from lfjax._core.display import Table, bullets, escape
from lfjax._core.warnings import has_code
from lfjax._report.findings import Findings
from lfjax._report.markup import boxed, headed, numbers, paragraph
from lfjax._workflows import registry
from lfjax.status._inputs import LABELS
from lfjax.status._results import UNKNOWN, not_known
from lfjax.status._years import labels

_RECENT = 5  # years of status
_VERDICTS = {"growth_undetermined": "do not determine growth", "growth_doubtful": "may not determine growth"}


def answer(found: Findings) -> str:
    """The section's HTML."""
    return "".join(
        [
            _verdict(found),
            headed("Growth", _growth(found)),
            headed("Status", _status(found)),
            _warnings(found),
        ]
    )


def figures(value: float) -> str:
    """A number to three figures, without an exponent."""
    return np.format_float_positional(value, 3, fractional=False, trim="-", unique=False)


def with_interval(found: Findings, name: str, unit: str = "") -> str:
    """Linf or K, followed by its interval if it has one."""
    level, text = found.steps.get("level", 0.95), figures(getattr(found.growth, name)) + unit
    source = found.estimate or found.boot or found.assessment
    low, high = source.interval(level)[name] if source else (np.nan, np.nan)
    if not high > low * (1 + 1e-6):
        return text
    return f"{text} ({100 * level:g}% interval {figures(low)} to {figures(high)})"


def _verdict(found: Findings) -> str:
    """A headline, if a method's answer is in doubt. The estimate says in its own words what decided it."""
    if found.fit is None or found.estimate is not None:
        return ""
    for code, verdict in _VERDICTS.items():
        if has_code(found.fit.warnings, code):
            advice = "Do not rely on" if code == "growth_undetermined" else "Take care with"
            return _headline(f"These data {verdict}. {advice} the figures below.")
    for code, verdict in _VERDICTS.items():
        if others := [
            registry.method_of(fit).label for fit in found.fits.values() if has_code(fit.warnings, code)
        ]:
            return _headline(
                f"By {', '.join(others)}, these data {verdict}. Take care with the figures below."
            )
    return ""


def _headline(text: str) -> str:
    return f'<p class="warnings"><strong>{escape(text)}</strong></p>'


def _growth(found: Findings) -> str:
    if found.estimate is not None:
        first, *rest = found.estimate.summary()
        return boxed("lead", paragraph(first)) + paragraph(*rest)
    if found.growth is None:
        text = paragraph("Growth was not estimated.", found.lacking[0])
        if found.undated is not None:
            text += paragraph("The largest fish give these figures, by Powell and Wetherall's method.")
            text += numbers(*found.undated.table())
        return text
    growth, unit = found.growth, f" {found.data.unit}" if found.data.unit else ""
    curve = f"Linf is {with_interval(found, 'linf', unit)} and K is {with_interval(found, 'k', ' a year')}."
    seasons = f"It is seasonal, with C {growth.c:.2f} and winter point {growth.wp:.2f}."
    sentences = ["Growth was given, not fitted.", seasons if growth.c > 0 else "The curve has no seasons."]
    if found.fit is not None:
        sentences[0] = f"Growth is from the {registry.method_of(found.fit).label} fit."
        sentences.append("Its intervals show sampling noise, not the bias of a wrong model.")
    return boxed("lead", paragraph(curve)) + paragraph(*sentences)


def _status(found: Findings) -> str:
    status = found.status
    if status is None:
        return paragraph(found.lacking[0]) if found.growth is not None else ""
    first, *rest = status.summary()
    latest = status.position()
    low, high = (ends[latest] for ends in status.interval()["spr"])
    if high - low > UNKNOWN:  # a single figure would mislead
        first = not_known(status.years[latest], low, high)
        rest = [f"It depends most on {LABELS[status.most_sensitive]}."]
    meaning = "SPR is the share of its unfished egg production that the stock keeps."
    by_year = numbers(*_recent_years(found)) if status.years.size > 1 else ""
    return boxed("lead", paragraph(first)) + paragraph(meaning, *rest, _guesses(found)) + by_year


def _guesses(found: Findings) -> str:
    """Which of the inputs to status came from general rules."""
    lacking = {
        "natural mortality (--m, or the greatest age, --tmax)": all(
            found.steps.get(x) is None for x in ("m", "tmax")
        ),
        "the length at maturity (--lm50)": found.steps.get("lm50") is None,
    }
    names = " and ".join(name for name, guessed in lacking.items() if guessed)
    return names and f"General rules for fish stood in for {names}. Give your own figures if you can."


def _recent_years(found: Findings) -> Table:
    status = found.status
    assert status is not None
    columns = [labels(status.years), status.spr, *status.interval()["spr"], status.p_below_target]
    rows = [
        [
            year,
            "not known" if high - low > UNKNOWN else f"{spr:.2f}",
            f"{low:.2f} to {high:.2f}" * bool(low <= high),
            f"{below:.2f}" * bool(below >= 0),
        ]
        for year, spr, low, high, below in zip(*columns, strict=True)
        if np.isfinite(spr)
    ]
    year = "Year" if len(rows) <= _RECENT else f"Last {_RECENT} years"
    header = [year, "SPR", f"{100 * status.level:g}% interval", f"Chance below {status.target_spr:g}"]
    return header, rows[-_RECENT:]


def _warnings(found: Findings) -> str:
    leading, count = found.leading_warnings, len(found.warnings)
    link = f"{count - len(leading)} more" if leading else f"{count} about details"
    more = f'<p><a href="#all-warnings">{link}</a></p>' * (count > len(leading))
    return boxed("warnings", headed("Warnings", bullets(leading) + more))
