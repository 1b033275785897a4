"""The reference cases, and stocks in a steady state worked out by age, apart from the model under test."""

import numpy as np
from scipy.special import expit

import lfjax
from tests.support import reference

CASES = {case["name"]: case for case in reference("length-based-status")}
LIFE = {"linf": 64, "m_over_k": 1.6, "lm50": 35, "lm95": 42}
EDGES = np.arange(0, 86, 2.0)


def edges_of(inputs):
    middles = np.array(inputs["midlengths"], float)
    half = (middles[1] - middles[0]) / 2
    return np.append(middles - half, middles[-1] + half)


def table_of(inputs):
    times = np.add(inputs["years"], 0.5) if "years" in inputs else None
    return lfjax.LengthFrequency(edges_of(inputs), times, inputs["counts"])


def by_age(f_over_m=1.2, sl50=27, sl95=33, dome=None, m_exponent=0):
    """The catch's shares and SPR for LIFE, by following 201 groups through small steps of age times K."""
    z, step = np.linspace(-3, 3, 201), 0.004
    grown = -np.expm1(-np.arange(step / 2, 8, step))[:, None]
    length = grown * 64 * (1 + 0.1 * z)
    selection = expit(np.log(19) * (length - sl50) / (sl95 - sl50))
    if dome:
        selection *= expit(-np.log(19) * (length - dome[0]) / (dome[1] - dome[0]))

    def numbers(f):
        rate = 1.6 * ((64 / length) ** m_exponent + f * selection) * step
        return np.exp(rate / 2 - rate.cumsum(axis=0) - z**2 / 2)

    eggs = expit(np.log(19) * (64 * grown - 35) / 7) * length**3
    catch = np.histogram(length, EDGES, weights=numbers(f_over_m) * selection)[0]
    return catch / catch.sum(), (numbers(f_over_m) * eggs).sum() / (numbers(0) * eggs).sum()


def catches(rates=(1.2,), fish=2000, seed=0, **fishery):
    """A sample for each F/M, in years from 2001. With no seed, the counts are the expected ones."""
    shares = np.array([by_age(rate, **fishery)[0] for rate in rates])
    counts = fish * shares if seed is None else np.random.default_rng(seed).multinomial(fish, shares)
    return lfjax.LengthFrequency(EDGES, 2001.5 + np.arange(len(rates)), counts, unit="cm", sample_size=fish)


def codes(result):
    return {warning.code for warning in result.warnings}
