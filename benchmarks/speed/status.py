"""How long LBSPR takes for 1,000 draws of 10 years, from the table to the result.

    python -m benchmarks.speed.status

R is not run here. Its LBSPR 0.1.9 takes about 0.07 s a fit, which the last column divides by. The loop fits
each draw by itself with SciPy and a plain NumPy model, is scaled up from five fits, and checks the answers.
"""

import time
from functools import partial

import jax
import numpy as np
from scipy import optimize, special

import lfjax
from benchmarks.speed.common import check, duration, ratio, show, timed

R_SECONDS, DRAWS, YEARS = 0.07, 1000, 10
EDGES = np.arange(0, 86, 2.0)
LIFE = {"linf": 64, "m_over_k": 1.6, "lm50": 35, "lm95": 42}
CASES = {
    "Known to 5% and 20%": {"linf_error": 0.05, "m_error": 0.2, "lm50_error": 0.05},
    "Guessed": {"linf_error": 0.2, "m_error": 0.84, "lm50_error": 0.29},
}


def plain_shares(sl50: float, width: float, f_over_m: float) -> np.ndarray:
    limits, deviates = np.arange(85.0), np.linspace(-3, 3, 61)
    selection = special.expit(np.log(19) * (limits[1:] - 0.5 - sl50) / width)
    z_over_k = LIFE["m_over_k"] * (1 + f_over_m * selection)
    room = np.maximum(LIFE["linf"] * (1 + 0.1 * deviates) - limits[:, None], 0)
    survival = (room[1:] / np.maximum(room[:-1], 1e-12)) ** z_over_k[:, None]
    alive = np.vstack([np.ones(61), survival.cumprod(axis=0)]) @ np.exp(-(deviates**2) / 2)
    catch = (-np.diff(alive) * selection / z_over_k).reshape(-1, 2).sum(axis=1)
    return catch / catch.sum()


def plain_fit(counts: np.ndarray) -> float:
    def objective(logs: np.ndarray) -> float:
        return -counts @ np.log(plain_shares(*np.exp(logs)) + 1e-6)

    return np.exp(optimize.minimize(objective, np.log([29, 6, 0.5]), method="L-BFGS-B").x[2])


def main() -> None:
    jax.config.update("jax_enable_compilation_cache", False)
    shares = [plain_shares(27, 6, rate) for rate in np.linspace(2, 0.5, YEARS)]
    data = lfjax.LengthFrequency(
        EDGES, 2001.5 + np.arange(YEARS), np.random.default_rng(0).multinomial(1000, shares)
    )
    start = time.perf_counter()
    rates = [plain_fit(counts) for counts in data.counts[:5]]
    looped = (time.perf_counter() - start) / 5

    def row(name: str, errors: dict[str, float]) -> list[str]:
        run = timed(partial(lfjax.status.lbspr, data, **LIFE, **errors, draws=DRAWS), repeats=3)
        check(np.allclose(run.result.f_over_m[:5], rates, rtol=0.005), "F/M differs from the plain fit's")
        check(np.isfinite(run.result.draws["spr"]).mean() > 0.99, "draws failed")
        each = run.seconds / (DRAWS * YEARS)
        times = map(duration, (run.compiling, run.seconds, each, each * run.cores))
        return [name, *times, ratio(looped / each), ratio(R_SECONDS / each)]

    header = ["Life history", "Compiling", "Warm run", "A fit", "Its CPU time", "Loop over it", "R over it"]
    show(f"{DRAWS:,} draws of {YEARS} years", header, (row(*case) for case in CASES.items()))


if __name__ == "__main__":
    main()
