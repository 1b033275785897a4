"""Work for other processes, which must be able to import it."""

import os
import signal
from pathlib import Path

import numpy as np


def square(number):
    return {"value": np.array([number**2]), "name": np.array([f"={number}"])}


def die_once(marker, number):
    """Kill the process that first reaches task 3."""
    if number == 3 and not Path(marker).exists():
        Path(marker).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return square(number)
