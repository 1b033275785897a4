"""The life history that status rests on: as given, from a fit of growth, or guessed; and draws of it."""

from dataclasses import dataclass
from typing import Final, TypedDict

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import checked_growth
from lfjax._core.table import UNITS, LengthFrequency
from lfjax._core.table_checks import unit_warnings
from lfjax._core.warnings import Caution, coded
from lfjax._numerics.types import GrowthLike
from lfjax.life_history._formulas import LM50_ERROR, lm50_from_linf
from lfjax.life_history._growth_draws import draw_growth
from lfjax.life_history._maturity import Maturity
from lfjax.life_history._natural_mortality import FORMULAS, empirical_m
from lfjax.status.kernels import Stock

LABELS = {"linf": "Linf", "m_over_k": "M/K", "lm50": "Lm50", "cv_linf": "the CV of Linf"}
LM95_OVER_LM50 = 1.15
_USUAL: Final = "hamel2022_growth"
_LONGEVITY: Final = "then2015_tmax"
_SETTLED = 0.05  # the error in ln Linf up to which an estimate owes it to more than the largest fish
_ABOUT_K = ("growth_undetermined", "growth_doubtful", "undated")
_WIDEST = 4.0  # no draw of Linf is further from the estimate than this factor


class LifeHistoryOptions(TypedDict, total=False):
    """The life history that `lbspr` and `indicators` take. `lbspr` describes each keyword."""

    linf: float | None
    m_over_k: float | None
    lm50: float | Maturity | None
    lm95: float | None
    k: float | None
    m: float | None
    tmax: float | None
    linf_error: float | None
    m_error: float | None
    lm50_error: float | None
    cv_linf: float
    fecundity_exponent: float
    m_exponent: float


@dataclass(frozen=True)
class Inputs:
    """A life history, and what is known of its errors.

    Attributes:
        errors: the standard deviation of the logarithm of linf, m_over_k and lm50. 0 means exact.
        guessed: the inputs that came from a general rule.
    """

    stock: Stock
    draws: Stock
    errors: dict[str, float]
    guessed: tuple[str, ...]
    assumptions: list[str]
    warnings: list[Caution]


def life_history(
    data: LengthFrequency, growth: GrowthLike | None, given: LifeHistoryOptions, count: int, seed: int
) -> Inputs:
    """Check the inputs, fill in those that are missing, and make `count` joint draws of them."""
    if unknown := [name for name in given if name not in LifeHistoryOptions.__annotations__]:
        known = ", ".join(LifeHistoryOptions.__annotations__)
        raise InputError(f"{unknown[0]} is not an option; expected a life history from: {known}.")
    rng, drawn = np.random.default_rng([seed, 3]), max(count, 1000)  # enough to measure the errors by
    (linf, linfs), (k, ks), about_linf = _growth(growth, given, drawn, rng)
    m_over_k, m_over_ks, about_m = _natural(given, k, ks, rng)
    lm50, lm95, lm50s, about_maturity = _maturity(data, given, linf, linfs, rng)
    rest = (
        checks.number("cv_linf", given.get("cv_linf", 0.1), 0.001, 0.33),
        checks.number("fecundity_exponent", given.get("fecundity_exponent", 3.0), 0, 6),
        checks.number("m_exponent", given.get("m_exponent", 0.0), 0, 2),
    )
    # A stock that matures above its own Linf is impossible, so other draws take the place of such ones.
    possible = np.resize(np.flatnonzero(lm50s < linfs), count)
    draws = {"linf": linfs, "m_over_k": m_over_ks, "lm50": lm50s}
    guessed = ("m_over_k",) * all(given.get(name) is None for name in ("m_over_k", "m", "tmax"))
    guessed += ("lm50",) * (given.get("lm50") is None)
    units = unit_warnings(data, linf=linf, lm50=None if "lm50" in guessed else lm50)
    errors = {name: float(np.log(x).std()) if np.ptp(x) else 0.0 for name, x in draws.items()}
    uses_k = given.get("m") is not None or given.get("tmax") is not None
    return Inputs(
        stock=Stock(linf, m_over_k, lm50, lm95, *rest),
        draws=Stock._make([*(x[possible] for x in (*draws.values(), lm50s * lm95 / lm50)), *rest]),
        errors=errors,
        guessed=guessed,
        assumptions=[about_linf, about_m, about_maturity],
        warnings=[*units, *_guess_warnings(data, guessed), *_growth_warnings(growth, uses_k)],
    )


def _error(given: LifeHistoryOptions, name: str, default: float = 0.0) -> float:
    value = given.get(name)
    return default if value is None else checks.number(name, value, 0, 1.5)


def _stated(error: float) -> str:
    return f"with an error of {error:.2g} in its logarithm" if error else "taken as exact"


def _growth(
    growth: GrowthLike | None, given: LifeHistoryOptions, count: int, rng: np.random.Generator
) -> tuple[tuple[float, np.ndarray], tuple[float, np.ndarray], str]:
    """Linf and K, each with its draws. K is NaN if it is unknown."""
    source, error = None, _error(given, "linf_error")
    if growth is None:
        if given.get("linf") is None:
            raise InputError(
                "Linf is missing. Give linf= (--linf), or a fit of growth such as lfjax.estimate(data)."
            )
        linf = checks.positive("linf", given["linf"])
        k = np.nan if given.get("k") is None else checks.positive("k", given["k"])
        values = {"linf": np.full(count, linf), "k": np.full(count, k)}
    elif given.get("linf") is not None or given.get("k") is not None:
        raise InputError("Both a growth curve and linf or k were given. Give the curve one way only.")
    else:
        curve = checked_growth(growth)
        linf, k = curve.linf, curve.k
        values, source = draw_growth(growth, count, rng)
    linfs = np.clip(
        values["linf"] * np.exp(error * rng.standard_normal(count)), linf / _WIDEST, linf * _WIDEST
    )
    how = (
        f"drawn from {source}" + f", and {_stated(error)} besides" * bool(error) if source else _stated(error)
    )
    return (linf, linfs), (k, values["k"]), f"Linf is {linf:.4g}, {how}."


def _natural(
    given: LifeHistoryOptions, k: float, ks: np.ndarray, rng: np.random.Generator
) -> tuple[float, np.ndarray, str]:
    """M/K and its draws. Where M is given apart from K, each draw of M is divided by that draw's K."""
    named = [name for name in ("m_over_k", "m", "tmax") if given.get(name) is not None]
    if len(named) > 1:
        raise InputError(f"Both {named[0]} and {named[1]} were given. Give natural mortality one way only.")
    value = checks.positive(named[0], given.get(named[0])) if named else FORMULAS[_USUAL].factor
    if named in (["m"], ["tmax"]):
        if np.isnan(k):
            raise InputError(f"M/K needs K as well as {named[0]}. Give k= (--k), or m_over_k= (--m-over-k).")
        formula = FORMULAS[_LONGEVITY] if named == ["tmax"] else None
        m = empirical_m(_LONGEVITY, tmax=value) if formula else value
        error = _error(given, "m_error", formula.error if formula else 0.0)
        source = f", from {formula.source}" if formula else ""
        value, values, how = m / k, m / ks, f"for a K of {k:.3g} and an M of {m:.3g}{source}, "
    else:
        error = _error(given, "m_error", 0.0 if named else FORMULAS[_USUAL].error)
        values, how = np.full(ks.size, value), "" if named else "the median of fish (Hamel and Cope 2022), "
    checks.number("M/K", value, 0.02, 50)
    values = np.clip(values * np.exp(error * rng.standard_normal(ks.size)), 0.02, 50)
    return value, values, f"M/K is {value:.3g}, {how}{_stated(error)}."


def _maturity(
    data: LengthFrequency, given: LifeHistoryOptions, linf: float, linfs: np.ndarray, rng: np.random.Generator
) -> tuple[float, float, np.ndarray, str]:
    """Lm50, Lm95, and draws of Lm50."""
    known, lm95, own_error, source = given.get("lm50"), given.get("lm95"), 0.0, ""
    if isinstance(known, Maturity):
        factor = UNITS[known.unit] / UNITS[data.unit] if known.unit and data.unit else 1.0
        lm95 = known.lm95 * factor if lm95 is None else lm95
        own_error, known = known.lm50_se / known.lm50, known.lm50 * factor
    if known is None:
        if lm95 is not None:
            raise InputError("lm95 was given without lm50. Give both, or lm50 alone.")
        centres = lm50_from_linf(np.append(linf, linfs), unit=checks.choice("unit", data.unit or "cm", UNITS))
        centres = np.minimum(centres, 0.9 * np.append(linf, linfs))  # the rule overshoots for tiny animals
        lm50, centres, own_error = float(centres[0]), centres[1:], LM50_ERROR
        source = "from Linf (Froese and Binohlan 2000), "
    else:
        lm50 = checks.positive("lm50", known)
        centres = np.full(linfs.size, lm50)
    if lm50 >= linf:
        hints = unit_warnings(data, linf=linf, lm50=lm50) or ["Check both, and that they share one unit."]
        raise InputError(f"lm50 is {lm50:g}; expected less than Linf, {linf:.4g}. {' '.join(hints)}")
    lm95 = LM95_OVER_LM50 * lm50 if lm95 is None else checks.positive("lm95", lm95)
    if lm95 <= lm50:
        raise InputError(
            f"lm95 is {lm95:g}; expected more than lm50, {lm50:g}. Leave it out if it is unknown."
        )
    error = _error(given, "lm50_error", own_error)
    values = centres * np.exp(error * rng.standard_normal(linfs.size))
    if not (values < linfs).any():
        raise InputError(f"lm50 is {lm50:g}, above every draw of Linf. Check both.")
    return lm50, lm95, values, f"Lm50 is {lm50:.4g}, {source}{_stated(error)}. Lm95 is {lm95:.4g}."


def _growth_warnings(growth: GrowthLike | None, uses_k: bool) -> list[Caution]:
    """Growth's own warnings. An estimate's draws carry its doubts of K, which matter only if K is used."""
    found = [coded(text).reworded(f"Growth: {text}") for text in getattr(growth, "warnings", ())]
    if not (hasattr(growth, "basis") and (draws := getattr(growth, "draws", None))):
        return found
    message = (
        "The modes do not settle Linf, so it rests largely on the size of the largest fish. Heavy "
        "fishing removes those, which makes Linf too low and the stock look healthier than it is. Give Linf "
        "from aged fish, or from a lightly fished stock (linf=, or --linf)."
    )
    return [
        *[Caution(message, "linf_from_largest_fish")] * bool(np.log(draws["linf"]).std() > _SETTLED),
        *(Caution(text, text.code) for text in found if uses_k and text.code in _ABOUT_K),
        *(text for text in found if text.code not in _ABOUT_K),
    ]


def _guess_warnings(data: LengthFrequency, guessed: tuple[str, ...]) -> list[Caution]:
    messages = {
        "m_over_k": "M/K was not given, so it is that of a typical fish, and may be five times too high or "
        "too low. Give m_over_k (--m-over-k), or the greatest age (--tmax).",
        "lm50": "The length at maturity was guessed from Linf"
        + ", as if lengths were in cm" * (data.unit is None)
        + ", and may be out by a factor of 1.8. Give lm50 (--lm50).",
    }
    return [Caution(messages[name], f"guessed_{name}") for name in guessed]
