"""Empirical estimates of natural mortality. Each is a product of powers of its inputs."""

import math
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lfjax._core import checks, growth as curves
from lfjax._core.errors import InputError
from lfjax._core.table import UNITS, LengthFrequency


class Formula(NamedTuple):
    """M = factor x the product of input^power, with lengths in cm, weight in g and ages in years."""

    source: str
    factor: float
    powers: Mapping[str, float]


FORMULAS = {
    "pauly1980": Formula("Pauly (1980)", 10**-0.0066, {"linf": -0.279, "k": 0.6543, "temperature": 0.4634}),
    "then2015_growth": Formula("Then et al. (2015) for growth", 4.118, {"linf": -0.33, "k": 0.73}),
    "then2015_tmax": Formula("Then et al. (2015) for longevity", 4.899, {"tmax": -0.916}),
    "hoenig1983_fish": Formula("Hoenig (1983) for fish", math.exp(1.46), {"tmax": -1.01}),
    "hoenig1983_all_taxa": Formula("Hoenig (1983) for all taxa", 4.22, {"tmax": -0.982}),
    "gislason2010": Formula(
        "Gislason et al. (2010)", math.exp(0.55), {"length": -1.61, "linf": 1.44, "k": 1}
    ),
    "lorenzen1996": Formula("Lorenzen (1996)", 3.0, {"weight": -0.288}),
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


def empirical_m(method: str, **inputs: Any) -> Any:
    """The bare formula, for NumPy or JAX arrays, with lengths in cm. Nothing is checked."""
    formula = FORMULAS[method]
    return formula.factor * math.prod(inputs[name] ** power for name, power in formula.powers.items())


def natural(
    method: str | None = None,
    *,
    linf: Any = None,
    k: Any = None,
    temperature: Any = None,
    tmax: Any = None,
    length: Any = None,
    weight: Any = None,
    schooling: bool = False,
    growth: Any = None,
    data: LengthFrequency | None = None,
    unit: str | None = None,
) -> Any:
    """Natural mortality per year: a number, or an array if an input is one.

    Args:
        method: "pauly1980", "then2015_growth", "then2015_tmax", "hoenig1983_fish", "hoenig1983_all_taxa",
            "gislason2010" or "lorenzen1996". By default Then's longevity formula if `tmax` is given, else
            Pauly's if `temperature` is, else Then's growth formula.
        linf, length: in cm, unless `unit` or `data` says otherwise.
        temperature, tmax, weight: in degrees Celsius, years and grams.
        schooling: multiply Pauly's estimate by 0.8.
        growth: a `Growth` or a fit, in place of `linf` and `k`. Its unit must come from `data` or `unit`.
        data: the table, for its unit. Gislason's M is then given at its mid-lengths, by default.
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


def phi_prime(growth: Any, data: LengthFrequency | None = None, *, unit: str | None = None) -> float:
    """log10 K + 2 log10 Linf with Linf in cm, as compilations give it. Needs the table or its `unit`."""
    curve = curves.checked_growth(growth)
    return float(curves.phi_prime(curve.linf * centimetres(data, unit), curve.k))


def chosen_formula(method: str | None, tmax: Any, temperature: Any, schooling: bool) -> str:
    """The formula that was named, or the preferred one for the inputs at hand."""
    if method is None and tmax is not None:
        method = "then2015_tmax"
    elif method is None:
        method = "pauly1980" if temperature is not None or schooling else "then2015_growth"
    if checks.choice("method", method, FORMULAS) != "pauly1980" and schooling:
        raise InputError(f"The factor for schooling fish belongs to pauly1980, not {method}. Leave it out.")
    return method


def temperature_warnings(temperature: Any) -> list[str]:
    """A warning if Pauly's formula is used outside the temperatures that it can be trusted at."""
    outside = [value for value in np.ravel(temperature) if not 4 <= value <= 30]
    return [f"A temperature of {t:g} is outside 4 to 30 Celsius, where Pauly's M holds." for t in outside[:1]]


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
