"""What every layout gives: fish by length and sample, before they are put in classes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lfjax._io.assembly.account import Log
from lfjax._io.layouts.block import Block
from lfjax._io.values.labels import Labels


@dataclass(frozen=True)
class Tally:
    """Entry `i` is `counts[i]` fish of length `labels[label[i]]` in sample `sample[i]`, from `rows[i]`.

    Attributes:
        times: the time of each sample, or None. Samples may repeat, or have no entry.
        names: the name of each sample, where there are no times.
        binned: True for class labels, False for raw lengths, None if they may be either.
        place: where in the file a label is, for a message.
        point: the point of a class that its label gives, if the file says: "mid", "lower" or "upper".
        step: the class width, if the file says.
        open_top: whether the last class is open, though its label does not show it.
        shared: whether counts were shared out or scaled, so that only their sum is the fish measured.
        raising: what brings each entry back to the catch, besides the column that the user names.
    """

    labels: Labels
    label: np.ndarray
    sample: np.ndarray
    counts: np.ndarray
    rows: np.ndarray
    times: np.ndarray | None
    names: Sequence[str] | None
    binned: bool | None
    place: Callable[[int], str]
    unit: str | None
    point: str | None = None
    step: float | None = None
    open_top: bool = False
    shared: bool = False
    raising: np.ndarray | None = None


class Layout(Protocol):
    """One arrangement of a table. Making it settles what holds for the whole file, and trims the block."""

    name: str
    block: Block
    used: set[int]  # the columns that it reads

    def tally(self, rows: np.ndarray, log: Log) -> Tally:
        """The fish in some of the block's rows."""
        ...


def read_counts(block: Block, j: int, rows: np.ndarray) -> np.ndarray:
    """A column of counts, with NaN where they are missing."""
    counts = block.numbers(j, rows, "a count of fish, or a blank for none")
    block.require(~(counts < 0), rows, j, "a count of 0 or more. Blank it if it stands for a missing value")
    return counts
