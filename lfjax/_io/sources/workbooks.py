"""Sheets of xlsx, xls and ods workbooks, by python-calamine."""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from lfjax._core.errors import InputError, import_extra
from lfjax._io.assembly.account import quoted, some
from lfjax._io.assembly.hints import Name, option
from lfjax._io.sources import limits
from lfjax._io.sources.grid import Grid, cell_text

_CELL = rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Za-z]+)(\d+)["']"""
_FILLED = re.compile(_CELL + rb"[^<>]*(?<!/)>")
_ERROR = re.compile(_CELL + rb'[^<>]*\st="e"[^<>]*>(?:<f[^<>]*>(?:[^<]*</f>)?)?<v>([^<]*)')
_UNCOMPUTED = re.compile(_CELL + rb'(?![^<>]*t="str")[^<>]*><f[^<>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')


def sheets(data: bytes, name: str, sheet: Name | None) -> Iterator[Grid]:
    """The chosen sheet, or else every visible one."""
    calamine = import_extra("python_calamine", "excel", "Reading a workbook")
    with damage_reported(name):
        faults = _inspect(data, name) if data.startswith(b"PK") else {}
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        found = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
    titles = [each.name for each in found]
    visible = [each.name for each in found if each.visible == calamine.SheetVisibleEnum.Visible]
    for title in (visible or titles) if sheet is None else [_chosen(titles, sheet, name)]:
        with damage_reported(name):
            rows = _rows(book.get_sheet_by_name(title), name, faults.get(title, {}))
        yield Grid.of(f"{name}, sheet {quoted(title)}", rows)


@contextmanager
def damage_reported(name: str) -> Iterator[None]:
    """Turn any failure of an unpacking library into one message. Some are Rust panics."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        raise InputError(
            f"{name} is damaged, has a password, or is not a workbook ({quoted(str(error))}). "
            "Open it in a spreadsheet program and save it again, as xlsx or CSV."
        ) from None


def _chosen(titles: list[str], sheet: Name, name: str) -> str:
    wanted = str(sheet).strip().casefold()
    for title in titles:
        if title.strip().casefold() == wanted:
            return title
    if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
        return titles[int(wanted) - 1]
    raise InputError(
        f"{name} has no sheet {sheet!r}. Give {option('sheet')} a number from 1, or one of: "
        f"{some(map(quoted, titles), 20)}."
    )


def _rows(sheet: Any, name: str, faults: dict[tuple[int, int], str]) -> list[list[str]]:
    last_row, last_column = sheet.end or (0, 0)
    limits.check_area(name, last_row + 1, last_column + 1)
    rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (i, j), text in faults.items():
        rows.extend([] for _ in range(i + 1 - len(rows)))
        rows[i].extend([""] * (j + 1 - len(rows[i])))
        rows[i][j] = text
    # A cell merged down a column, such as the date of a block of fish, holds for each of its rows.
    for (top, left), (bottom, right) in getattr(sheet, "merged_cell_ranges", None) or ():
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = [rows[top][left]]
    return rows


def _inspect(data: bytes, name: str) -> dict[str, dict[tuple[int, int], str]]:
    """Check a zipped workbook's size, since calamine allocates a whole sheet at once.

    Returns, for each sheet, the errors and uncomputed formulas that calamine would give as blanks.
    """
    faults = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise InputError(f"{name} is a binary (xlsb) workbook. Save it as xlsx or CSV.")
        titles = _sheet_titles(archive)
        for member in archive.infolist():
            with archive.open(member) as file:
                xml = file.read(member.file_size + 1)  # fails if the stated size is false
            if member.filename == "content.xml":
                _check_ods(xml, name)
            elif b"sheetData" in xml:
                _check_xlsx(xml, name)
                faults[titles.get(member.filename.rpartition("/")[2], "")] = _faults(xml)
    return faults


def _sheet_titles(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's title, by the name of its part."""
    parts = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    if not set(parts) <= set(archive.namelist()):
        return {}
    book, links = (ElementTree.parse(archive.open(part)).getroot() for part in parts)
    targets = {link.get("Id"): link.get("Target", "").rpartition("/")[2] for link in links}
    return {
        targets.get(value, ""): sheet.get("name", "")
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[:-9:-1]))


def _check_xlsx(xml: bytes, name: str) -> None:
    columns, last_row = set(), 0
    for cell in _FILLED.finditer(xml):
        columns.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    limits.check_area(name, last_row, max(map(_column_number, columns), default=0))


def _faults(xml: bytes) -> dict[tuple[int, int], str]:
    searches = ((b't="e"', _ERROR, ""), (b"</f>", _UNCOMPUTED, "="))
    return {
        (int(row) - 1, _column_number(column) - 1): lead + html.unescape(text.decode())
        for sign, pattern, lead in searches
        if sign in xml
        for column, row, text in pattern.findall(xml)
    }


def _check_ods(xml: bytes, name: str) -> None:
    """An ods file says how often a row or cell repeats, so a small one can fill a huge sheet."""
    rows = columns = widest = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal rows, columns, widest
        if tag == "table:table":
            rows = widest = 0
        elif tag == "table:table-row":
            rows, columns = rows + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            columns += int(attributes.get("table:number-columns-repeated", 1))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                widest = max(widest, columns)
                limits.check_area(name, rows, widest)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(xml, True)
