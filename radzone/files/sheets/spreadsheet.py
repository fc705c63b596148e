"""The cells of a CSV file or an Excel workbook, however it was saved."""

import csv
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from radzone.files.text import read_bytes, read_text
from radzone_geometry.errors import InputError

MOST_BYTES = 50_000_000
MOST_ROWS = 200_000
MOST_COLUMNS = 200
_MOST_UNPACKED_BYTES = 500_000_000
_HEADER_SEARCH = 50  # rows that are not blank
# In a file of one column nothing shows the separator, and a comma there is a decimal one. So it comes last.
_SEPARATORS = ("\t", ";", "|", ",")
_ZIP_MARK, _OLD_EXCEL_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# Text is stripped, and a blank cell is "". Only a workbook has cells that are numbers.
Cell = str | float
# A row's number as a spreadsheet shows it, and its cells.
Row = tuple[int, list[Cell]]
# How many of a row's cells are headers that the caller knows.
CountHeaders = Callable[[Sequence[Cell]], int]


@dataclass(frozen=True)
class Sheet:
    """A header and the rows below it, blank ones left out. A workbook has no `separator`."""

    header: Row
    rows: list[Row]
    separator: str = ""


def column_letters(column: int) -> str:
    """A column's name in a spreadsheet, counting from 0.

    >>> column_letters(2), column_letters(27)
    ('C', 'AB')
    """
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def read_sheet(
    path: Path, count_headers: CountHeaders, *, name: str | None = None, encoding: str | None = None
) -> Sheet | None:
    """The table under the row with most known headers, if any. `name` picks one sheet of a workbook."""
    if path.is_file():
        content = read_bytes(path, MOST_BYTES)
        if content.startswith(_ZIP_MARK):
            return _read_workbook(content, count_headers, name)
        if content.startswith(_OLD_EXCEL_MARK):
            raise InputError("is an old or a password-protected workbook; save it as plain .xlsx, or as CSV")
    if name is not None:
        raise InputError(f"is not a workbook, so it has no sheet {name!r}")
    return _read_csv(read_text(path, MOST_BYTES, encoding), count_headers)


def _read_csv(text: str, count_headers: CountHeaders) -> Sheet | None:
    def headers_found(separator: str) -> tuple[int, int]:
        try:
            top = list(islice(_csv_rows(text, separator, strict=False), _HEADER_SEARCH))
        except InputError:
            return 0, 0
        return max(((count_headers(cells), len(cells)) for _, cells in top), default=(0, 0))

    separator = max(_SEPARATORS, key=headers_found)
    return _find_table(_limited(_csv_rows(text, separator, strict=True)), count_headers, separator)


def _csv_rows(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    # Strictness is what finds an open quote, which would otherwise swallow the rows below it.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if any(stripped := [cell.strip() for cell in cells]):
                yield number, list(stripped)
    except csv.Error as error:
        raise InputError(
            f'a quotation mark is unmatched or misplaced ({error}); inside quotes, write one as ""',
            f"row {number + 1}",
        ) from None


def _read_workbook(content: bytes, count_headers: CountHeaders, name: str | None) -> Sheet | None:
    sheets = _workbook_rows(content, name)
    tables = {title: table for title, rows in sheets.items() if (table := _find_table(rows, count_headers))}
    if len(tables) > 1:
        raise InputError(
            f"the sheets {', '.join(map(repr, tables))} all hold layouts; choose one with --sheet NAME"
        )
    return next(iter(tables.values()), None)


def _workbook_rows(content: bytes, name: str | None) -> dict[str, list[Row]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise InputError(
                    f"unpacks to more than {_MOST_UNPACKED_BYTES / 1e6:g} MB, which is the limit"
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and other parts that hold no values
            typed, calculated = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)
                for values in (False, True)
            )
            titles = [sheet.title for sheet in typed.worksheets if name or sheet.sheet_state == "visible"]
            if name is not None and name not in titles:
                raise InputError(f"has no sheet {name!r}; its sheets are {', '.join(map(repr, titles))}")
            return {
                title: _limited(_worksheet_rows(typed[title], calculated[title]))
                for title in ([name] if name else titles)
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a broken file
        raise InputError(f"cannot be read as an .xlsx workbook ({error}); save it as .xlsx or CSV") from error


def _worksheet_rows(typed: Any, calculated: Any) -> Iterator[Row]:
    """A formula that was never calculated has no value. It is given as typed, not as a blank."""
    for sheet in (typed, calculated):
        sheet.reset_dimensions()  # some programs record a wrong size
    for number, rows in enumerate(zip(typed.iter_rows(), calculated.iter_rows(), strict=True), 1):
        cells = [
            _cell(entry if result.value is None and result.data_type == "n" else result)
            for entry, result in zip(*rows, strict=True)
        ]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield number, cells


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Shown as 35 %, a cell holds 0.35, which a header in per cent must not divide again.
        return f"{100 * value:.15g}%" if cell.number_format.endswith("0%") else value
    return "" if value is None else str(value).strip()


def _limited(rows: Iterable[Row]) -> list[Row]:
    kept = list(islice(rows, MOST_ROWS + 1))
    if len(kept) > MOST_ROWS:
        raise InputError(f"has more than {MOST_ROWS:,} rows, which is the limit; split it, or use [sweep]")
    for number, cells in kept:
        if any(cell != "" for cell in cells[MOST_COLUMNS:]):
            raise InputError(f"has more than {MOST_COLUMNS} columns, which is the limit", f"row {number}")
        del cells[MOST_COLUMNS:]
    return kept


def _find_table(rows: list[Row], count_headers: CountHeaders, separator: str = "") -> Sheet | None:
    # Of two rows with as many known headers, the narrower one is a title or a note.
    scores = [(count_headers(cells), sum(cell != "" for cell in cells)) for _, cells in rows[:_HEADER_SEARCH]]
    best = max(scores, default=(0, 0))
    if best[0] == 0:
        return None
    place = scores.index(best)
    return Sheet(rows[place], rows[place + 1 :], separator)
