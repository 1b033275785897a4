"""The tables that ship with the package. Their sources are in `data/README.md`."""

from pathlib import Path

from lfjax.core import checks
from lfjax.core.table import LengthFrequency
from lfjax.io.reader import read

DATA = Path(__file__).parent / "data"
EXAMPLES = {
    "simulated": ("simulated.csv", "cm"),
    "octopus": ("octopus_females.csv", "mm"),
    "octopus_males": ("octopus_males.csv", "mm"),
}


def example(name: str = "simulated") -> LengthFrequency:
    """A shipped table: "simulated", "octopus" (the females) or "octopus_males"."""
    file, unit = EXAMPLES[checks.choice("example", name, EXAMPLES)]
    return read(DATA / file, unit=unit)
