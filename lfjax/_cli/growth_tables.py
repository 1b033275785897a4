"""How `lfjax modes` and `lfjax increments` print fits."""

from collections.abc import Mapping
from typing import Any

from lfjax._cli.output import print_table

_TITLES = {"linf": "Linf", "k": "K", "c": "C", "wp": "WP"}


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
