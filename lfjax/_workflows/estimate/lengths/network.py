"""The small network that weighs the features. `python -m training` makes its weights."""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

WEIGHTS = Path(__file__).with_name("weights.npz")
_FORMAT = 1  # the features, their order and the layers


@functools.cache
def stored_weights() -> dict[str, np.ndarray]:
    """The shipped weights."""
    with np.load(WEIGHTS, allow_pickle=False) as stored:
        assert stored["format"] == _FORMAT
        return {name: stored[name].astype(np.float32) for name in stored.files}


def store(weights: Mapping[str, Any]) -> None:
    """Replace the shipped weights."""
    np.savez_compressed(WEIGHTS, format=_FORMAT, **weights)
    stored_weights.cache_clear()


def outputs(w: Mapping[str, Any], summary: Any, by_cell: Any, xp: Any = np) -> Any:
    """`[..., cell, 3]`: the log likelihood up to a constant, and the mean and log spread of ln(Z/K).

    The table's summary shifts and scales the first layer, so it decides how far each feature is believed.
    """

    def layer(name: str, values: Any) -> Any:
        return values @ w[name] + w[f"{name}_bias"]

    def bend(values: Any) -> Any:
        return (values + xp.sqrt(values * values + 1)) / 2 - 0.5

    whole = bend(layer("table", xp.clip((summary - w["table_mean"]) / w["table_sd"], -6, 6)))
    whole = whole + bend(layer("table_again", whole))
    cells = layer("cell", xp.clip((by_cell - w["cell_mean"]) / w["cell_sd"], -8, 8))
    cells = bend(cells * (1 + layer("scale", whole)[..., None, :]) + layer("shift", whole)[..., None, :])
    cells = cells + bend(layer("cell_again", cells))
    return layer("out", cells)
