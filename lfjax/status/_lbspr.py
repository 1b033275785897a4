"""LBSPR for each year of a table."""

from typing import Literal, Unpack

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.table import LengthFrequency, checked_table
from lfjax._core.warnings import ranked
from lfjax._numerics.pooling import corrected_warnings
from lfjax._numerics.types import GrowthLike
from lfjax.status import _uncertainty as uncertainty, _warnings as warnings
from lfjax.status._catches import Catches, yearly_catches
from lfjax.status._fitting import Fits, Model, bounds, fishery, spread
from lfjax.status._grid import length_grid
from lfjax.status._inputs import Inputs, LifeHistoryOptions, life_history
from lfjax.status._results import StockStatus
from lfjax.status._years import by_year, smoothed
from lfjax.status.kernels import Stock

_FINEST = 100  # classes narrower than Linf over this are merged, which saves time and loses nothing


def lbspr(
    data: LengthFrequency,
    growth: GrowthLike | None = None,
    *,
    dome: tuple[float, float] | None = None,
    length_range: tuple[float, float] | None = None,
    max_sd: float = 3.0,
    smooth: bool = False,
    target_spr: float = 0.4,
    limit_spr: float = 0.2,
    draws: int = 1000,
    resample: Literal["auto", "fish", "samples"] = "auto",
    level: float = 0.95,
    seed: int = 0,
    **life: Unpack[LifeHistoryOptions],
) -> StockStatus:
    r"""The spawning potential ratio (SPR), F/M and selection in each year, from the lengths of the catch.

    Recruits are divided into groups, each with its own asymptote $L_g$. Of those that reach a length $l$, the
    share that grows on to $u$ is $((L_g - u)/(L_g - l))^{Z/K}$, with $Z/K = (M/K)(1 + S\,F/M)$ and a logistic
    selection $S$. SL50, SL95 and F/M are fitted to each year's catch by multinomial likelihood. SPR is the
    eggs per recruit over those without fishing. The stock is assumed to be in a steady state.

    Each draw refits every year, with its own life history and its own resampled catch.

    Args:
        data: the catch. Samples are added up by calendar year. Samples without dates make one year.
        growth: an estimate, a fit, a bootstrap or a `Growth`, in place of `linf` and `k`. Its draws or its
            errors go through to the intervals.
        dome: the lengths at which selection has fallen again to 50% and to 5%. They are not estimated.
        length_range: fit only the classes with these mid-lengths, as for a table that was cut off.
        max_sd: the groups reach this many standard deviations on each side of Linf.
        smooth: also give the estimates smoothed over the years, in `smoothed`.
        target_spr: the SPR that is aimed at.
        limit_spr: the SPR that is to be avoided.
        draws: how many. With 0, intervals come from the standard errors and take the inputs as exact.
        resample: "samples" redraws whole samples, and "fish" single fish. "auto" redraws samples in a year
            that has five or more.
        level: of the intervals that are printed.
        seed: of the draws.

    Keyword Args:
        linf (float): the asymptotic length, in the table's unit, as are all lengths.
        m_over_k (float): M/K. By default it is 1.55, with an error of 0.84.
        m (float): M per year, in place of `m_over_k`. It needs K.
        tmax (float): the greatest age in years, for M by Then's formula, with its error. It needs K.
        k (float): K per year, for `m` or `tmax`, where there is no `growth`.
        lm50 (float | Maturity): the length at 50% maturity, or a fit by `life_history.maturity`. By default
            it is guessed from Linf, with an error of 0.29.
        lm95 (float): the length at 95% maturity. By default it is 1.15 `lm50`.
        linf_error (float): the standard deviation of ln Linf, which is close to its CV. A number that you
            give is taken as exact unless you give its error too.
        m_error (float): the same for M/K, or for M.
        lm50_error (float): the same for Lm50. Lm95 moves with it.
        cv_linf (float): how much Linf differs between fish. By default 0.1.
        fecundity_exponent (float): eggs go as length to this power. By default 3.
        m_exponent (float): M goes as (Linf/L) to this power. By default 0.

    Returns:
        One value of each quantity for each year, with standard errors, draws, the probability that SPR is
        below the target, and the input that matters most. A year that cannot be fitted is NaN.

    Example:
        >>> data = lfjax.example("simulated")
        >>> status = lfjax.status.lbspr(data, linf=50, m_over_k=1.2, lm50=25, m_error=0.2, draws=100)
        >>> low, high = status.interval(0.95)["spr"]

    References:
        Hordyk, Ono, Prince and Walters (2016). A simple length-structured model based on life history ratios
        and incorporating size-dependent selectivity. Can. J. Fish. Aquat. Sci. 73, 1787-1799.
    """
    data = checked_table(data)
    draws, seed = checks.whole("draws", draws, 0, 100_000), checks.whole("seed", seed)
    target = checks.number("target_spr", target_spr, 0.01, 0.99)
    limit, level = checks.number("limit_spr", limit_spr, 0, 0.99), checks.number("level", level, 0.01, 0.9999)
    checks.choice("resample", resample, ("auto", "fish", "samples"))
    inputs = life_history(data, growth, life, draws, seed)
    stock, others = inputs.stock, uncertainty.alternatives(inputs)
    table = _merged(data, float(stock.linf))
    model = _model(table, inputs, others, dome, length_range, max_sd)
    years = by_year(table)
    catches = yearly_catches(table, years, model.grid, inputs)

    fits = _best_fits(model, stock, catches)
    stocks = spread(stock, len(fits.x))
    expected = model.shares(fits.x, stocks)[0]
    values = {"spr": model.spr(fits.x, stocks), **fishery(fits.x)._asdict()}
    low, high = bounds(stock.linf)
    inside = ((fits.x > low + 1e-9) & (fits.x < high - 1e-9)).all(axis=1)
    variances = model.variances(fits.x, stock, catches.shares)
    errors = {name: np.where(inside, np.sqrt(x / catches.fish), np.nan) for name, x in variances.items()}
    sampling = uncertainty.sampling(catches, fits, expected, resample)
    drawn = uncertainty.refit_draws(model, inputs, catches, fits, sampling, seed) if draws else {}
    changed = uncertainty.refit(model, stock, others, catches, fits)["spr"]

    yearly = {name: catches.placed(value) for name, value in values.items()}
    return StockStatus(
        years=years.years,
        **yearly,
        se={name: catches.placed(value) for name, value in errors.items()},
        draws={name: catches.placed(value.T).T for name, value in drawn.items()},
        smoothed={name: smoothed(years.years, value) for name, value in yearly.items()} if smooth else None,
        target_spr=target,
        limit_spr=limit,
        level=level,
        inputs={name: float(value) for name, value in stock._asdict().items()},
        errors=inputs.errors,
        guessed=inputs.guessed,
        sensitivity=uncertainty.sensitivities(others, catches.placed(changed.T).T),
        fish=years.fish,
        effective_fish=catches.placed(sampling.fish),
        objective=catches.placed(fits.objective * catches.totals),
        converged=catches.placed(fits.converged) == 1,
        unit=data.unit,
        edges=table.edges,
        observed=catches.placed(catches.shares[:, 1:-1]),
        expected=catches.placed(expected[:, 1:-1]),
        assumptions=(
            "Each year is taken as a steady state, with constant recruitment and fishing.",
            *inputs.assumptions,
            *_about_model(table, data, stock, dome),
            *uncertainty.described(catches, sampling, draws),
        ),
        warnings=ranked(
            [
                *inputs.warnings,
                *corrected_warnings(data, "LBSPR"),
                *years.warnings,
                *catches.warnings,
                *warnings.about_fits(catches, fits, expected, sampling, stock),
                *warnings.about_intervals(table, catches, inputs, sampling, drawn),
            ]
        ),
        _model=model,
    )


def _merged(data: LengthFrequency, linf: float) -> LengthFrequency:
    """The table, with very narrow classes joined. An open class stays by itself."""
    every = int(linf / _FINEST / np.median(np.diff(data.edges)))
    if every < 2 or data.counts.shape[1] < 20 * every:
        return data
    closed = data.edges[:-1] if data.open_top else data.edges
    return data.rebin(edges=np.unique([*closed[::every], closed[-1], data.edges[-1]]))


def _model(
    data: LengthFrequency,
    inputs: Inputs,
    others: Stock,
    dome: tuple[float, float] | None,
    length_range: tuple[float, float] | None,
    max_sd: float,
) -> Model:
    """The model, on a grid that reaches the largest asymptote of any life history that will be tried."""
    stock, max_sd = inputs.stock, checks.number("max_sd", max_sd, 1, 5)
    if stock.cv_linf * max_sd >= 1:
        raise InputError(f"cv_linf is {stock.cv_linf:g}; expected less than 1/max_sd, {1 / max_sd:.3g}.")
    reach = max(np.max(x.linf * (1 + max_sd * x.cv_linf), initial=0) for x in (stock, inputs.draws, others))
    grid = length_grid(
        data.edges,
        stock.linf,
        reach=reach,
        open_top=data.open_top,
        dome=dome,
        length_range=length_range,
        max_sd=max_sd,
    )
    return Model(grid)


def _best_fits(model: Model, stock: Stock, catches: Catches) -> Fits:
    """Each year's best fit, from SL50 at the fullest class, and at the 10th and 25th percentiles."""
    below = catches.shares.cumsum(axis=1)
    classes = [catches.shares.argmax(axis=1), *(np.argmax(below >= share, axis=1) for share in (0.1, 0.25))]
    sl50 = np.clip(catches.lengths[np.concatenate(classes)], 0.02 * stock.linf, 0.9 * stock.linf)
    starts = np.log(np.stack([sl50, 0.2 * sl50, np.full(sl50.size, 1.5)], axis=1))
    fits = model.fit(starts, spread(stock, sl50.size), np.tile(catches.shares, (len(classes), 1)))
    count = len(catches.shares)
    best = np.nan_to_num(fits.objective, nan=np.inf).reshape(-1, count).argmin(axis=0)
    return Fits(*(field[best * count + np.arange(count)] for field in fits))


def _about_model(
    table: LengthFrequency, data: LengthFrequency, stock: Stock, dome: tuple[float, float] | None
) -> list[str]:
    sentences = [
        f"Linf differs between fish with a CV of {stock.cv_linf:g}, and eggs go as "
        f"L^{stock.fecundity_exponent:g}.",
        "Selection is logistic, so the largest fish are fully selected."
        if dome is None
        else f"Selection is dome-shaped: it falls to 50% at {dome[0]:g} and to 5% at {dome[1]:g}, as given.",
    ]
    if data.open_top:
        sentences.append(f"The class {data.edges[-2]:g}+ is modelled as open.")
    if table is not data:
        sentences.append(f"Narrow classes were joined, to a width of {np.median(np.diff(table.edges)):.3g}.")
    return sentences
