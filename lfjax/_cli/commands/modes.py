"""`lfjax modes`: split each sample into age groups, link them, and estimate growth."""

from typing import Annotated, Any

import typer

from lfjax._cli.growth_tables import print_links, with_error
from lfjax._cli.options.common import AsJson
from lfjax._cli.options.modes import linking_options, splitting_options
from lfjax._cli.options.source import reads_table
from lfjax._cli.output import print_json, print_table, warn
from lfjax._cli.saving import check_csv_targets
from lfjax._core import calendar
from lfjax._core.errors import InputError
from lfjax._core.files import write_csv
from lfjax._core.table import LengthFrequency
from lfjax._core.text import printable
from lfjax._core.warnings import as_json as warning_keys, coded
from lfjax._jax.cache import use_cache


@reads_table
@splitting_options
@linking_options
def command(
    data: LengthFrequency,
    splitting: dict[str, Any],
    linking: dict[str, Any],
    no_link: Annotated[bool, typer.Option("--no-link", help="Only split the samples.")] = False,
    out: Annotated[
        str | None, typer.Option(help="Save the means and cohorts as CSV, to edit for `lfjax increments`.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Split samples into age groups, link the groups into cohorts, and estimate growth."""
    check_csv_targets([out])
    followed = data.dated and len(set(data.times[data.totals > 0])) > 1 and not no_link
    if linking and not followed:
        raise InputError("Options for linking need samples of several dates, and cannot go with --no-link.")
    use_cache()
    from lfjax.modes._links import link
    from lfjax.modes._means import by_sample, split_each

    means = by_sample(data, **splitting) if data.dated or out is not None else None
    samples, warnings = split_each(data, **splitting) if means is None else (means.samples, means.warnings)
    if not as_json:
        _print_groups(samples)
    warn([*warnings, *_of_samples(samples, len(data.times))])
    if out is not None:  # before linking too, which may fail
        _save(out, means, ())
    links = link(means, **_with_rows(linking, means)) if followed and means else None
    if links is not None and out is not None:
        _save(out, means, links.cohorts)
    if as_json:
        linked = {"growth": links and links.growth, "links": links and links.to_dict()}
        print_json({**linked, "samples": samples, **warning_keys(links.warnings if links else warnings)})
    elif links is not None:
        print()
        print_links(links)
    else:
        _print_curves(samples, splitting)
    warn(links.fit.warnings if links else ())


def _print_groups(samples: Any) -> None:
    rows = []
    for number, groups in enumerate(samples, 1):
        tested = f"{groups.chi_square:.1f} on {groups.df}" if groups.method != "bhattacharya" else ""
        for i in range(groups.components):
            errors = [getattr(groups, name)[i] if tested else None for name in ("se_means", "se_sds")]
            rows.append(
                [
                    "" if i else groups.label,
                    f"{number}.{i + 1}",
                    *map(with_error, (groups.means[i], groups.sds[i]), errors),
                    f"{groups.sizes[i]:.0f}" if groups.sizes.sum() > 10 else f"{groups.sizes[i]:.3g}",
                    f"{groups.separation_index[i - 1]:.2f}" if i else "",
                    "" if i else tested,
                ]
            )
    print_table(["sample", "group", "mean", "sd", "count", "separation", "chi-square"], rows)
    for groups in samples:
        if params := getattr(groups, "params", None):
            values = (f"{name} {with_error(value, groups.se[name])}" for name, value in params.items())
            print(printable(f"{groups.label}: {', '.join(values)}"))


def _print_curves(samples: Any, splitting: dict[str, Any]) -> None:
    """What unlinked samples say of growth, what that assumes, and what to do next."""
    spacing, curves = splitting["spacing"], [groups for groups in samples if groups.growth is not None]
    apart = "a year apart" if spacing == 1 else f"{spacing:g} years apart"
    if not curves:
        print(
            "\nNo growth curve: that needs three groups, with steps between them that shrink. Samples from "
            "several dates can be linked, and `lfjax fit` estimates growth from the whole table."
        )
        return
    print(f"\nGrowth, if the groups are {apart} in age (--spacing) and none is missing:")
    for groups in curves:
        print(printable(f"{groups.label}: Linf {groups.growth.linf:.4g}, K {groups.growth.k:.3g}"))
    if splitting.get("mean") != "growth_curve":
        print(
            "This is the Ford-Walford curve through the means. To fit the curve with the groups, and get its "
            f"errors, use --method mixture --mean growth_curve --components {curves[0].components}."
        )


def _of_samples(samples: Any, total: int) -> list[str]:
    """Each warning once, after the samples that it is about, unless that is all of them."""
    about: dict[str, list[str]] = {}
    for groups in samples:
        for warning in groups.warnings:
            about.setdefault(warning, []).append(groups.label)
    return [
        text if len(labels) == total else coded(text).reworded(f"{', '.join(labels)}: {text}")
        for text, labels in about.items()
    ]


def _with_rows(linking: dict[str, Any], means: Any) -> dict[str, Any]:
    """The options, with each group of --link, such as "2.1", turned into its row."""
    if "cohorts" not in linking:
        return linking
    rows = {f"{s + 1}.{g + 1}": row for row, (s, g) in enumerate(zip(means.sample, means.group, strict=True))}
    for cohort in linking["cohorts"]:
        if len(cohort) < 2 or not set(cohort) <= rows.keys():
            raise InputError(
                f"--link is {','.join(cohort)!r}; expected two or more of the groups {', '.join(rows)}."
            )
    return {**linking, "cohorts": [[rows[name] for name in cohort] for cohort in linking["cohorts"]]}


def _save(path: str, means: Any, cohorts: Any) -> None:
    numbers = {row: number for number, rows in enumerate(cohorts, 1) for row in rows}
    columns = zip(map(calendar.label, means.time), means.mean, means.sd, strict=True)
    rows = [[*cells, numbers.get(row, "")] for row, cells in enumerate(columns)]
    write_csv(path, [["date", "mean", "sd", "cohort"], *rows])
