"""The mean and variance of an increment when each fish has its own Linf and K (Sainsbury 1980)."""

from typing import Any

import jax.numpy as jnp


def moments(
    length1: Any, dt: Any, linf: Any, k: Any, sd_linf: Any, sd_k: Any, xp: Any = jnp
) -> tuple[Any, Any]:
    """The moments of the gain over `dt`, for normal Linf and gamma K that are unrelated to `length1`.

    With G(u) the mean of exp(-K u):

        mean     = (Linf - L1) (1 - G(dt))
        variance = sd_linf² (1 - 2 G(dt) + G(2 dt)) + (Linf - L1)² (G(2 dt) - G(dt)²)

    With `length1` 0 and `dt` the age less t0, these are the moments of length at age.
    """
    spread = sd_k**2 * dt / k
    log_left = -k * dt * _log1p_ratio(spread, xp)  # ln G(dt)
    # G(2 dt) / G(dt)² is written as one power, so that a small variance is not lost to rounding.
    excess = k * dt * spread / (1 + 2 * spread) * _log1p_ratio(spread**2 / (1 + 2 * spread), xp)
    share, variance = -xp.expm1(log_left), -xp.exp(2 * log_left + excess) * xp.expm1(-excess)
    gap = linf - length1
    return gap * share, sd_linf**2 * (share**2 + variance) + gap**2 * variance


def _log1p_ratio(x: Any, xp: Any) -> Any:
    """ln(1 + x) / x, which is 1 at 0."""
    small = x < 1e-3
    safe = xp.where(small, 1.0, x)
    return xp.where(small, 1 - x / 2 + x**2 / 3 - x**3 / 4, xp.log1p(safe) / safe)
