"""Work for other processes, which must be able to import it."""

import os
import signal
from pathlib import Path

import numpy as np


def square(number):
    return {"value": np.array([number**2]), "name": np.array([f"={number}"])}


def preallocation(_):
    return {"value": np.array([os.environ.get("XLA_PYTHON_CLIENT_PREALLOCATE", "unset")])}


def die_once(marker, number):
    """Kill the process that first reaches task 3."""
    if number == 3 and not Path(marker).exists():
        Path(marker).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return square(number)


def die_then(marker, function, *arguments):
    """Kill this worker the first time, and do the work when it is handed out again."""
    die_once(marker, 3)
    return function(*arguments)


def die_after_two_parts(arguments):
    """Run the command line, and kill it outright once it has stored two parts."""
    from lfjax._cli.main import main
    from lfjax._parallel.checkpoints import Checkpoint

    save, saved = Checkpoint.save, []

    def save_and_count(*values):
        saved.append(save(*values))
        if len(saved) == 2:
            os.kill(os.getpid(), signal.SIGKILL)

    Checkpoint.save = save_and_count
    main(arguments)
