"""The tables that ship with the package. Their sources are in `data/README.md`."""

import dataclasses
from pathlib import Path
from typing import Any

from lfjax._core import checks
from lfjax._core.table import LengthFrequency
from lfjax._io import reader
from lfjax._io.assembly.account import Reading

DATA = Path(__file__).parent / "data"
EXAMPLES = {
    "simulated": ("simulated.csv", "cm"),
    "octopus": ("octopus_females.csv", "mm"),
    "octopus_males": ("octopus_males.csv", "mm"),
}


def example(name: str = "simulated", **hints: Any) -> LengthFrequency:
    """A shipped table: "simulated", "octopus" (the females) or "octopus_males".

    It takes the options of `read`, such as `width`.
    """
    return explain(name, **hints).data


def explain(name: str, **hints: Any) -> Reading:
    """A shipped table, with the account of how it was read."""
    file, unit = EXAMPLES[checks.choice("example", name, EXAMPLES)]
    reading = reader.explain(DATA / file, **{"unit": unit, **hints})
    source = f"the example {name!r}"
    return dataclasses.replace(reading, source=source, facts={**reading.facts, "File": source})
