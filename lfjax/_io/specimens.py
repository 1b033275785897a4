"""Reading single fish with their weights or their maturity."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypedDict, Unpack

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.hints import Source
from lfjax._io.fish_columns import Columns
from lfjax._io.values import words
from lfjax.life_history._fish import Specimens

_WEIGHT = "weight wt w wgt mass peso poids gewicht berat indwgt tw bw"
_MATURITY = "mature maturity mat matured stage madurez maduro maduros maturite maturidade reife tkg"
_WEIGHTS = [
    *_WEIGHT.split(),
    *(f"{kind} weight" for kind in ("total", "body", "wet", "whole", "round")),
    *(f"{word} total" for word in ("peso", "poids", "berat")),
]
_WEIGHT_UNITS = ("", "mg", "g", "gr", "gm", "grams", "kg", "lb", "lbs", "in g", "in grams", "in kg")
_ALIASES = {
    "weight": [f"{name} {unit}" for name in _WEIGHTS for unit in _WEIGHT_UNITS],
    "mature": [*_MATURITY.split(), "maturity stage", "is mature", "n mature", "number mature"],
    "examined": ["examined", "n", "total", "n total", "n examined", "number examined", "sampled", "count"],
}
_STATES = {
    **dict.fromkeys(["1", "mature", "mat", "adult", "yes", "y", "true", "maduro", "madura", "reif"], 1.0),
    **dict.fromkeys(
        ["0", "immature", "imm", "juvenile", "no", "n", "false", "inmaduro", "inmadura", "unreif"], 0.0
    ),
}


class FileOptions(TypedDict, total=False):
    """The options of `lfjax.read` that describe a file."""

    unit: str
    sheet: str | int
    encoding: str
    separator: str
    decimal: str
    header_row: int
    last_row: int
    where: Mapping[str, Any]


def read_fish(
    source: Source,
    *,
    length: str | int | None = None,
    weight: str | int | None = None,
    mature: str | int | None = None,
    examined: str | int | None = None,
    mature_stages: Sequence[str | int] | None = None,
    **options: Unpack[FileOptions],
) -> Specimens:
    """Read a row for each fish, with its length and its weight or its maturity, or both.

    Columns are found by their headers. Maturity is 0 and 1, or words such as "immature" and "mature". A file
    may instead have a row for each length class, with the numbers examined and mature.

    Args:
        source: a file, or a data frame.
        length: the column's header, or its number from 1, if it is not found.
        weight: likewise.
        mature: likewise.
        examined: likewise.
        mature_stages: for a column of stages, those that count as mature, as in `[3, 4, 5]` or `["III",
            "IV"]`.
        **options: as in `lfjax.read`. `where={"sex": "F"}` keeps the females.

    Returns:
        The fish, for `length_weight` and `maturity`. Each of those leaves out the blanks in its own column.

    Example:
        >>> fish = lfjax.life_history.read_fish({"length": [10, 20, 30, 40], "weight": [10, 82, 268, 645]})
        >>> round(lfjax.life_history.length_weight(fish).b, 2)
        3.0
    """
    columns = Columns(source, {**options, "length": length})
    records, chosen = columns.records, {"weight": weight, "mature": mature, "examined": examined}
    found = {role: records.find(_ALIASES[role], chosen[role], role) for role in chosen}
    if found["weight"] is None and found["mature"] is None:
        raise InputError(
            f"{records.name} has no column of weight or of maturity; its columns are {columns.headers}. "
            "Name one, with weight= or mature=."
        )
    (lengths,), unit = columns.lengths("length")
    values: dict[str, np.ndarray] = {}
    if (j := found["weight"]) is not None:
        values["weights"] = records.numbers(j)
        _require(columns, j, ~(values["weights"] <= 0), "a weight above 0, or a blank")
    if (j := found["examined"]) is not None:
        values["examined"] = records.numbers(j)
        _require(columns, j, values["examined"] >= 0, "the number of fish examined")
    if (j := found["mature"]) is not None:
        values["mature"] = _mature(columns, j, values.get("examined"), mature_stages)
    notes = columns.account()
    sex = records.find(["sex", "sexo", "sexe"])
    if sex is not None and len(set(records.texts(sex)[columns.kept])) > 1:
        notes.append(f"The sexes are pooled. To keep one, give where={{{records.names[sex]!r}: ...}}.")
    kept = {name: column[columns.kept] for name, column in values.items()}
    return Specimens(lengths[columns.kept], **kept, unit=unit, notes=tuple(notes))


def _mature(
    columns: Columns, j: int, examined: np.ndarray | None, stages: Iterable[Any] | None
) -> np.ndarray:
    """The number of mature fish in each row, or NaN where it is blank."""
    records = columns.records
    texts = [_spelling(text) for text in records.texts(j)]
    blank = np.array([text in words.MISSING or not text for text in texts])
    if stages is not None:
        wanted = {_spelling(stage) for stage in np.ravel(np.asarray(stages, object))}
        if not wanted & set(texts):
            seen = ", ".join(sorted(set(np.array(texts)[~blank]))[:12])
            raise InputError(f"No fish is at any of mature_stages; {records.names[j]!r} holds: {seen}.")
        states = np.array([float(text in wanted) for text in texts])
    elif examined is not None and not any(text.isalpha() for text in np.array(texts)[~blank]):
        numbers, each = records.numbers(j), words.key(records.names[j])
        _require(
            columns, j, ~((numbers < 0) | (numbers > examined)), "a number from 0 to the number examined"
        )
        if np.nanmax(numbers) <= 1 < examined.max() or "stage" in each:
            raise InputError(
                f"{records.names[j]!r} may be a share, a state or a stage; expected the number of mature "
                "fish in "
                "each row. If it is a state or a stage, say which are mature, as in mature_stages=[1]."
            )
        return numbers
    else:
        states = np.array([_STATES.get(text, np.nan) for text in texts])
        expected = (
            "0 or 1, or immature or mature. For stages, give those that are mature: mature_stages=[3, 4]"
        )
        _require(columns, j, blank | ~np.isnan(states), expected)
    return np.where(blank, np.nan, states * (1 if examined is None else examined))


def _spelling(value: Any) -> str:
    return words.fold(str(value)).removesuffix(".0")


def _require(columns: Columns, j: int, ok: np.ndarray, expected: str) -> None:
    if (bad := columns.kept & ~ok).any():
        raise columns.records.error(int(bad.argmax()), j, expected)
