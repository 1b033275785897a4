"""The reasons to doubt an estimate."""

from collections.abc import Iterator

from lfjax._core.growth import Growth
from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import unit_warnings
from lfjax._core.warnings import Caution, ranked
from lfjax._search.warnings import empty_samples
from lfjax._workflows.estimate.result import Basis
from lfjax._workflows.estimate.rough import Rough
from lfjax.life_history._priors import LABELS

UNDETERMINED = Caution(
    "These data do not determine growth: no modes can be seen to follow one curve. K rests on the prior, "
    "or on the range searched. Use the whole interval of the estimate, and not one value.",
    "growth_undetermined",
    "serious",
)
DOUBTFUL = Caution(
    "These data only partly determine growth: quite different curves could lie behind them. Use the whole "
    "interval of the estimate, and not one value.",
    "growth_doubtful",
)
BY_BASIS: dict[Basis, Caution | None] = {"data": None, "mixed": DOUBTFUL, "prior": UNDETERMINED}
_FAR = 3.5  # scales of the prior


def about(data: LengthFrequency, rough: Rough, growth: Growth, basis: Basis) -> tuple[Caution, ...]:
    """Every warning, the most serious first."""
    return ranked(
        [
            *_about_table(data, rough),
            *_about_prior(data, rough, growth, basis),
            BY_BASIS[basis],
            empty_samples(data),
        ]
    )


def _about_table(data: LengthFrequency, rough: Rough) -> Iterator[Caution]:
    if not data.dated:
        text = "Samples without dates are pooled. K then rests on taking modes to be a year apart."
        yield Caution(text, "undated")
    if rough.data.open_top:
        share = data.counts[:, -1].sum() / data.counts.sum()
        text = (
            f"The last class is open ({data.edges[-2]:g} and over), so the lengths of the largest "
            f"{share:.1%} of the animals are unknown. Linf is less certain than its interval says."
        )
        yield Caution(text, "open_top_class", "moderate" if share > 0.05 else "minor")


def _about_prior(data: LengthFrequency, rough: Rough, growth: Growth, basis: Basis) -> Iterator[Caution]:
    prior = rough.prior
    if "linf" in prior.studies or "linf" in prior.bounds:
        yield from unit_warnings(
            data, linf=prior.studies["linf"][0] if "linf" in prior.studies else growth.linf
        )
    if prior.needs_unit:
        text = (
            "The unit of length is unknown, so the prior ignores the size of the animals. Give it with "
            "--unit, or with unit= in lfjax.read."
        )
        yield Caution(text, "unit_unknown", "minor" if basis == "data" else "moderate")
    for name, distance in prior.distances(growth.linf, growth.k).items():
        if abs(distance) <= _FAR:
            continue
        if name == "general":
            text = (
                f"This growth is far {'faster' if distance > 0 else 'slower'} than is usual for "
                f"{prior.animals()}. Check the unit and the dates. If the animal is of another kind, give "
                "its taxon (--taxon)."
            )
        else:
            text = (
                f"The data disagree with the {LABELS[name]} that was given ({prior.studies[name][0]:g}), and "
                "overrule it. Check that it is for this stock, and in the table's unit of length."
            )
        yield Caution(text, "prior_conflict")
