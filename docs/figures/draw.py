"""Redraws the figures of the README, the tutorial and the report's page: `python -m docs.figures.draw`.

The picture of the explorer needs Chromium.
"""

import base64
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

import lfjax
from lfjax import plot
from tests.report.browser import Browser

HERE = Path(__file__).parent
SAVING = {"dpi": 110, "pil_kwargs": {"optimize": True}}


def growth(data: lfjax.LengthFrequency, answer: lfjax.Estimate, name: str) -> None:
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 3.7), width_ratios=[1.6, 1], layout="constrained")
    plot.histograms(data, answer, ax=left)
    plot.estimate(answer, ax=right)
    figure.savefig(HERE / name, **SAVING)


def status(data: lfjax.LengthFrequency, answer: lfjax.Estimate) -> None:
    found = lfjax.status.lbspr(data, answer, m=0.6, m_error=0.15, lm50=25, lm50_error=0.1)
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.5), layout="constrained")
    plot.status_fit(found, ax=left)
    plot.status_sensitivity(found, ax=right)
    figure.savefig(HERE / "status.png", **SAVING)


def explorer(data: lfjax.LengthFrequency) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = plot.report(data, Path(folder, "report.html"), {"elefan": {"seasonal": True}}, bootstrap=0)
        browser = Browser(Path(folder, "chromium"))
        try:
            browser.send("Emulation.setScrollbarsHidden", hidden=True)
            browser.open(page, 980)
            browser.press("counts", "ArrowDown")
            box = browser.run(
                "scrollTo(0, 0); document.querySelector('.explorer').getBoundingClientRect().toJSON()"
            )
            clip = {name: box[name] for name in ("x", "y", "width", "height")} | {"scale": 1}
            shot = browser.send("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)
        finally:
            browser.close()
    (HERE / "explorer.png").write_bytes(base64.b64decode(shot["data"]))


if __name__ == "__main__":
    simulated, octopus = lfjax.example("simulated"), lfjax.example("octopus", width=10)
    estimate = lfjax.estimate(simulated)
    growth(simulated, estimate, "estimate.png")
    growth(octopus, lfjax.estimate(octopus, taxon="octopus"), "octopus.png")
    status(simulated, estimate)
    explorer(simulated)
