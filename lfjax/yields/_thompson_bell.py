"""Thompson and Bell's prediction by length, for multiples of a pattern of fishing."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import jax
import numpy as np
from numpy.typing import ArrayLike

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.growth import Growth, checked_growth
from lfjax._core.result import Result
from lfjax._core.table import LengthFrequency
from lfjax._core.table_checks import unit_warnings
from lfjax._core.warnings import Caution, ranked
from lfjax._jax.padding import bucket, pad
from lfjax._numerics.host_calls import evaluate, on_host
from lfjax._numerics.rates import by_class, natural_rate, nonnegative
from lfjax._numerics.types import GrowthLike, SelectionLike
from lfjax.mortality._by_length import MortalityByLength
from lfjax.mortality._catch_curves import CatchCurve
from lfjax.mortality._cohorts import CohortAnalysis, weighed_at
from lfjax.yields import class_kernels
from lfjax.yields._lengths import capture, early_maturity, maturity, spawning_target
from lfjax.yields._per_recruit import NO_MAXIMUM
from lfjax.yields.class_kernels import Pattern, Totals

_NAMES = {"f01": "F0.1", "fmax": "Fmax", "f05": "half the unfished biomass", "f_spr": "the target SPR"}


def _curves(x: jax.Array, pattern: Pattern, jones: Any) -> Totals:
    return jax.vmap(lambda x: class_kernels.thompson_bell(x, pattern, jones))(x)


def _roots(nodes: jax.Array, pattern: Pattern, jones: Any, target: Any) -> jax.Array:
    return class_kernels.reference_points(
        lambda x: class_kernels.thompson_bell(x, pattern, jones), nodes, 1, target, tuple(_NAMES)
    )


_on_curves, _points, _logistic = on_host(_curves), on_host(_roots), on_host(class_kernels.logistic)


@dataclass(frozen=True, eq=False)
class ThompsonBell(Result):
    """Yearly yield, mean biomass and SPR at each of the `multipliers` of the present F.

    Attributes:
        x01, xmax, x05, x_spr: the multipliers of F0.1, Fmax, half the unfished biomass and the target SPR.
            One that is never reached is infinite, or NaN if Jones' survival fails before it is.
        current_spr: SPR at a multiplier of 1. All that needs a length at maturity is None without one.
        lengths, f: the classes, and their present F.
    """

    x01: float
    xmax: float
    x05: float
    x_spr: float | None
    current_spr: float | None
    survival: str
    recruits: float
    multipliers: np.ndarray
    yields: np.ndarray
    biomass: np.ndarray
    spawning_biomass: np.ndarray | None
    spr: np.ndarray | None
    lengths: np.ndarray
    f: np.ndarray
    warnings: tuple[Caution, ...]

    def _frame(self) -> dict[str, np.ndarray]:
        names = ("multipliers", "yields", "biomass", "spawning_biomass", "spr")
        return {name: vars(self)[name] for name in names if vars(self)[name] is not None}


def thompson_bell(
    source: CohortAnalysis | MortalityByLength | LengthFrequency,
    growth: GrowthLike | None = None,
    *,
    f: ArrayLike | CatchCurve | None = None,
    m: ArrayLike | None = None,
    selection: SelectionLike | None = None,
    a: float = 1.0,
    b: float = 3.0,
    lm50: float | None = None,
    lm75: float | None = None,
    recruits: float | None = None,
    multipliers: ArrayLike | None = None,
    survival: Literal["exponential", "jones"] | None = None,
    target_spr: float = 0.4,
) -> ThompsonBell:
    """Predict yield, biomass and SPR for multiples x of the present F, by following recruits through classes.

        N_(i+1) = N_i exp(-Z_i dt_i),  Z_i = M + x F_i,    yield = Σ x F_i w_i (N_i - N_(i+1)) / Z_i

    The last class is a plus group, weighed halfway to Linf, so an open top class needs nothing more.

    Args:
        source: a cohort analysis or an `f_by_length`, which bring classes, growth, F and M; or a table, for
            its classes, with `growth`, `f` and `m`. Classes that start past Linf are dropped.
        growth: a `Growth` or a fit, with Linf in the unit of the lengths and K per year.
        f: one F per year for each class; or the full F, as a number or a catch curve.
        m: natural mortality per year: one number, or one for each class.
        selection: a selection, a pair (l50, l75) or one length, by which `f` is multiplied.
        a: the factor in weight = a L^b. Yield and biomass are in its unit.
        b: the exponent.
        lm50: the length at which half the fish are mature, for SPR.
        lm75: the length at which 75% are. Without it, maturity is a knife edge.
        recruits: the fish that enter the first class each year. By default the cohort analysis's, or 1.
        multipliers: by default 0 to 3, or as far as Jones' survival allows.
        survival: "exponential" or "jones". By default the one that gives a cohort analysis its catch back.
        target_spr: the SPR that `x_spr` gives.

    Returns:
        A `ThompsonBell`, with curves over the multipliers, and the multipliers of the reference points.

    Example:
        >>> data, growth = lfjax.example("simulated"), lfjax.Growth(50, 0.5)
        >>> forecast = lfjax.yields.thompson_bell(data, growth, f=0.6, m=0.6, selection=(10, 12), lm50=25)
        >>> round(forecast.current_spr, 2)
        0.2

    References:
        Thompson and Bell (1934), with the length classes of Jones (1981).
    """
    edges, growth, rates, natural = _classes(source, growth, f, m, selection)
    cohorts = source if isinstance(source, CohortAnalysis) else None
    if survival is None:
        survival = "jones" if cohorts and cohorts.method == "jones" else "exponential"
    jones = checks.choice("survival", survival, ("exponential", "jones")) == "jones"
    target, entering = spawning_target(target_spr), cohorts.numbers[0] if cohorts else 1
    recruits = checks.positive("recruits", entering if recruits is None else recruits)
    mature, room = maturity(lm50, lm75, growth.linf), bucket(rates.size, 64)
    stay = np.diff(growth.age(edges[:-1]))
    weight = checks.positive("a", a) * weighed_at(edges, growth.linf) ** checks.number("b", b, 1, 5)
    plus = np.arange(room) >= stay.size
    ripe = _logistic(pad(edges, room + 1, repeat=True), *(mature or (0.0, 0.0)))
    if not ripe[: rates.size].any():
        raise InputError(f"lm50 is {lm50:g}, but the classes end at {edges[-1]:g}, so no fish would spawn.")
    filled = (pad(values, room, repeat=True) for values in (rates, natural, weight))
    pattern = Pattern._make([np.append(stay, np.ones(room - stay.size)), plus, *filled, ripe])
    with np.errstate(divide="ignore"):
        most = np.min(natural[:-1] / (np.expm1(natural[:-1] * stay / 2) * rates[:-1])) if jones else math.inf
    x = nonnegative("multipliers", np.linspace(0, min(3, most), 61) if multipliers is None else multipliers)
    if max(x.max(initial=0), 1) > most:
        raise InputError(
            f"Jones' survival is negative beyond a multiplier of {most:.3g}. Use smaller multipliers, or "
            'survival="exponential" with cohort_analysis(method="vpa").'
        )
    found = evaluate(_on_curves, np.append(x, [1, 0]), pattern, jones)
    nodes = np.minimum(class_kernels.MULTIPLES * natural.mean() / rates.max(), most * (1 - 1e-9))
    roots = dict(zip(_NAMES, _points(nodes, pattern, jones, target).tolist(), strict=True))
    warnings = early_maturity(lm50, growth.linf)
    if isinstance(source, LengthFrequency):
        warnings = list(unit_warnings(source, linf=growth.linf, lm50=lm50)) or warnings
    for name in [name for name in _NAMES if math.isinf(roots[name]) and (mature or name != "f_spr")]:
        if jones:
            roots[name] = math.nan
            fails = f"Jones' survival fails at a multiplier of {most:.3g}, before {_NAMES[name]} is reached."
            warnings.append(Caution(fails, "jones_survival_fails"))
        else:
            never = Caution(f"No multiplier reaches {_NAMES[name]}.", "point_unreachable", "minor")
            warnings.append(NO_MAXIMUM if name == "fmax" else never)
    if found.last[-1] > 0.25:
        warnings.append(
            Caution(
                f"The plus group from {edges[-2]:g} up holds {found.last[-1]:.0%} of the unfished "
                f"{'spawning ' * bool(mature)}biomass, and its weight is a rough guess. Check with "
                "yields.with_selection.",
                "large_plus_group",
            )
        )
    spr = found.spawners / found.spawners[-1]
    return ThompsonBell(
        x01=roots["f01"],
        xmax=roots["fmax"],
        x05=roots["f05"],
        x_spr=roots["f_spr"] if mature else None,
        current_spr=float(spr[-2]) if mature else None,
        survival=survival,
        recruits=recruits,
        multipliers=x.ravel(),
        yields=recruits * found.yields[:-2],
        biomass=recruits * found.biomass[:-2],
        spawning_biomass=recruits * found.spawners[:-2] if mature else None,
        spr=spr[:-2] if mature else None,
        lengths=(edges[:-1] + edges[1:]) / 2,
        f=rates,
        warnings=ranked(warnings),
    )


def _classes(
    source: Any, growth: Any, f: Any, m: Any, selection: Any
) -> tuple[np.ndarray, Growth, np.ndarray, np.ndarray]:
    """The class limits, growth, F and M."""
    if isinstance(source, CohortAnalysis | MortalityByLength):
        if any(given is not None for given in (growth, f, m, selection)):
            raise InputError("That result already holds growth, F and M. Leave them out, or pass the table.")
        growth, f, m = source.growth, source.f, source.m
    elif not isinstance(source, LengthFrequency):
        raise InputError(f"source is a {type(source).__name__}; expected a cohort analysis or a table.")
    growth, edges, classes = checked_growth(growth), source.edges, source.edges.size - 1
    natural = by_class("m", natural_rate(getattr(f, "m", None)) if m is None else m, classes)
    if isinstance(f, Result) and hasattr(f, "z"):
        f = f.z - natural
    rates = by_class("f", f, classes, zero=True)
    if selection is not None:
        padded = pad(edges, bucket(classes, 64) + 1, repeat=True)
        rates = rates * _logistic(padded, *capture(selection, growth.linf))[:classes]
    kept = int(np.sum(edges[:-1] < growth.linf))
    if kept < 2 or not rates[:kept].any():
        raise InputError(
            f"There must be two classes below Linf ({growth.linf:.4g}), and some F in them. Check both."
        )
    return edges[: kept + 1], growth, rates[:kept], natural[:kept]
