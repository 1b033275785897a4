"""LBSPR on simulated stocks: its error, its intervals, and what a pulse of recruits or a dome does to it.

    python -m benchmarks.accuracy.status [PART ...] [--stocks N] [--figure FILE]

The parts are bias, coverage and faults. Catches come from `lfjax.simulate`, which follows single fish. The
true SPR is worked out by age, and shares no code with the model that is fitted.
"""

import argparse
from typing import NamedTuple

import numpy as np
from scipy.special import expit

import lfjax
from benchmarks.speed.common import show

ERRORS = {"linf": 0.05, "m_over_k": 0.2, "lm50": 0.1}


class Stock(NamedTuple):
    """Lengths are in cm. Maturity is 95% at 1.15 Lm50, and selection at 1.2 SL50."""

    linf: float
    k: float
    m_over_k: float
    lm50: float
    sl50: float
    f_over_m: float

    @property
    def life(self) -> dict[str, float]:
        return {"linf": self.linf, "m_over_k": self.m_over_k, "lm50": self.lm50}


STOCKS = {
    "Long-lived": Stock(48, 0.2, 0.8, 30, 24, 0.7),
    "Typical": Stock(64, 0.3, 1.6, 35, 27, 1.2),
    "Lightly fished": Stock(100, 0.25, 1.5, 55, 45, 0.4),
    "Selected late": Stock(100, 0.25, 1.5, 55, 65, 2.0),
    "Short-lived, overfished": Stock(18, 0.9, 2.4, 10, 6, 2.0),
}


def sampled(stock: Stock, fish: int, seed: int) -> lfjax.LengthFrequency:
    """A year's catch as one sample, from a stock with steady recruitment."""
    m = stock.m_over_k * stock.k
    gear = {"f": stock.f_over_m * m, "l50": stock.sl50, "l95": 1.2 * stock.sl50}
    sample = {"times": [2020.5], "span": 1, "sample_size": fish, "width": stock.linf / 25}
    growth = {"linf": stock.linf, "k": stock.k, "cv_linf": 0.1}
    return lfjax.simulate.stock(**growth, m=m, **gear, **sample, cohort_cv=0, seed=seed).data


def by_age(stock: Stock, dome: tuple[float, float] | None = None) -> tuple[np.ndarray, ...]:
    """Ages; the length and the catch per recruit of each group at each; and SPR."""
    step, deviates = 0.005 / stock.k, np.linspace(-4, 4, 81)
    ages = np.arange(step / 2, 14 / (stock.k * stock.m_over_k), step)[:, None]
    grown = -np.expm1(-stock.k * ages)
    lengths = grown * stock.linf * (1 + 0.1 * deviates)
    selection = expit(np.log(19) * (lengths / stock.sl50 - 1) / 0.2)
    if dome:
        selection *= expit(np.log(19) * (dome[0] - lengths) / (dome[1] - dome[0]))
    unfished = np.exp(-stock.m_over_k * stock.k * ages - deviates**2 / 2)
    fishing = stock.f_over_m * stock.m_over_k * stock.k * step * selection
    fished = unfished * np.exp(fishing / 2 - fishing.cumsum(axis=0))
    eggs = expit(np.log(19) * (grown * stock.linf / stock.lm50 - 1) / 0.15) * lengths**3
    return ages, lengths, fished * selection, (fished * eggs).sum() / (unfished * eggs).sum()


def bias(count: int = 10, fish: int = 5000) -> None:
    def row(name: str, stock: Stock) -> list[str]:
        fits = [
            lfjax.status.lbspr(sampled(stock, fish, seed), **stock.life, draws=0) for seed in range(count)
        ]
        truth = by_age(stock)[-1]
        spr = np.array([fit.spr[0] for fit in fits]) - truth
        rate = np.array([fit.f_over_m[0] for fit in fits]) / stock.f_over_m - 1
        sizes = (
            f"{spr.mean():+.3f}",
            f"{spr.std(ddof=1):.3f}",
            f"{rate.mean():+.1%}",
            f"{rate.std(ddof=1):.1%}",
        )
        return [name, f"{stock.m_over_k:g}", f"{stock.f_over_m:g}", f"{truth:.3f}", *sizes]

    header = ["Stock", "M/K", "F/M", "SPR", "Mean error in SPR", "Its SD", "Mean error in F/M", "Its SD"]
    show(f"True inputs: {count} samples of {fish:,} fish", header, (row(*item) for item in STOCKS.items()))


def coverage(count: int) -> None:
    rng, rows = np.random.default_rng(0), []
    for seed in range(count):
        linf, m_over_k, f_over_m = np.exp(rng.uniform(np.log([15, 0.7, 0.3]), np.log([120, 2.8, 2.5])))
        lm50 = linf * rng.uniform(0.45, 0.65)
        stock = Stock(linf, 0.3, m_over_k, lm50, lm50 * rng.uniform(0.6, 1.1), f_over_m)
        data, spr = sampled(stock, 1000, seed), by_age(stock)[-1]
        given = {name: value * np.exp(rng.normal(0, ERRORS[name])) for name, value in stock.life.items()}
        errors = dict(zip(("linf_error", "m_error", "lm50_error"), ERRORS.values(), strict=True))
        row = []
        for options in (given | errors, given | {"draws": 0}, stock.life):
            found = lfjax.status.lbspr(data, **{"draws": 400, "seed": seed, **options})
            spans = {name: np.ravel(ends) for name, ends in found.interval().items()}
            held = [
                spans[name][0] <= x <= spans[name][1] for name, x in (("spr", spr), ("f_over_m", f_over_m))
            ]
            row.append([*held, np.ptp(spans["spr"]), found.p_below_target[0], spr < 0.4])
        rows.append(row)
    results = np.array(rows, float).transpose(1, 2, 0)
    cases = "Wrong, with their errors stated", "Wrong, and taken as exact (`draws=0`)", "True"
    show(
        f"95% intervals on {count} stocks of 1,000 fish",
        ["Inputs", "Hold the true SPR", "Hold the true F/M", "Median width for SPR"],
        (
            [case, f"{spr.mean():.1%}", f"{rate.mean():.1%}", f"{np.nanmedian(width):.2f}"]
            for case, (spr, rate, width, _, _) in zip(cases, results, strict=True)
        ),
    )
    stated, below = results[0, 3:]
    bands = {
        "under 0.2": stated < 0.2,
        "0.2 to 0.8": (stated >= 0.2) & (stated <= 0.8),
        "over 0.8": stated > 0.8,
    }
    show(
        "The probability that SPR is below 0.4, with errors stated",
        ["Stated probability", "Stocks", "Its mean", "Truly below"],
        (
            [name, str(x.sum()), f"{stated[x].mean():.2f}", f"{below[x].mean():.2f}"]
            for name, x in bands.items()
        ),
    )


def expected_catch(
    stock: Stock, recruits: list, dome: tuple[float, float] | None = None
) -> lfjax.LengthFrequency:
    """A table without sampling error. Each of `recruits` is a year's factors on the fish of each age."""
    ages, lengths, catch, _ = by_age(stock, dome)
    edges = np.arange(0, 1.5 * stock.linf, 2)
    counts = np.array([np.histogram(lengths, edges, weights=catch * factor(ages))[0] for factor in recruits])
    return lfjax.LengthFrequency(edges, 2000.5 + np.arange(len(counts)), counts, unit="cm", sample_size=1000)


def faults(path: str | None) -> None:
    stock, since = STOCKS["Typical"], np.arange(11)
    truth, pulses = by_age(stock)[-1], {}
    for strength in (3, 1 / 3):
        years = [lambda ages, t=t, x=strength: np.where((ages > t - 1) & (ages < t), x, 1) for t in since]
        pulses[strength] = lfjax.status.lbspr(expected_catch(stock, years), **stock.life, draws=0).spr
    show(
        f"One odd year class, in a stock whose SPR is {truth:.2f}",
        ["Years since it was born", *map(str, since)],
        ([f"{strength:.2g} times the usual", *(f"{x:.2f}" for x in spr)] for strength, spr in pulses.items()),
    )
    falls, domes = np.array([1.2, 1.1, 1.0, 0.9, 0.8, 0.7]), []
    for fall in falls:
        dome = (fall * stock.linf, (fall + 0.25) * stock.linf)
        data = expected_catch(stock, [np.ones_like], dome)
        fits = (lfjax.status.lbspr(data, **stock.life, dome=given, draws=0) for given in (None, dome))
        domes.append([by_age(stock, dome)[-1], *(fit.spr[0] for fit in fits)])
    lines = dict(zip(("True SPR", "Dome ignored", "Dome given"), np.transpose(domes), strict=True))
    show(
        "Dome-shaped selection",
        ["Selection falls to 50% at (times Linf)", *(f"{x:g}" for x in falls)],
        ([name, *(f"{x:.2f}" for x in spr)] for name, spr in lines.items()),
    )
    if path:
        import matplotlib.pyplot as plt

        figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.6), sharey=True, layout="constrained")
        left.axhline(truth, color="#222222", label="True SPR")
        left.plot(since, pulses[3], "o--", color="#D55E00", label="A year class 3 times the usual")
        left.plot(since, pulses[1 / 3], "s:", color="#0072B2", label="A third of the usual")
        left.set(xlabel="Years since the year class was born", ylabel="SPR", ylim=(0, 0.5))
        for (name, spr), style, colour in zip(
            lines.items(), ("-", "o--", "s"), ("#222222", "#D55E00", "#0072B2"), strict=True
        ):
            right.plot(falls, spr, style, color=colour, label=name)
        right.set(xlabel="Length at which selection has fallen to 50%, over Linf", xlim=(1.23, 0.67))
        for ax in (left, right):
            ax.legend(frameon=False, loc="upper left")
            ax.spines[["top", "right"]].set_visible(False)
        figure.savefig(path, dpi=100, pil_kwargs={"optimize": True})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="bias, coverage or faults; all by default")
    parser.add_argument("--stocks", type=int, default=200)
    parser.add_argument("--figure")
    chosen = parser.parse_args()
    parts = {
        "bias": bias,
        "coverage": lambda: coverage(chosen.stocks),
        "faults": lambda: faults(chosen.figure),
    }
    for part in chosen.parts or parts:
        parts[part]()
