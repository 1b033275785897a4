"""Dates without a year, down the rows of a file: where they pass New Year."""

import numpy as np

from lfjax._core import calendar
from lfjax._io.assembly.hints import option
from lfjax._io.layouts.block import Block
from lfjax._io.values import spellings

_ADVICE = f"Add a column of years, and name it in {option('year')}, if that is wrong."


def rolled_over(block: Block, codes: np.ndarray, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's sample and each sample's time, once later years are told from the first by the rows' order.

    All of `times` lie in the first year, as they come in.
    """
    rows = block.rows[~np.isnan(times[codes[block.rows]])]
    days, day = np.unique(times[codes[rows]], return_inverse=True)
    dates = [calendar.to_date(time) for time in days]
    months, month = np.unique(np.array([date.month for date in dates], int)[day], return_inverse=True)
    if months.size < 2:
        return codes, times
    later = _years_passed(block, rows, months, month)
    if not later.any():
        return codes, times
    used, sample = np.unique(later * days.size + day, return_inverse=True)
    moved = [(dates[k % days.size], k // days.size) for k in used.tolist()]
    new = [
        spellings.decimal_year((d.year + n, d.month, min(d.day, 28) if d.month == 2 else d.day))
        for d, n in moved
    ]
    codes = codes.copy()
    codes[rows] = times.size + sample
    return codes, np.append(times, np.array(new, dtype=float))


def _years_passed(block: Block, rows: np.ndarray, months: np.ndarray, month: np.ndarray) -> np.ndarray:
    """For each row, the New Years since the first sample. `month` gives each row's place among `months`."""
    size, log = months.size, block.log
    turns = np.flatnonzero(np.diff(month, prepend=-1))
    runs, none = month[turns], np.zeros(rows.size, np.int64)
    steps = np.diff(runs) % size
    gaps = (months - np.roll(months, 1)) % 12  # the months before each that have no sample
    forward, backward = np.mean(steps == 1) >= 0.9, np.mean(steps == size - 1) >= 0.9
    if not forward and not backward:
        if gaps[0] < gaps.max():
            text = "The months are in no order, so all were put in one year, though they may span New Year."
            log.warn("year_assumed", f"{text} {_ADVICE}")
        return none
    start = runs[0] if forward else runs[-1]
    if runs.size > size and forward and not _start_again(block, rows, turns[runs == start]):
        passed = np.cumsum(np.diff(month, prepend=month[0]) < 0)
        text = f"The months come round again, so they were read as {passed[-1] + 1} years in a row."
        log.warn("year_assumed", f"{text} {_ADVICE}")
        return passed
    if start:
        row = block.numbered([rows[np.argmax(month == 0)]])
        text = f"The dates have no year and pass New Year: that in {row} was put in the next year."
        if gaps[start] < gaps.max():
            log.warn("year_assumed", f"{text} {_ADVICE}")
        else:
            log.notes.append(text)
    return (month < start).astype(np.int64)


def _start_again(block: Block, rows: np.ndarray, starts: np.ndarray) -> bool:
    """Whether the months are listed afresh for each length, sex or other group that some column gives."""
    for j in range(len(block.names)):
        changes = np.flatnonzero(np.diff(block.grid.column(j).codes[rows])) + 1
        if 0 < changes.size < 2 * starts.size and np.isin(changes, starts).mean() > 0.8:
            return True
    return False
