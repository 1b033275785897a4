"""What is known of an animal's growth before its lengths are seen. Every prior has heavy tails.

The figures for fish are regressions on the 6,412 FishBase records in the R package FishLife. Their
scatter of 0.66 in ln K includes each study's own error. The scale of 0.31 is the mean error, in logarithms,
of the growth that the regression gives for 40 real stocks whose growth is known from ages or tags.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import phi_prime
from lfjax._core.table import UNITS

Taxon = Literal[
    "fish", "shark", "ray", "shrimp", "crab", "lobster", "crustacean", "bivalve", "gastropod", "mollusc",
    "cephalopod", "octopus", "squid", "echinoderm", "other",
]  # fmt: skip
Priors = bool | Mapping[str, float | tuple[float, float]] | None

_FREEDOM = 5
_UNUSUAL = 0.006  # the height of the broadest prior beside a kind's own: for fish, 2% of the whole
_WARMTH = 0.031  # in ln K, for each °C
_USUAL_K, _USUAL_CELSIUS = 0.28, 14.0  # of all the records, whatever the size of the fish


class Kind(NamedTuple):
    """A kind of animal: its usual K, the scale of ln K about that, and the temperature that goes with it."""

    k: float
    scale: float
    celsius: float


# These are not regressions. They are broad, model-written summaries of the values usually published.
_KINDS = {
    "shrimp": Kind(1.3, 0.55, 24),
    "crab": Kind(0.75, 0.7, 22),
    "lobster": Kind(0.22, 0.6, 17),
    "crustacean": Kind(0.75, 0.85, 20),
    "bivalve": Kind(0.5, 0.8, 17),
    "gastropod": Kind(0.35, 0.7, 18),
    "mollusc": Kind(0.5, 0.85, 17),
    "cephalopod": Kind(1.4, 0.65, 20),
    "echinoderm": Kind(0.3, 0.7, 18),
    "other": Kind(0.5, 1.1, 17),
}
_SAME_AS = {"shark": "fish", "ray": "fish", "octopus": "cephalopod", "squid": "cephalopod"}
_STUDY_ERROR = {"linf": 0.1, "k": 0.3, "phi_prime": 0.2, "longevity": 0.25}  # relative, but for φ′
LABELS = {"linf": "Linf", "k": "K", "phi_prime": "φ′", "longevity": "longevity"}
_FISHLIFE = (
    "Thorson, J. T., Munch, S. B., Cope, J. M. and Gao, J. (2017). Predicting life history parameters for "
    "all fishes worldwide. Ecological Applications 27: 2262-2276."
)
_LONGEVITY = (
    "Then, A. Y., Hoenig, J. M., Hall, N. G. and Hewitt, D. A. (2015). Evaluating the predictive "
    "performance of empirical estimators of natural mortality rate using information on over 200 fish "
    "species. ICES Journal of Marine Science 72: 82-92."
)


@dataclass(frozen=True)
class Prior:
    """A density over ln Linf and ln K.

    Attributes:
        general: whether to use what is known of the kind of animal.
        studies: (mean, sd) of "linf", "k", "phi_prime" or "longevity", from other studies.
        bounds: (low, high) for "linf" or "k".
    """

    unit: str | None = None
    temperature: float | None = None
    taxon: str = "fish"
    general: bool = True
    studies: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def needs_unit(self) -> bool:
        """Whether knowing the unit of length would narrow it."""
        return self.general and self.taxon == "fish" and self.unit is None

    def log_density(self, linf: np.ndarray, k: np.ndarray) -> np.ndarray:
        """Up to a constant. Linf is in the table's unit, and K is per year."""
        total = np.zeros(np.broadcast(linf, k).shape)
        for name, score in self.distances(linf, k).items():
            total += np.logaddexp(_log_t(score), _log_unusual(k)) if name == "general" else _log_t(score)
        for name, (low, high) in self.bounds.items():
            value = {"linf": linf, "k": k}[name]
            total -= (np.log(value / np.clip(value, low, high)) / 0.015) ** 2 / 2
        return total

    def distances(self, linf: Any, k: Any) -> dict[str, Any]:
        """How many scales a curve lies from each part of the prior."""
        found = {"general": self._from_usual(linf, k)} if self.general else {}
        for name, (mean, sd) in self.studies.items():
            if name == "phi_prime":
                found[name] = (phi_prime(linf, k) - mean) / sd
            elif name == "longevity":  # Then's M from longevity, over the usual M/K of 1.65
                found[name] = np.log(k * 1.65 / (4.899 * mean**-0.916)) / np.hypot(0.45, sd / mean)
            else:
                found[name] = np.log({"linf": linf, "k": k}[name] / mean) / (sd / mean)
        return found

    def _from_usual(self, linf: Any, k: Any) -> Any:
        kind = _KINDS.get(self.taxon)
        warm = (
            0.0 if self.temperature is None else self.temperature - (kind.celsius if kind else _USUAL_CELSIUS)
        )
        if kind is not None:
            return (np.log(k / kind.k) - _WARMTH * warm) / kind.scale
        if self.unit is None:  # 95% of the records lie between 0.06 and 2.6
            gap = np.log(k / _USUAL_K) - _WARMTH * warm
            return gap / np.where(gap < 0, 0.56, 0.8)
        size = np.log(linf * UNITS[self.unit])
        if self.temperature is None:
            return (np.log(k) - 1.78 + 0.80 * size) / 0.31
        return (np.log(k) - 1.32 + 0.79 * size - _WARMTH * self.temperature) / 0.28

    def animals(self) -> str:
        """The animals that its general part describes."""
        fish = "fish of this size" if self.unit else "fish of any size"
        kind = {"fish": fish, "other": "aquatic animals"}.get(self.taxon, f"{self.taxon}s")
        return kind if self.temperature is None else f"{kind} at {self.temperature:g} °C"

    def citations(self) -> tuple[str, ...]:
        """The sources of the parts that are in use."""
        fish = self.general and self.taxon == "fish"
        return (_FISHLIFE,) * fish + (_LONGEVITY,) * ("longevity" in self.studies)

    def describe(self) -> str:
        """What it rests on, as a phrase."""
        parts = [f"what is usual for {self.animals()}"] * self.general
        parts += [f"{LABELS[name]} of {mean:g} (sd {sd:.3g})" for name, (mean, sd) in self.studies.items()]
        parts += [
            f"{LABELS[name]} held from {low:g} to {high:g}" for name, (low, high) in self.bounds.items()
        ]
        return ", and ".join(parts) or "no knowledge of the animal"


def _log_t(score: Any) -> Any:
    return -(_FREEDOM + 1) / 2 * np.log1p(score**2 / _FREEDOM)


def _log_unusual(k: np.ndarray) -> Any:
    """The part of the general prior for an animal that is unlike its kind."""
    other = _KINDS["other"]
    return np.log(_UNUSUAL) + _log_t(np.log(k / other.k) / other.scale)


def checked_prior(
    unit: str | None, priors: Priors = None, temperature: float | None = None, taxon: str | None = None
) -> Prior:
    """The prior that a user asked for."""
    name = "fish" if taxon is None else taxon.lower() if isinstance(taxon, str) else taxon
    name = checks.choice("taxon", name, ["fish", *_SAME_AS, *_KINDS])
    if temperature is not None:
        temperature = checks.number("temperature (°C)", temperature, -2, 40)
    if not (priors is None or isinstance(priors, bool | Mapping)):
        raise InputError(
            f"priors is {priors!r}; expected False to turn them off, or values from other studies, as in "
            "{'linf': (60, 5), 'longevity': 12}."
        )
    given = priors if isinstance(priors, Mapping) else {}
    studies = {checks.choice("A prior's name", key, _STUDY_ERROR): value for key, value in given.items()}
    checked = {key: _study(key, value) for key, value in studies.items()}
    return Prior(unit, temperature, _SAME_AS.get(name, name), priors is not False, checked)


def _study(name: str, value: Any) -> tuple[float, float]:
    values = checks.numbers(f"The prior for {name}", value)
    if (
        values.shape not in ((), (2,))
        or (values[1:] if name == "phi_prime" and values.ndim else values).min() <= 0
    ):
        raise InputError(f"The prior for {name} is {value!r}; expected a mean, or (mean, sd), each above 0.")
    if values.ndim:
        return float(values[0]), float(values[1])
    return float(values), _STUDY_ERROR[name] * (1.0 if name == "phi_prime" else float(values))
