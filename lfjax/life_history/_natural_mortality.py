"""Empirical estimates of natural mortality. Each is a product of powers of its inputs."""

import math
import warnings
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks, growth as curves
from lfjax._core.errors import InputError
from lfjax._core.table import UNITS, LengthFrequency
from lfjax._core.warnings import Caution
from lfjax._numerics.types import GrowthLike

Unit = Literal["mm", "cm", "m", "in"]
FormulaName = Literal[
    "pauly1980",
    "then2015_growth",
    "then2015_tmax",
    "hamel2022_growth",
    "hamel2022_tmax",
    "hoenig1983_fish",
    "hoenig1983_all_taxa",
    "gislason2010",
    "lorenzen1996",
]


class Formula(NamedTuple):
    """M = factor x the product of input^power, with lengths in cm, weight in g and ages in years.

    `error` is the standard deviation of ln M about the formula, for a new stock: its scatter on the stocks of
    Then et al. (2015), less the error in their own M. The last three formulas were not measured, and borrow
    the error of their kind.
    """

    source: str
    factor: float
    powers: Mapping[str, float]
    error: float


FORMULAS = {
    "pauly1980": Formula(
        "Pauly (1980)", 10**-0.0066, {"linf": -0.279, "k": 0.6543, "temperature": 0.4634}, 0.79
    ),
    "then2015_growth": Formula("Then et al. (2015) for growth", 4.118, {"linf": -0.33, "k": 0.73}, 0.78),
    "then2015_tmax": Formula("Then et al. (2015) for longevity", 4.899, {"tmax": -0.916}, 0.32),
    "hamel2022_growth": Formula("Hamel and Cope (2022) for growth", 1.55, {"k": 1}, 0.84),
    "hamel2022_tmax": Formula("Hamel and Cope (2022) for longevity", 5.40, {"tmax": -1}, 0.31),
    "hoenig1983_fish": Formula("Hoenig (1983) for fish", math.exp(1.46), {"tmax": -1.01}, 0.30),
    "hoenig1983_all_taxa": Formula("Hoenig (1983) for all taxa", 4.22, {"tmax": -0.982}, 0.31),
    "gislason2010": Formula(
        "Gislason et al. (2010)", math.exp(0.55), {"length": -1.61, "linf": 1.44, "k": 1}, 0.84
    ),
    "lorenzen1996": Formula("Lorenzen (1996)", 3.0, {"weight": -0.288}, 0.84),
}
MEANINGS = {
    "linf": "the asymptotic length",
    "k": "the growth coefficient",
    "temperature": "the mean temperature of the habitat, in degrees Celsius",
    "tmax": "the greatest age, in years",
    "length": "the length at which M is wanted",
    "weight": "the wet weight at which M is wanted, in grams",
}
SCHOOLING = 0.8


def empirical_m(method: FormulaName, **inputs: ArrayLike) -> Any:
    """One of the formulas of `natural`, bare, for use under `jit` and `grad`. Nothing is checked.

    Args:
        method: the formula's name.
        **inputs: those that it needs, as numbers or NumPy or JAX arrays. Lengths are in cm.

    Returns:
        M per year, of the inputs' kind and shape.

    Example:
        >>> round(lfjax.life_history.empirical_m("hamel2022_tmax", tmax=10), 2)
        0.54
    """
    formula = FORMULAS[method]
    powers = (inputs[name] ** power for name, power in formula.powers.items())  # type: ignore[operator]
    return formula.factor * math.prod(powers)


def natural_error(method: FormulaName) -> float:
    """The prediction error of a formula for M: the standard deviation of ln M about it, for a new stock.

    It is about 0.3 from longevity and 0.8 from growth, so the 95% ranges are factors of about 1.8 and 5.

    Args:
        method: the formula's name, as in `natural`.

    Returns:
        The error, as `status.lbspr` takes it in `m_error`.

    Example:
        >>> lfjax.life_history.natural_error("then2015_tmax")
        0.32

    References:
        Hamel and Cope (2022), Fisheries Research 256, 106477, on the stocks of Then et al. (2015).
    """
    return FORMULAS[checks.choice("method", method, FORMULAS)].error


def natural(
    method: FormulaName | None = None,
    *,
    linf: ArrayLike | None = None,
    k: ArrayLike | None = None,
    temperature: ArrayLike | None = None,
    tmax: ArrayLike | None = None,
    length: ArrayLike | None = None,
    weight: ArrayLike | None = None,
    schooling: bool = False,
    growth: GrowthLike | None = None,
    data: LengthFrequency | None = None,
    unit: Unit | None = None,
) -> Any:
    r"""Natural mortality from an empirical formula. `natural_error` says how far it may be out.

    | Method | M per year |
    |---|---|
    | `then2015_tmax` | $4.899\,t_{max}^{-0.916}$ |
    | `hamel2022_tmax` | $5.40/t_{max}$ |
    | `hoenig1983_fish` | $e^{1.46}\,t_{max}^{-1.01}$ |
    | `hoenig1983_all_taxa` | $4.22\,t_{max}^{-0.982}$ |
    | `then2015_growth` | $4.118\,K^{0.73} L_\infty^{-0.33}$ |
    | `hamel2022_growth` | $1.55\,K$ |
    | `pauly1980` | $10^{-0.0066} L_\infty^{-0.279} K^{0.6543} T^{0.4634}$ |
    | `gislason2010` | $e^{0.55} L^{-1.61} L_\infty^{1.44} K$ |
    | `lorenzen1996` | $3\,W^{-0.288}$ |

    Args:
        method: by default Then's longevity formula if `tmax` is given, else Pauly's if `temperature` is,
            else Then's growth formula.
        linf: in cm, unless `unit` or `data` says otherwise.
        k: per year.
        temperature: the habitat's mean, in degrees Celsius.
        tmax: the greatest age, in years.
        length: at which M is wanted, in the unit of `linf`.
        weight: at which M is wanted, in grams.
        schooling: multiply Pauly's estimate by 0.8.
        growth: a `Growth` or a fit, in place of `linf` and `k`. Its unit must come from `data` or `unit`.
        data: the table, for its unit. Gislason's M is then given at its mid-lengths, by default.
        unit: of the lengths.

    Returns:
        M per year: a number, or an array if an input is one.

    Example:
        >>> round(lfjax.life_history.natural(tmax=10), 3)
        0.594

    References:
        Then, Hoenig, Hall and Hewitt (2015), ICES J. Mar. Sci. 72, 82-92, which compares most of them.
    """
    method = chosen_formula(method, tmax, temperature, schooling)
    if growth is not None:
        if linf is not None or k is not None:
            raise InputError("Both growth and linf or k were given; give the curve one way only.")
        curve = curves.checked_growth(growth)
        linf, k = curve.linf, curve.k
    if length is None and isinstance(data, LengthFrequency):
        length = data.midlengths
    given = {
        "linf": linf,
        "k": k,
        "temperature": temperature,
        "tmax": tmax,
        "length": length,
        "weight": weight,
    }
    inputs = {}
    for name in FORMULAS[method].powers:
        if given[name] is None:
            raise InputError(f"{method} needs {MEANINGS[name]}, which is missing. Give {name}=.")
        inputs[name] = checks.numbers(name, given[name])
        checks.require(name, inputs[name], inputs[name] > 0, "a number above 0")
        if name in ("linf", "length"):
            inputs[name] = inputs[name] * centimetres(data, unit, bare=growth is None)
    if len({array.shape for array in inputs.values()} - {()}) > 1:
        raise InputError(f"The inputs of {method} differ in shape; expected numbers, or arrays of one shape.")
    for message in temperature_warnings(inputs.get("temperature", ())):
        warnings.warn(message, stacklevel=2)
    m = empirical_m(method, **inputs) * (SCHOOLING if schooling else 1)
    return m if np.ndim(m) else float(m)


def phi_prime(growth: GrowthLike, data: LengthFrequency | None = None, *, unit: Unit | None = None) -> float:
    r"""The growth performance index $\log_{10} K + 2 \log_{10} L_\infty$, with Linf in cm.

    Args:
        growth: a `Growth` or a fit.
        data: the table, for its unit.
        unit: of Linf, if there is no table or it has none.

    Returns:
        The index.

    Example:
        >>> lfjax.life_history.phi_prime(lfjax.Growth(linf=1000, k=0.1), unit="mm")
        3.0

    References:
        Pauly and Munro (1984), Fishbyte 2(1), 21.
    """
    curve = curves.checked_growth(growth)
    return float(curves.phi_prime(curve.linf * centimetres(data, unit), curve.k))


def chosen_formula(method: str | None, tmax: Any, temperature: Any, schooling: bool) -> FormulaName:
    """The formula that was named, or the preferred one for the inputs at hand."""
    if method is None and tmax is not None:
        method = "then2015_tmax"
    elif method is None:
        method = "pauly1980" if temperature is not None or schooling else "then2015_growth"
    if checks.choice("method", method, FORMULAS) != "pauly1980" and schooling:
        raise InputError(f"The factor for schooling fish belongs to pauly1980, not {method}. Leave it out.")
    return cast(FormulaName, method)


def temperature_warnings(temperature: Any) -> list[Caution]:
    """A warning if Pauly's formula is used outside the temperatures that it can be trusted at."""
    outside = [value for value in np.ravel(temperature) if not 4 <= value <= 30]
    message = "A temperature of {:g} is outside 4 to 30 Celsius, where Pauly's M holds."
    return [Caution(message.format(value), "temperature_out_of_range") for value in outside[:1]]


def centimetres(data: LengthFrequency | None, unit: str | None, bare: bool = False) -> float:
    """Centimetres in one unit of length. Only `bare` numbers, from no table, are taken as centimetres."""
    if data is not None and not isinstance(data, LengthFrequency):
        raise InputError(f"data is a {type(data).__name__}; expected a LengthFrequency.")
    known = None if data is None else data.unit
    if unit is not None and known not in (None, checks.choice("unit", unit, UNITS)):
        raise InputError(f"unit is {unit!r}, but the table is in {known}. Leave unit out.")
    unit = unit or known or ("cm" if bare and data is None else None)
    if unit is None:
        raise InputError(
            "This formula needs lengths in centimetres, and their unit is unknown. "
            f"Give unit= (one of {', '.join(UNITS)}), or data= with a table that knows it."
        )
    return UNITS[unit]
