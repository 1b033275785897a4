"""A paragraph for a paper's methods section, which says what this report did, and its references."""

from lfjax._core.version import __version__
from lfjax._report.answer import figures
from lfjax._report.citations import PAPERS, References
from lfjax._report.findings import Findings
from lfjax._workflows import registry
from lfjax.life_history._natural_mortality import FORMULAS, chosen_formula
from lfjax.likelihood._fitting.results import LikelihoodFit

_BASES = {
    "data": "The data determined the result.",
    "mixed": "The result rested on both the data and the prior.",
    "prior": "The data said little about K, so the result rested mainly on the prior.",
}


def methods_text(found: Findings) -> tuple[str, list[str]]:
    """The paragraph, and the works that it cites in alphabetical order."""
    cite = References()
    parts = (_samples, _growth, _mortality, _status)
    sentences = [sentence for part in parts for sentence in part(found, cite) if sentence]
    return " ".join(sentences), sorted(cite.cited)


def _and(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _samples(found: Findings, cite: References) -> list[str]:
    data = found.data
    filled = [label for label, total in zip(data.labels, data.totals, strict=True) if total > 0]
    measured, dates = data.measured(), list(dict.fromkeys((filled[0], filled[-1])))
    what = "Length frequencies" if measured is None else f"The lengths of {measured.sum():,.0f} individuals"
    when = (f" taken from {dates[0]} to {dates[1]}" if dates[1:] else f" taken on {dates[0]}") * data.dated
    samples = f"{len(filled):,} samples" if filled[1:] else "one sample"
    return [f"{what} in {samples}{when} were analysed with lfjax {__version__}."]


def _growth(found: Findings, cite: References) -> list[str]:
    growth, estimate = found.growth, found.estimate
    if growth is None:
        return []
    seasonal = f" with seasonal oscillation{cite(PAPERS['seasons'])}" if growth.c > 0 else ""
    model = f"Growth was described by the von Bertalanffy function{seasonal}"
    if found.fit is None:
        unit = f" {found.data.unit}" if found.data.unit else ""
        return [f"{model}, taking Linf as {figures(growth.linf)}{unit} and K as {figures(growth.k)} a year."]

    def named(fit: object) -> str:
        method = registry.method_of(fit)
        if isinstance(fit, LikelihoodFit):
            return f"a likelihood in which growth differs between individuals{cite(method.citation)}"
        return f"the {method.label} method{cite(method.citation)}"

    if estimate is None:
        errors = " Its uncertainty was taken from the curvature of the fitted surface." * bool(found.fit.se)
        sentences = [f"{model}, and fitted by {named(found.fit)}.{errors * (found.boot is None)}"]
    else:
        fish = {"tags": "tag returns", "ages": "lengths at age"}
        evidence = ["the length frequencies", *(fish[name] for name in fish if name in estimate.options)]
        sharper = ", and by a likelihood of their age groups" * (estimate.statistics["sharpened"] >= 0.01)
        prior = f"a prior based on {estimate.prior}{cite(*estimate.citations)}"
        sentences = [
            f"{model}. The posterior of Linf and K combined {_and([*evidence, prior])}.",
            f"The lengths were evaluated by a neural network trained on simulated stocks{sharper}.",
            f"Intervals were taken from {estimate.draws['k'].size:,} posterior draws.",
            _BASES[estimate.basis],
        ]
    if others := [named(fit) for fit in found.fits.values() if fit is not found.fit]:
        sentences.append(f"For comparison, growth was also fitted by {_and(others)}.")
    if found.boot is not None:
        label = registry.method_of(found.boot).label
        sentences.append(f"The {label} fit was repeated on {found.boot.n:,} bootstrap resamples.")
    return sentences


def _mortality(found: Findings, cite: References) -> list[str]:
    result, steps = found.assessment, found.steps
    if found.undated is not None:
        return [f"Linf and Z/K were estimated by the Powell-Wetherall method{cite(PAPERS['wetherall'])}."]
    if result is None:
        return []
    source = f"a length-converted catch curve{cite(PAPERS['catch_curve'])}"
    if result.z_from == "fit":
        sentences = [f"Total mortality (Z) was estimated together with growth, and selection from {source}."]
    else:
        sentences = [f"Total mortality (Z) was estimated from {source}."]
    if result.yields is None:
        return sentences
    how = f"set to {figures(result.m)} per year"
    if steps.get("m") is None:
        inputs = (
            steps.get("m_method"),
            steps.get("tmax"),
            steps.get("temperature"),
            steps.get("schooling", False),
        )
        name = chosen_formula(*inputs)
        powers = FORMULAS[name].powers
        basis = "longevity" if "tmax" in powers else "growth" + " and temperature" * ("temperature" in powers)
        how = f"predicted from {basis}{cite(PAPERS.get(name.partition('_')[0], FORMULAS[name].source))}"
    return [
        *sentences,
        f"Natural mortality (M) was {how}, and fishing mortality (F) was taken as Z − M.",
        f"Reference points came from a length-based yield-per-recruit model{cite(PAPERS['yield'])}.",
    ]


def _status(found: Findings, cite: References) -> list[str]:
    status = found.status
    if status is None:
        return []
    inputs, unit = status.inputs, f" {status.unit}" if status.unit else ""
    typical = f", the median among fishes{cite(PAPERS['hamel2022'])}," if "m_over_k" in status.guessed else ""
    guessed = f", predicted from Linf{cite(PAPERS['maturity'])}" if "lm50" in status.guessed else ""
    names = {"linf": "Linf", "m_over_k": "M/K", "lm50": "the length at maturity"}
    errors = [label for name, label in names.items() if status.errors.get(name)]
    draws = len(status.draws.get("spr", ()))
    yearly = " for each year" * (status.years.size > 1)
    carried = f", which carried the uncertainty in {_and(errors)}" if errors else ""
    return [
        f"The spawning potential ratio (SPR) and F/M were estimated{yearly} by the "
        f"length-based SPR model{cite(PAPERS['lbspr'])}, which assumes a steady state, with an M/K of "
        f"{figures(inputs['m_over_k'])}{typical} and a length at 50% maturity of {figures(inputs['lm50'])}"
        f"{unit}{guessed}.",
        f"Their intervals came from {draws:,} Monte Carlo draws{carried}." * bool(draws),
        f"Length-based indicators were also calculated{cite(PAPERS['froese'], PAPERS['ices'])}.",
    ]
