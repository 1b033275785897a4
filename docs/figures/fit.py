"""Redraws fit.png, the README's figure: `python docs/figures/fit.py`."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import lfjax
from lfjax import plot

data = lfjax.example("simulated")
fit = lfjax.fit(data, "likelihood", seasonal=True)
grid = lfjax.Grid(
    np.linspace(38, 68, 120), np.geomspace(0.15, 1.5, 120), np.linspace(0, 1, 6), np.arange(10) / 10
)
surface = lfjax.surface(data, grid, "elefan", window=9)

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), width_ratios=[1.6, 1], layout="constrained")
plot.histograms(data, fit, ax=left)
plot.surface(surface, mark={"truth": lfjax.Growth(50, 0.5, 0.3, 0.6, 0.1)}, ax=right)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=110, pil_kwargs={"optimize": True})
