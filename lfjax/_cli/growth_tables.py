"""How `lfjax modes` and `lfjax increments` print fits."""

from collections.abc import Mapping
from typing import Any

from lfjax._cli.output import print_table

_TITLES = {"linf": "Linf", "k": "K", "c": "C", "wp": "WP", "phi_prime": "phi'"}


def with_error(value: float, error: float | None) -> str:
    """A number, with its standard error if it has one."""
    return f"{value:.4g}" + (f" ± {error:.2g}" if error and error > 0 else "")


def print_fits(fits: Mapping[str, Any], title: str = "method") -> None:
    """A row for each fit, and a column for each parameter that any of them has."""
    names = list(dict.fromkeys(name for fit in fits.values() for name in fit.params))
    rows = [
        [
            label,
            *(with_error(fit.params[name], fit.se.get(name)) if name in fit.params else "" for name in names),
            f"{fit.phi_prime:.3f}",
            str(fit.statistics["n"]),
        ]
        for label, fit in fits.items()
    ]
    print_table([title, *(_TITLES.get(name, name) for name in names), "phi'", "n"], rows)


def print_links(links: Any) -> None:
    """Each cohort's means, the fit, and the spread of length at age."""
    from lfjax._core.calendar import to_date

    means, spread = links.means, links.spread
    for number, rows in enumerate(links.cohorts, 1):
        first, last = (to_date(t) if t >= 1000 else f"{t:g}" for t in means.time[rows[[0, -1]]])
        print(f"Cohort {number}, {first} to {last}: {', '.join(f'{mean:.4g}' for mean in means.mean[rows])}")
    print()
    print_fits({links.fit.method: links.fit})
    trend = f"; it changes with growth rate, to {spread.cv_linf:.1%} at Linf" * spread.changing
    anchor = round(links.growth.t_anchor, 2) % 1
    print(f"\nAnchor {anchor:.2f}. The CV of length at age is {spread.cv:.1%}{trend}.")


def print_intervals(bootstraps: Mapping[str, Any]) -> None:
    """A row for each fit, with the 95% interval of each parameter that it estimated."""
    found = {
        label: {
            name: span for name, span in boot.interval().items() if name in {*boot.estimated} - {"t_anchor"}
        }
        for label, boot in bootstraps.items()
    }
    names = list(dict.fromkeys(name for spans in found.values() for name in spans))
    rows = [
        [label, *("{:.4g} to {:.4g}".format(*spans[name]) if name in spans else "" for name in names)]
        for label, spans in found.items()
    ]
    print_table(["95% interval", *(_TITLES.get(name, name) for name in names)], rows)


def print_residuals(fit: Any, numbers: Any) -> None:
    """Each fish under its number, with what the fit leaves unexplained."""
    if hasattr(fit, "tags"):
        columns = {"length1": fit.tags.length1, "length2": fit.tags.length2, "years": fit.tags.dt}
    else:
        columns = {"age": fit.ages.age, "length": fit.ages.length}
    far = set(fit.outliers)
    rows = [
        [str(numbers[row]), *(f"{x:.4g}" for x in values), "outlier" * (row in far)]
        for row, values in enumerate(zip(*columns.values(), fit.residuals, strict=True))
    ]
    print_table(["row", *columns, f"residual ({fit.method})", ""], rows)
