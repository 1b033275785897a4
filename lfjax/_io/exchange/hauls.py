"""What a DATRAS haul's DataType says of its numbers at length.

R, S and P give the fish measured, which SubFactor raises to the catch. C gives the catch per hour of
towing, so the catch is HLNoAtLngt HaulDur / 60, and only NoMeas says how many were measured.
"""

from collections.abc import Mapping

import numpy as np

from lfjax._io.assembly.account import Log
from lfjax._io.layouts.block import Block
from lfjax._io.values import numbers, words

# Each field by its older and newer headers.
FIELDS = {
    "length": ("lngtclass", "lngtclas", "lengthclass"),
    "count": ("hlnoatlngt", "numberatlength", "cpuenumberperhour"),
    "code": ("lngtcode", "lengthcode"),
    "factor": ("subfactor", "subsamplingfactor"),
    "type": ("recordtype", "recordheader"),
    "survey": ("survey",),
    "year": ("year",),
    "quarter": ("quarter",),
    "country": ("country",),
    "ship": ("ship", "platform"),
    "gear": ("gear",),
    "station": ("stno", "stationname"),
    "haul": ("haulno", "haulnumber"),
    "data_type": ("datatype",),
    "duration": ("hauldur", "haulduration"),
    "haul_validity": ("haulval", "haulvalidity"),
    "species": ("speccode", "speciescode"),
    "aphia": ("validaphiaid", "validaphia"),
    "species_validity": ("specval", "speciesvalidity"),
    "sex": ("sex", "speciessex"),
    "category": ("catidentifier", "speciescategory"),
    "total": ("totalno", "totalnumber"),
    "measured": ("nomeas", "subsamplednumber"),
}
_HAUL = ("survey", "year", "quarter", "country", "ship", "gear", "station", "haul")
_CATCH = (*_HAUL, "species", "aphia", "sex", "category", "measured")
_SLACK = 0.02  # numbers per hour are rounded


def columns_of(names: list[str]) -> dict[str, int]:
    """The column of each field that a header has."""
    keys = [words.key(name) for name in names]
    return {field: keys.index(key) for field, known in FIELDS.items() for key in known if key in keys}


class Hauls:
    """The type, duration and validity of each HL row's haul: from HH records, or from its own columns."""

    def __init__(self, block: Block, fields: Mapping[str, int]) -> None:
        self.block, self.fields = block, fields
        records = _haul_records(block) if "type" in fields and "data_type" not in fields else []
        shared = [field for field in _HAUL if field in fields and all(field in each for each in records[:1])]
        own = [field for field in ("data_type", "duration", "haul_validity") if field in fields]
        self.haul, first = self._numbered([*shared, *own])
        by_key = {tuple(_same(each.get(field, "")) for field in shared): each for each in records}
        found = []
        for row in first:
            cells = {field: block.cell(row, fields[field]) for field in (*shared, *own)}
            found.append(cells | by_key.get(tuple(_same(cells[field]) for field in shared), {}))
        self.types = np.array([each.get("data_type", "").upper()[:2] for each in found])
        self.hours = np.array([numbers.parse(each.get("duration", ""))[0] for each in found]) / 60
        self.invalid = np.array([each.get("haul_validity", "").upper() == "I" for each in found])
        self.catch = self._numbered([field for field in _CATCH if field in fields])[0]
        counts = np.maximum(block.values([fields["count"]])[:, 0], 0)
        self.sums = np.bincount(self.catch[block.rows], counts)

    def measured(self, rows: np.ndarray, counts: np.ndarray, log: Log) -> tuple[np.ndarray, np.ndarray, bool]:
        """The fish measured, the factors that bring them back to the catch, and whether any were scaled."""
        haul = self.haul[rows]
        types, hours = self.types[haul], self.hours[haul]
        timed = (types == "C") & (hours > 0)
        scale = np.where(timed, hours, 1.0)
        sums, stated = self.sums[self.catch[rows]] * scale, self._values("measured", rows)
        over = (stated > 0) & (sums > stated * (1 + _SLACK) + 0.5)
        total = self._values("total", rows)
        summed = (np.isclose(total, sums, rtol=_SLACK) | (total <= 0)) & (self._values("factor", rows) <= 1)
        unknown = ~np.isin(types, ["C", "R", "S", "P"])
        cut = over & ((types == "C") | (unknown & summed))
        share = np.where(cut, stated / np.where(cut, sums, 1), 1.0)
        self._report(haul, timed, cut, unknown, log)
        found = counts * scale * share
        near = (timed | cut) & (np.abs(found - np.round(found)) <= 2.5 * _SLACK) & (found > 0.5)
        return np.where(near, np.round(found), found), 1 / share, bool(cut.any())

    def _report(
        self, haul: np.ndarray, timed: np.ndarray, cut: np.ndarray, unknown: np.ndarray, log: Log
    ) -> None:
        def among(chosen: np.ndarray) -> str:
            return f"{np.unique(haul[chosen]).size:,} of {np.unique(haul).size:,} hauls"

        if timed.any():
            log.notes.append(
                f"{among(timed)} have DataType C: numbers per hour were multiplied by the hours towed."
            )
        if (lacking := (self.types[haul] == "C") & ~timed).any():
            text = f"{among(lacking)} have DataType C but no HaulDur, so their catch is known only per hour."
            log.warn("numbers_per_hour", text)
        if (cut & ~unknown).any():
            text = (
                f"{among(cut & ~unknown)} have DataType C and were subsampled, so the fish measured at each"
            )
            log.warn(
                "numbers_per_hour",
                f"{text} length are unknown. Counts were scaled to add up to NoMeas.",
                "minor",
            )
        if (cut & unknown).any():
            log.warn(
                "numbers_per_hour",
                f"In {among(cut & unknown)} the counts add up to more than NoMeas, as numbers per hour "
                "(DataType C) do. They were scaled to NoMeas. Download the HH records too, which give "
                "DataType and HaulDur.",
            )
        elif unknown.any():
            text = f"No HH record gives the DataType of {among(unknown)}; counts were used as they are."
            if (self.types == "C").any():
                log.warn("numbers_per_hour", f"{text} Other hauls give numbers per hour, so these may too.")
            else:
                log.notes.append(text)
        if (invalid := self.invalid[haul]).any():
            log.notes.append(f"{among(invalid)} are marked invalid (HaulVal I); their fish were kept.")

    def _values(self, field: str, rows: np.ndarray) -> np.ndarray:
        return (
            self.block.values([self.fields[field]], rows)[:, 0]
            if field in self.fields
            else np.zeros(rows.size)
        )

    def _numbered(self, fields: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """For each row of the grid, a number for its combination of these fields; and a row for each."""
        block = self.block
        joint, first = np.zeros(block.rows.size, np.int64), np.zeros(1, np.intp)
        for field in fields:
            texts, codes = block.grid.column(self.fields[field])
            _, first, joint = np.unique(joint * len(texts) + codes[block.rows], True, True)
        found = np.zeros(block.grid.height, np.intp)
        found[block.rows] = joint
        return found, block.rows[first]


def _haul_records(block: Block) -> list[dict[str, str]]:
    """The HH records of an exchange file, each under the last header before it."""
    texts, codes = block.grid.column(0)
    wanted = [k for k, text in enumerate(texts) if text.upper() == "HH" or words.key(text) in FIELDS["type"]]
    records, fields = [], {}
    for row in map(block.grid.row, np.flatnonzero(np.isin(codes, wanted)).tolist()):
        if row[0].upper() != "HH":
            fields = columns_of(row)
        else:
            records.append({field: row[j] for field, j in fields.items() if j < len(row)})
    return records


def _same(text: str) -> str | float:
    """A key as it matches between record types, in which one number may be spelt as 01, 1 or 1.0."""
    value = numbers.parse(text)[0]
    if value == -9 or text == "NA":
        return ""
    return value if np.isfinite(value) else text.upper().lstrip("0")
