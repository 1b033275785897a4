"""Fitting the network: it learns to pick each table's true cell, and the Z/K that goes with it."""

import jax
import jax.numpy as jnp
import numpy as np
import optax
from scipy import ndimage

from lfjax._workflows.estimate.lengths import features as grid
from lfjax._workflows.estimate.lengths.network import outputs
from training.examples import CELLS, Examples

_TABLE_UNITS, _CELL_UNITS = 128, 56
_BATCH = 128
_HELD_OUT = 2048


def learn(examples: Examples, epochs: int, seed: int) -> dict[str, np.ndarray]:
    """The weights. The loss on tables that were held out is printed after each epoch."""
    rng = np.random.default_rng(seed)
    summary, by_cell = examples.summary[:8192], examples.by_cell[:2048].astype(np.float32)
    fixed = {"table_mean": summary.mean(axis=0), "table_sd": summary.std(axis=0) + 0.02}
    fixed |= {"cell_mean": by_cell.mean(axis=(0, 1)), "cell_sd": by_cell.std(axis=(0, 1)) + 0.02}
    weights = _first_weights(summary.shape[-1], by_cell.shape[-1], rng)
    offset = jnp.asarray(_simulated_prior(examples.log_k)[CELLS], jnp.float32)

    def losses(weights: dict[str, jax.Array], batch: Examples) -> jax.Array:
        found = outputs(weights | fixed, batch.summary, batch.by_cell.astype(jnp.float32), jnp)
        true = jax.nn.one_hot(batch.place, found.shape[1])
        chance = jax.nn.log_softmax(found[..., 0] + offset[batch.lattice])
        _, mean, log_sd = (found * true[..., None]).sum(axis=1).T
        ratio = log_sd + 3 * jnp.log1p(((batch.log_ratio - mean) * jnp.exp(-log_sd)) ** 2 / 5)  # Student's t
        return jnp.stack([-(chance * true).sum(axis=1).mean(), ratio.mean()])

    steps = (len(examples.place) - _HELD_OUT) // _BATCH
    schedule = optax.warmup_cosine_decay_schedule(0, 3e-3, min(200, epochs * steps // 4), epochs * steps)
    optimiser = optax.chain(optax.clip_by_global_norm(1.0), optax.adamw(schedule, weight_decay=0.15))
    state = optimiser.init(weights)

    @jax.jit
    def step(weights: optax.Params, state: optax.OptState, batch: Examples) -> tuple[optax.Params, ...]:
        slope = jax.grad(lambda weights: losses(weights, batch) @ jnp.array([1, 0.25]))(weights)
        change, state = optimiser.update(slope, state, weights)
        return optax.apply_updates(weights, change), state

    def take(rows: np.ndarray) -> Examples:
        return Examples(*(values[rows] for values in examples))

    measure = jax.jit(losses)
    for epoch in range(epochs):
        for rows in (_HELD_OUT + rng.permutation(steps * _BATCH)).reshape(steps, _BATCH):
            weights, state = step(weights, state, take(rows))
        parts = [measure(weights, take(rows)) for rows in np.arange(2 * _HELD_OUT).reshape(-1, _BATCH)]
        held_out, seen = np.reshape(parts, (2, -1, 2)).mean(axis=1).round(3)
        print(f"epoch {epoch + 1}: loss of growth and of Z/K {held_out} held out, {seen} seen", flush=True)
    return {name: np.asarray(values, np.float16) for name, values in (weights | fixed).items()}


def _first_weights(of_table: int, of_cell: int, rng: np.random.Generator) -> dict[str, jax.Array]:
    layers = {
        "table": (of_table, _TABLE_UNITS, 1.0),
        "table_again": (_TABLE_UNITS, _TABLE_UNITS, 0.5),
        "scale": (_TABLE_UNITS, _CELL_UNITS, 0.1),
        "shift": (_TABLE_UNITS, _CELL_UNITS, 0.5),
        "cell": (of_cell, _CELL_UNITS, 1.0),
        "cell_again": (_CELL_UNITS, _CELL_UNITS, 0.7),
        "out": (_CELL_UNITS, 3, 0.1),
    }
    weights = {}
    for name, (inputs, units, size) in layers.items():
        weights[name] = jnp.asarray(rng.normal(0, size / inputs**0.5, (inputs, units)), jnp.float32)
        weights[f"{name}_bias"] = jnp.zeros(units)
    return weights


def _simulated_prior(log_k: np.ndarray) -> np.ndarray:
    """The log chance of each cell in the simulator. It is added here so that the network does not learn it.

    Outside the simulated values of K it is held level, so that the network learns to reject those cells.
    """
    density, limits = np.histogram(log_k, np.arange(-3.2, 2.6, 0.1), density=True)
    smooth = ndimage.gaussian_filter1d(density, 2, mode="nearest")
    width = np.repeat(np.gradient(np.log(grid.LINF)), grid.RATE.size)
    return np.log(width * np.interp(np.log(grid.CELL_K), limits[1:] - 0.05, smooth))
