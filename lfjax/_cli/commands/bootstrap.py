"""`lfjax bootstrap`: intervals for one method's estimate."""

from typing import TYPE_CHECKING, Annotated

import typer

from lfjax._cli.options.cluster import Cluster, runs_in_parts
from lfjax._cli.options.common import AsJson
from lfjax._cli.options.fit import OneMethod, Settings, fit_options
from lfjax._cli.options.source import reads_table
from lfjax._cli.output import print_json, print_table, progress_bar, warn
from lfjax._cli.saving import check_csv_targets
from lfjax._core.table import LengthFrequency
from lfjax._jax.cache import use_cache

if TYPE_CHECKING:
    from lfjax._workflows.bootstrap.results import Bootstrap

_LABELS = {
    "linf": "Linf",
    "k": "K",
    "t_anchor": "Anchor",
    "c": "C",
    "wp": "WP",
    "phi_prime": "phi'",
    "z": "Z",
}


@reads_table
@fit_options
@runs_in_parts
def command(
    *,
    data: LengthFrequency,
    method: OneMethod = "elefan",
    n: Annotated[int, typer.Option("-n", "--n", "--replicates", help="How many replicates.")] = 1000,
    seed: Annotated[int, typer.Option(help="The same seed gives the same replicates.")] = 0,
    level: Annotated[float, typer.Option(help="The share of replicates in an interval.")] = 0.95,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Save every replicate as CSV.")] = None,
    as_json: AsJson = False,
    settings: Settings,
    cluster: Cluster,
) -> None:
    """Redraw each sample's fish and repeat the fit, to show the noise in an estimate."""
    use_cache()
    from lfjax._workflows.bootstrap.results import checked_level
    from lfjax._workflows.bootstrap.run import bootstrap

    options, level = settings.for_method(method), checked_level(level)
    check_csv_targets([out])
    with cluster.start() as where, progress_bar("Replicates") as progress:
        boot = bootstrap(data, method, n, seed, progress=progress, **where, **options)
    if as_json:
        print_json(boot.to_dict(level))
    else:
        _print(boot, level)
    warn(boot.warnings)
    if out is not None:
        boot.to_rows().to_csv(out)


def _print(boot: "Bootstrap", level: float) -> None:
    window = f", window {boot.fit.options['window']}" if "window" in boot.fit.options else ""
    print(f"{boot.method}{window}: {boot.n:,} replicates, seed {boot.seed}", end="\n\n")
    estimate, se, interval = boot.estimate, boot.se, boot.interval(level)
    rows = [
        [
            _LABELS.get(name, name),
            *(f"{x:#.4g}" for x in (estimate[name], *interval[name])),
            f"{se[name]:.2g}",
        ]
        for name in boot.estimated
    ]
    print_table(["", "Estimate", f"{50 * (1 - level):g}%", f"{50 * (1 + level):g}%", "SD"], rows)
    if len(peaks := boot.peaks) > 1:
        print()
        rows = [[str(i), f"{p.linf:#.4g}", f"{p.k:#.3g}", f"{p.share:.0%}"] for i, p in enumerate(peaks, 1)]
        print_table(["Peak", "Linf", "K", "Replicates"], rows)
    print("\nThe intervals show sampling noise, not the method's bias.")
