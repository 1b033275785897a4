"""The tables that ship with the package. Their sources are in `data/README.md`."""

import dataclasses
from pathlib import Path
from typing import Any, Unpack

from lfjax._core import checks
from lfjax._core.table import LengthFrequency
from lfjax._io import reader
from lfjax._io.assembly.account import Reading
from lfjax._io.assembly.hints import ReadOptions, lists_keywords

DATA = Path(__file__).parent / "data"
EXAMPLES = {
    "simulated": ("simulated.csv", "cm"),
    "octopus": ("octopus_females.csv", "mm"),
    "octopus_males": ("octopus_males.csv", "mm"),
}


@lists_keywords(ReadOptions)
def example(name: str = "simulated", **hints: Unpack[ReadOptions]) -> LengthFrequency:
    """A table that comes with lfjax.

    Args:
        name: "simulated", "octopus" (the females) or "octopus_males".
        **hints: the options of `read`, such as `width`.

    Returns:
        The table.

    Example:
        >>> lfjax.example("simulated", pool="quarter").totals
        array([1200., 1200., 1200., 1200.])
    """
    return explain(name, **hints).data


def explain(name: str, **hints: Any) -> Reading:
    """A shipped table, with the account of how it was read."""
    file, unit = EXAMPLES[checks.choice("example", name, EXAMPLES)]
    reading = reader.explain(DATA / file, **{"unit": unit, **hints})
    source = f"the example {name!r}"
    return dataclasses.replace(reading, source=source, facts={**reading.facts, "File": source})
