"""Finding and checking the columns of a file of tags, ages or mean lengths."""

from collections.abc import Mapping
from itertools import product
from typing import Any, Literal

import numpy as np

from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import YEARS
from lfjax._core.table import UNITS
from lfjax._core.warnings import Caution
from lfjax._io.assembly.hints import FileOptions, Name, Source, option
from lfjax._io.layouts.records import read_records
from lfjax._io.values import words

_LENGTH = "length len l tl fl sl size talla longitud comprimento tamanho taille longueur panjang"
_DATE = "date time t fecha data tanggal"
_FIRST = (
    "1 release released rel tagging tagged tag mark marking initial first start inicial initiale marcado awal"
)
_SECOND = "2 recapture recaptured recap rec recovery final finale second end recaptura akhir"
_TIME_UNITS = {
    "years": "years year yr yrs y anos annees ans tahun",
    "months": "months month mo meses mois bulan",
    "weeks": "weeks week wk wks semanas semaines minggu",
    "days": "days day d dias jours hari",
}
_PLURALS = "years yr yrs months weeks days anos meses semanas dias jours"


def _joined(nouns: str, qualifiers: str) -> list[str]:
    forms = ("{0} {1}", "{1} {0}", "{0} at {1}", "{0} of {1}", "{0} de {1}", "{0} in {1}")
    return [form.format(a, b) for a, b, form in product(nouns.split(), qualifiers.split(), forms)]


ALIASES = {
    "length1": _joined(_LENGTH, _FIRST),
    "length2": _joined(_LENGTH, _SECOND),
    "gain": ["gain", "growth", "increment", "dl", "delta l", "growth increment", "incremento", "crecimiento"],
    "time1": _joined(_DATE, _FIRST),
    "time2": _joined(_DATE, _SECOND),
    "liberty": ["dt", "delta t", "liberty", "days", *_joined(f"time {_PLURALS}", "liberty large dt")],
    "age": [*(names := "age edad idade umur").split(), *_joined(names, _PLURALS)],
    "length": [*_LENGTH.split(), "lt", *_joined("length", "total fork standard mantle carapace age mean")],
    "date": [
        "date",
        "time",
        "fecha",
        "data",
        "tanggal",
        *_joined(_DATE, "capture catch sample sampling captura"),
    ],
    "individual": [
        "individual",
        "fish",
        "id",
        "fish id",
        "animal",
        "specimen",
        "tag",
        "individuo",
        "individu",
    ],
    "mean": ["mean", "mean length", "mode", "modal length", "media", "moyenne"],
    "sd": ["sd", "stdev", "std dev", "standard deviation", "sigma"],
    "cohort": ["cohort", "cohorte"],
}


class FishOptions(FileOptions, total=False):
    """The keywords for reading tags, ages or means: a column for any role, and the unit of time."""

    length1: Name | None
    length2: Name | None
    gain: Name | None
    time1: Name | None
    time2: Name | None
    liberty: Name | None
    age: Name | None
    length: Name | None
    date: Name | None
    individual: Name | None
    mean: Name | None
    sd: Name | None
    cohort: Name | None
    time_unit: Literal["years", "months", "weeks", "days"] | None


class Columns:
    """The records of a file, by role. Rows with a blank in a column that is needed are left out.

    Args:
        options: the reader's hints, `unit`, `time_unit`, and the user's own name or number for any role.
    """

    def __init__(self, source: Source, options: Mapping[str, Any]) -> None:
        hints = {name: value for name, value in options.items() if value is not None}
        self._chosen = {role: hints.pop(role) for role in ALIASES if role in hints}
        self._unit, self._time_unit = hints.pop("unit", None), hints.pop("time_unit", None)
        if unknown := [name for name in hints if name not in FileOptions.__annotations__]:
            raise InputError(
                f"{unknown[0]} is not an option for tags, ages or means; expected one of: "
                f"{', '.join(FishOptions.__annotations__)}."
            )
        self.records = read_records(source, **hints)
        self.kept = np.ones(len(self.records), bool)
        self._notes: list[str] = []
        self._used: set[int] = set()

    def find(self, role: str) -> int | None:
        """The position of a role's column, if there is one."""
        return self.records.find(ALIASES[role], chosen=self._chosen.get(role), keyword=role)

    def has(self, *roles: str) -> bool:
        """Whether each of the roles has a column."""
        return all(self.find(role) is not None for role in roles)

    def column(self, role: str) -> int:
        """The position of a column that must be there."""
        if (found := self.find(role)) is None:
            raise InputError(
                f"{self.records.name} has no column for {role}; its columns are {self.headers}. "
                f"Name it with {option(role)}."
            )
        self._used.add(found)
        return found

    @property
    def headers(self) -> str:
        """The columns' names, for a message."""
        return ", ".join(map(repr, self.records.names[:20]))

    def require(self, role: str, ok: np.ndarray, expected: str) -> None:
        """Name the first row in use for which `ok` is false."""
        if (bad := self.kept & ~ok).any():
            raise self.records.error(int(bad.argmax()), self.column(role), expected)

    def filled(self, role: str, values: np.ndarray) -> np.ndarray:
        """The same values, after leaving out the rows where they are blank."""
        blank = self.kept & np.isnan(values)
        self.kept &= ~blank
        name = self.records.names[self.column(role)]
        if not self.kept.any():
            raise InputError(
                f"{self.records.name} has no complete row: {name!r} is blank wherever the rest is not."
            )
        if blank.any():
            rows = ", ".join(map(str, self.records.rows[blank][:8])) + ", ..." * int(blank.sum() > 8)
            text = f"Left out {blank.sum()} of {blank.size} rows, where {name!r} is blank: {rows}."
            self._notes.append(Caution(text, "skipped_rows"))
        return values

    def numbers(self, role: str) -> np.ndarray:
        """A column of numbers that is needed."""
        return self.filled(role, self.records.numbers(self.column(role)))

    def dates(self, *roles: str) -> list[np.ndarray]:
        """Columns of decimal years that are needed, all with one order of day and month."""
        return list(map(self.filled, roles, self.records.dates(*map(self.column, roles))))

    def dates_if_complete(self, role: str) -> np.ndarray | None:
        """The dates of the rows in use, if each has one. They are not worth losing a row for."""
        if not self.has(role):
            return None
        times = self.records.dates(self.column(role))[0][self.kept]
        if (blank := self.records.rows[self.kept][np.isnan(times)]).size:
            self._notes.append(
                f"No dates were used, since {blank.size} are blank, the first in row {blank[0]}."
            )
        return None if blank.size else times

    def lengths(self, *roles: str) -> tuple[list[np.ndarray], str | None]:
        """Columns of lengths above 0 (a "gain" may have either sign) in one unit, and that unit."""
        units = [self.records.unit(self.column(role)) for role in roles]
        unit = next((unit for unit in units if unit), None)
        if self._unit is not None and unit not in (None, checks.choice("unit", self._unit, UNITS)):
            raise InputError(
                f"unit is {self._unit!r}, but {self.records.name} says {unit!r}. Leave the option out."
            )
        columns = []
        for role, own in zip(roles, units, strict=True):
            values = self.numbers(role)
            self.require(role, (values > 0) | (role == "gain"), "a length above 0")
            columns.append(values * (UNITS[own] / UNITS[unit]) if own and unit else values)
        return columns, unit or self._unit

    def years(self, role: str, longest: float) -> np.ndarray:
        """A column of spans of time, in years. Without a stated unit, none may exceed `longest`."""
        values, name = self.numbers(role), self.records.names[self.column(role)]
        said = set(words.tokens(self.records.heading(self.column(role))))
        unit = next((unit for unit, spellings in _TIME_UNITS.items() if said & set(spellings.split())), None)
        if self._time_unit is not None:
            unit = checks.choice("time_unit", self._time_unit, YEARS)
        if unit is None:
            expected = (
                f"at most {longest:g} years. If these are not years, give {option('time_unit', 'days')}"
            )
            self.require(role, values <= longest, expected)
            self._notes.append(f"{name!r} was taken to be in years; {option('time_unit')} says otherwise.")
        elif unit != "years":
            self._notes.append(f"{name!r} was turned from {unit} into years, so K is per year.")
        return values * YEARS[unit or "years"]

    def texts(self, role: str) -> np.ndarray | None:
        """The names in the rows in use, with "" for a missing one; None without the column."""
        if not self.has(role):
            return None
        texts = self.records.texts(self.column(role))[self.kept]
        return np.array(["" if words.fold(text) in words.MISSING else text for text in texts])

    def account(self) -> list[str]:
        """What was assumed or left out, once the columns that were not needed have been looked at too."""
        self.records.check_pooling(self._used)
        return [*self.records.notes, *self._notes]
