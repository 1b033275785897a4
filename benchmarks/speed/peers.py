"""Running the R peers, TropFishR and fishmethods, where R has them. They are called, never copied."""

import functools
import json
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import lfjax
from lfjax._core import calendar

# TropFishR drops every trough if the first class of the first sample lies in a peak, so each table
# gains an empty class in front.
_TABLE = """
as_lfq <- function(table) {
  step <- table$mids[2] - table$mids[1]
  structure(list(midLengths = c(table$mids[1] - step, table$mids), dates = as.Date(table$dates),
                 catch = rbind(0, matrix(table$counts, nrow = length(table$mids)))), class = "lfq")
}
"""


class PeerFit(NamedTuple):
    """A peer's curve, the score that it reported (ESP/ASP), and its time."""

    growth: lfjax.Growth
    score: float
    seconds: float


@functools.cache
def version(package: str) -> str | None:
    """The installed version of an R package, or None if R or the package is missing."""
    if shutil.which("Rscript") is None:
        return None
    code = (
        "p <- commandArgs(TRUE); cat(packageDescription(p)$Version); stopifnot(requireNamespace('jsonlite'))"
    )
    done = subprocess.run(["Rscript", "-e", code, package], capture_output=True, text=True)
    return done.stdout.strip() if done.returncode == 0 else None


def elefan_ga(
    tables: Sequence[lfjax.LengthFrequency],
    linf: tuple[float, float],
    k: tuple[float, float],
    *,
    window: int = 5,
    seasonal: bool = True,
    seed: int = 1,
) -> list[PeerFit]:
    """TropFishR's `ELEFAN_GA` on each table, with its default population and generations."""
    code = """
    result <- lapply(seq_along(job$tables), function(i) {
      low <- list(Linf = job$linf[1], K = job$k[1], t_anchor = 0, C = 0, ts = 0)
      high <- list(Linf = job$linf[2], K = job$k[2], t_anchor = 1, C = 1, ts = 1)
      seconds <- system.time(fit <- TropFishR::ELEFAN_GA(
        as_lfq(job$tables[[i]]), seasonalised = job$seasonal, low_par = low, up_par = high, MA = job$window,
        seed = job$seed + i, plot.score = FALSE, monitor = FALSE))[["elapsed"]]
      c(fit$par, score = fit$Rn_max, seconds = seconds)
    })
    """
    job = {"linf": linf, "k": k, "window": window, "seasonal": seasonal, "seed": seed}
    fits = _run("TropFishR", code, {**job, "tables": [_table(data) for data in tables]})
    curves = [(f["Linf"], f["K"], f["t_anchor"], f.get("C", 0), (f.get("ts", 0.5) + 0.5) % 1) for f in fits]
    return [
        PeerFit(lfjax.Growth(*x), np.log10(10 * f["score"]), f["seconds"])
        for x, f in zip(curves, fits, strict=True)
    ]


def elefan_surface(
    data: lfjax.LengthFrequency, linf: Any, k: Any, c: float = 0.0, wp: float = 0.0
) -> tuple[np.ndarray, float]:
    """TropFishR's `ELEFAN` with window 5: ESP/ASP `[linf, k]`, and its time."""
    code = """
    seconds <- system.time(fit <- TropFishR::ELEFAN(
      as_lfq(job$table), Linf_range = job$linf, K_range = job$k, C = job$c, ts = job$ts, MA = 5,
      hide.progressbar = TRUE, plot = FALSE))[["elapsed"]]
    result <- list(rn = as.vector(fit$score_mat), seconds = seconds)
    """
    job = {"table": _table(data), "linf": list(linf), "k": list(k), "c": c, "ts": (wp - 0.5) % 1}
    found = _run("TropFishR", code, job)
    return np.log10(10 * np.reshape(found["rn"], (len(linf), len(k)))), found["seconds"]


def slca_surface(data: lfjax.LengthFrequency, linf: Any, k: Any) -> tuple[np.ndarray, float]:
    """fishmethods' `slca`: S `[linf, k]` for evenly spaced values, and its time."""
    code = """
    x <- data.frame(job$lower, matrix(job$counts, nrow = length(job$lower)))
    seconds <- system.time(fit <- fishmethods::slca(
      x, type = 1, fryr = job$fractions, Lrange = job$linf, Krange = job$k))[["elapsed"]]
    result <- list(score = as.vector(as.matrix(fit[[1]])), seconds = seconds)
    """
    job = {"lower": data.edges[:-1], "counts": data.counts.ravel(), "fractions": data.times % 1}
    found = _run("fishmethods", code, {**job, "linf": _steps(linf), "k": _steps(k)})
    return np.reshape(found["score"], (len(k), len(linf))).T, found["seconds"]


def _steps(values: Any) -> list[float]:
    step = values[1] - values[0]
    return [values[0], values[-1] + step / 2, step]


def _table(data: lfjax.LengthFrequency) -> dict[str, Any]:
    dates = [str(calendar.to_date(time)) for time in data.times]
    return {"mids": data.midlengths, "dates": dates, "counts": data.counts.ravel()}


def _run(package: str, code: str, job: dict[str, Any]) -> Any:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "job.json").write_text(json.dumps(job, default=lambda value: value.tolist()))
        (folder / "run.R").write_text(
            f"suppressMessages(library({package}))\n{_TABLE}\n"
            'job <- jsonlite::fromJSON("job.json", simplifyDataFrame = FALSE)\n'
            f'{code}\njsonlite::write_json(result, "result.json", auto_unbox = TRUE, digits = NA)\n'
        )
        done = subprocess.run(["Rscript", "run.R"], cwd=folder, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"{package} failed:\n{done.stderr[-2000:]}")
        return json.loads((folder / "result.json").read_text())
