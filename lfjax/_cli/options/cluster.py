"""The options that say where a long run is computed, and where its finished parts are kept."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from lfjax._cli.options.common import option_group
from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.text import printable

PANEL = "Long runs"


@dataclass(frozen=True)
class Cluster:
    """The user's choice of workers and checkpoint."""

    workers: int | None
    scheduler: str | None
    checkpoint: str | None

    @contextmanager
    def start(self) -> Iterator[dict[str, Any]]:
        """Yield the keywords `executor` and `checkpoint`."""
        from lfjax._parallel import clusters

        with ExitStack() as stack:
            client = None
            if self.workers is not None:
                client = stack.enter_context(clusters.local_cluster(self.workers, cache=True))
            elif self.scheduler is not None:
                client = stack.enter_context(clusters.joined_cluster(self.scheduler))
            try:
                yield {"executor": client, "checkpoint": self.checkpoint}
            except KeyboardInterrupt:
                print(printable(self._how_to_resume()), file=sys.stderr)
                raise

    def _how_to_resume(self) -> str:
        if self.checkpoint is None:
            return "Stopped. With --checkpoint FOLDER, a run can be resumed."
        return f"Stopped. Finished parts are in {self.checkpoint}; run the same command to go on."


def _cluster(
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Start N Dask workers on this machine.", rich_help_panel=PANEL),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Join a running Dask cluster.", rich_help_panel=PANEL),
    ] = None,
    checkpoint: Annotated[
        str | None,
        typer.Option(
            metavar="FOLDER", help="Keep finished parts here, and resume from them.", rich_help_panel=PANEL
        ),
    ] = None,
) -> Cluster:
    if workers is not None and scheduler is not None:
        raise InputError("Give either --workers, to start a cluster, or --scheduler, to join one.")
    return Cluster(None if workers is None else checks.whole("--workers", workers, 1), scheduler, checkpoint)


runs_in_parts = option_group("cluster", _cluster)
