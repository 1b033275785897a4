"""The stocks of Isaac (1990, Chapter 3) as simulator settings, with the biases that she published.

Each bias is the mean over five stocks, in per cent of the truth, from her Tables 3.2 to 3.12. In all
her runs a cohort is 10,000 ± 1,000 fish, F = M, no fish passes 40 years, and a year's whole catch
is pooled into twelve monthly samples.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from lfjax import simulate

Pair = tuple[float | None, float]


@dataclass(frozen=True)
class Case:
    """One of her population types.

    Attributes:
        series: "I" to "VII".
        number: her type number within the series.
        label: what sets it apart.
        settings: for `lfjax.simulate.stock`.
        published: % bias by method and parameter. The methods are "elefan", "slca", "powell_wetherall",
            and in Series III also "elefan_seasonal", the only one that fitted C.
    """

    series: str
    number: int
    label: str
    settings: simulate.Settings
    published: Mapping[str, Mapping[str, float]]

    @property
    def name(self) -> str:
        """Such as "II-9"."""
        return f"{self.series}-{self.number}"

    def stock(self, seed: int) -> simulate.Stock:
        """One stock of this type."""
        return simulate.stock(self.settings, seed=seed)


def _settings(**changes: Any) -> simulate.Settings:
    return simulate.Settings(**{"linf": 50, "k": 0.5, "m": 0.8, "width": 2, "max_age": 40, **changes})


def _published(elefan: Pair, slca: Pair, wetherall: Pair) -> dict[str, dict[str, float]]:
    rows = {"elefan": (elefan, "k"), "slca": (slca, "k"), "powell_wetherall": (wetherall, "z_over_k")}
    return {
        method: {name: bias for name, bias in zip(("linf", second), pair, strict=True) if bias is not None}
        for method, (pair, second) in rows.items()
    }


def _varied(percent: int) -> dict[str, float]:
    return {"cv_linf": percent / 100, "cv_k": percent / 100}


def _growth_strategies() -> Iterator[Case]:
    rows = [  # Linf, K, M, class width; then ELEFAN, SLCA, Powell-Wetherall (Table 3.2)
        (30, 1.8, 2.50, 1, (1.89, -8.12), (25.00, -26.50), (7.85, 11.07)),
        (50, 0.6, 0.95, 2, (7.48, -8.77), (17.00, -13.97), (8.16, 9.16)),
        (80, 0.2, 0.30, 3, (12.42, -11.20), (29.45, -20.50), (8.77, 14.87)),
        (110, 0.1, 0.15, 4, (24.16, -12.00), (16.29, -7.20), (16.12, 24.51)),
    ]
    for number, (linf, k, m, width, *biases) in enumerate(rows, 1):
        settings = _settings(linf=linf, k=k, m=m, width=width, **_varied(10))
        yield Case("I", number, f"Linf {linf}, K {k}", settings, _published(*biases))


def _individual_growth() -> Iterator[Case]:
    rows = [  # CV of Linf and of K (Tables 3.3 to 3.5)
        (0, 0, (-0.23, 0.48), (0.08, 0.04), (-2.27, -7.68)),
        (0, 10, (-1.09, -0.68), (8.16, -10.76), (1.76, 6.02)),
        (0, 20, (-4.14, -2.24), (8.44, -2.00), (8.53, 11.91)),
        (0, 30, (-1.53, -6.96), (8.48, 13.80), (13.96, 12.52)),
        (10, 0, (-3.61, -2.52), (-0.84, 4.76), (6.92, 11.94)),
        (20, 0, (4.00, -14.60), (13.36, 2.88), (36.39, 53.21)),
        (30, 0, (8.60, -41.40), (33.44, -6.12), (66.34, 78.53)),
        (10, 10, (-1.31, -4.72), (5.80, -3.00), (8.03, 9.71)),
        (20, 20, (3.15, -39.36), (23.84, -5.68), (46.48, 61.28)),
        (30, 30, (6.56, -44.52), (51.16, -8.48), (108.18, 128.41)),
    ]
    for number, (of_linf, of_k, *biases) in enumerate(rows, 1):
        settings = _settings(width=1, cv_linf=of_linf / 100, cv_k=of_k / 100)
        yield Case("II", number, f"CV of Linf {of_linf}%, of K {of_k}%", settings, _published(*biases))


def _seasons() -> Iterator[Case]:
    rows = [  # both CVs; then seasonal ELEFAN's Linf, K and C (Table 3.6)
        (0, (4.49, -7.92, 6.46), (6.44, -10.16), (-2.48, 9.44), (-6.94, -15.04)),
        (20, (10.18, -13.52, -8.31), (7.38, -11.16), (25.24, 2.44), (37.64, 48.11)),
    ]
    for number, (cv, seasonal, *biases) in enumerate(rows, 1):
        published = _published(*biases)
        published["elefan_seasonal"] = dict(zip(("linf", "k", "c"), seasonal, strict=True))
        yield Case("III", number, f"C 0.65, CVs {cv}%", _settings(c=0.65, wp=0, **_varied(cv)), published)


def _selection() -> Iterator[Case]:
    # Table 3.8. Its last column is cut short, so Z/K's bias is worked out from her mean estimates.
    rows = [  # a, of the retention 1/(1 + exp(-(a + 0.667 L))); both CVs
        (None, 0, (1.92, -3.36), (0.20, 0.40), (-1.70, -3.5)),
        (None, 10, (1.62, -5.92), (12.40, -10.28), (9.47, 9.7)),
        (-10, 0, (7.47, -13.88), (0.88, -1.00), (-0.30, -0.6)),
        (-15, 0, (9.49, -16.16), (2.00, -3.80), (2.12, 4.8)),
        (-20, 0, (9.68, -18.08), (2.64, -5.40), (0.28, -1.6)),
        (-10, 10, (7.78, -19.44), (22.00, -11.80), (15.73, 29.2)),
        (-15, 10, (9.32, -20.96), (30.20, -17.28), (14.21, 26.2)),
        (-20, 10, (11.79, -29.52), (33.08, -17.48), (14.59, 32.1)),
    ]
    for number, (a, cv, *biases) in enumerate(rows, 1):
        gear = {} if a is None else {"l50": -a / 0.667, "l95": (math.log(19) - a) / 0.667}
        label = f"L50 {gear['l50']:.3g}" if gear else "no selection"
        yield Case("IV", number, f"{label}, CVs {cv}%", _settings(**gear, **_varied(cv)), _published(*biases))


def _recruitment() -> Iterator[Case]:
    # Table 3.10, with Z/K as in Series IV. Everything enters at the new year, aged 0.5 or 0.8, so the two
    # pulses were born 0.3 apart. ELEFAN's figures are for a curve through the younger one.
    rows = [  # share of the second pulse; spread of age, in months
        (0.0, 0, (9.24, -15.60), (0.64, -0.36), (0.47, 0.3)),
        (0.0, 1, (3.18, -5.84), (-1.28, 7.28), (-1.42, -3.8)),
        (0.5, 0, (8.82, -10.36), (-3.80, 20.96), (1.87, 5.3)),
        (0.5, 1, (8.42, -7.80), (-7.92, 41.32), (-0.16, -0.8)),
    ]
    for number, (share, months, *biases) in enumerate(rows, 1):
        settings = _settings(
            t_anchor=0.5, recruit_age=0.5, recruit_age_sd=months / 12, second_share=share, second_age=0.8
        )
        label = ("two pulses" if share else "one pulse") + (", spread 1 month" if months else "")
        yield Case("V", number, label, settings, _published(*biases))


def _class_width() -> Iterator[Case]:
    # Table 3.11. With CVs of 20%, it repeats ELEFAN's Linf in Powell-Wetherall's rows. Those are left
    # out, but for the first, which is type 9 of Series II.
    rows = [  # both CVs; class width
        (0, 1, (-0.22, 0.48), (0.04, 0.08), (-2.38, -7.81)),
        (0, 2, (1.19, -2.28), (1.08, -1.00), (-1.98, -7.39)),
        (0, 3, (13.64, -16.32), (1.12, -0.36), (-1.12, -6.38)),
        (0, 4, (20.13, -19.16), (2.60, -1.60), (-0.06, -5.39)),
        (20, 1, (3.15, -39.36), (23.84, -5.68), (46.48, 61.28)),
        (20, 2, (11.32, -27.60), (27.32, -7.48), (None, 61.41)),
        (20, 3, (18.29, -32.28), (45.92, -20.00), (None, 61.70)),
        (20, 4, (39.36, -26.84), (48.88, -19.92), (None, 60.64)),
    ]
    for number, (cv, width, *biases) in enumerate(rows, 1):
        settings = _settings(width=width, **_varied(cv))
        yield Case("VI", number, f"{width} cm classes, CVs {cv}%", settings, _published(*biases))


def _with_ages() -> Iterator[Case]:
    # Table 3.12 is from one stock. Adding 120 aged fish (`stock.length_at_age(120)`) changed nothing.
    published = {"elefan": {"linf": 1.44, "k": -7.00}}
    yield Case("VII", 1, "CVs 10%, with aged fish", _settings(**_varied(10)), published)


_SERIES = (
    _growth_strategies,
    _individual_growth,
    _seasons,
    _selection,
    _recruitment,
    _class_width,
    _with_ages,
)
CASES = {case.name: case for cases in _SERIES for case in cases()}


def series(*numerals: str) -> list[Case]:
    """The cases of some series, such as `series("II", "IV")`."""
    return [case for case in CASES.values() if case.series in numerals]
