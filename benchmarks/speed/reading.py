"""The time and memory of reading a row for each fish, against pandas.read_csv with its date parsing.

    python -m benchmarks.speed.reading [--rows 1000000] [--repeats 3]

Times are the least CPU time of the repeats. The last two columns divide the time and the peak memory by
those for a quarter of the rows, so at most 4 is linear.
"""

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lfjax._cli.output import print_table
from lfjax._io.reader import explain

ISO = "%Y-%m-%d"
# For each case: its columns, the date format, and the keywords of to_csv.
CASES: dict[str, tuple[list[str], str, dict[str, Any]]] = {
    "date and length": (["date", "length"], ISO, {}),
    "six columns": (["id", "date", "species", "sex", "length", "weight"], ISO, {}),
    "quoted text": (["date", "species", "sex", "length"], ISO, {"quoting": 2}),
    "semicolons, day first": (["date", "site", "length"], "%d/%m/%Y", {"sep": ";", "decimal": ","}),
    "unrounded lengths": (["date", "length_exact"], ISO, {}),
    "time stamps": (["datetime", "length"], f"{ISO} %H:%M:%S", {}),
}


def fish(rows: int) -> pd.DataFrame:
    """Five years of daily samples."""
    random = np.random.default_rng(0)
    moments = np.datetime64("2018-01-01T00:00:00") + random.integers(0, 5 * 365 * 86_400, rows)
    lengths = random.gamma(12, 2.5, rows)
    return pd.DataFrame(
        {
            "id": np.arange(rows) + 1,
            "date": moments.astype("datetime64[D]"),
            "datetime": moments,
            "species": "Merlangius merlangus",
            "sex": random.choice(["F", "M"], rows),
            "site": random.choice(["North bay", "South bay", "Reef"], rows),
            "length": lengths.round(1),
            "length_exact": lengths,
            "weight": (0.01 * lengths**3).round(1),
        }
    )


def save(frame: pd.DataFrame, case: str, path: Path) -> Path:
    """Write one case."""
    columns, date_format, form = CASES[case]
    dated = next(name for name in columns if name.startswith("date"))
    codes, dates = frame[dated].factorize()
    frame[columns].assign(**{dated: dates.strftime(date_format)[codes]}).to_csv(path, index=False, **form)
    return path


def with_pandas(path: Path, case: str) -> None:
    """Read a case with pandas, which is told its separator, decimal mark and date format."""
    columns, date_format, form = CASES[case]
    frame = pd.read_csv(path, sep=form.get("sep", ","), decimal=form.get("decimal", "."))
    pd.to_datetime(frame[next(name for name in columns if name.startswith("date"))], format=date_format)


def seconds(work: Callable[[], Any], repeats: int) -> float:
    """The least CPU time of some runs."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_bytes(work: Callable[[], Any]) -> int:
    """The most memory that a run held at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure(frame: pd.DataFrame, case: str, folder: Path, repeats: int) -> list[str]:
    """One row of the results."""
    path = save(frame, case, folder / "all.csv")
    whole = partial(explain, path)
    quarter = partial(explain, save(frame[: len(frame) // 4], case, folder / "quarter.csv"))
    if whole().data.counts.sum() != len(frame):
        raise RuntimeError(f"{case}: some fish were lost")
    ours, theirs = seconds(whole, repeats), seconds(partial(with_pandas, path, case), repeats)
    memory = peak_bytes(whole)
    ratios = (ours / theirs, memory / path.stat().st_size, ours / seconds(quarter, repeats))
    figures = (ours, theirs, *ratios, memory / peak_bytes(quarter))
    return [case, *(f"{figure:.2f}" for figure in figures)]


def main() -> None:
    """Print the results."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    frame = fish(arguments.rows)
    with tempfile.TemporaryDirectory() as folder:
        rows = [measure(frame, case, Path(folder), arguments.repeats) for case in CASES]
    header = ("case", "lfjax s", "pandas s", "ratio", "memory / file", "time growth", "memory growth")
    print_table(header, rows)


if __name__ == "__main__":
    main()
