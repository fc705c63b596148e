"""The cells of a CSV file or an Excel workbook, however it was saved."""

import csv
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from radzone.files.sheets.grid import HEADER_SEARCH, Cell, Grid, Row, within_limits
from radzone.files.sheets.workbook import read_workbook
from radzone.files.text import read_bytes, read_text
from radzone_geometry.errors import InputError

MOST_BYTES = 50_000_000
# In a file of one column nothing shows the separator, and a comma there is a decimal one. So it comes last.
_SEPARATORS = ("\t", ";", "|", ",")
_ZIP_MARK, _OLD_EXCEL_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# How many of a row's cells are headers that the caller knows.
CountHeaders = Callable[[Sequence[Cell]], int]
Found = TypeVar("Found")


class Sheet(NamedTuple):
    """A header and the rows below it, blank ones left out."""

    header: Row
    rows: list[Row]


def read_sheet(path: Path, count_headers: CountHeaders) -> Sheet | None:
    """The table under the row with most known headers, if any."""
    grids = read_grids(path, count_headers)
    return only_one({title: plain_table(grid.rows, count_headers) for title, grid in grids.items()})


def read_grids(
    path: Path,
    count_headers: CountHeaders,
    *,
    name: str | None = None,
    encoding: str | None = None,
    as_first_release: bool = False,
) -> dict[str, Grid]:
    """A file's sheets by title. `name` picks one sheet of a workbook."""
    if path.is_file():
        content = read_bytes(path, MOST_BYTES)
        if content.startswith(_ZIP_MARK):
            return read_workbook(content, name, as_first_release=as_first_release)
        if content.startswith(_OLD_EXCEL_MARK):
            raise InputError("is an old or a password-protected workbook; save it as plain .xlsx, or as CSV")
    if name is not None:
        raise InputError(f"is not a workbook, so it has no sheet {name!r}")
    return {"": _read_csv(read_text(path, MOST_BYTES, encoding), count_headers)}


def only_one(tables: Mapping[str, Found | None]) -> Found | None:
    """The table of the one sheet that has any."""
    titles = [title for title, table in tables.items() if table is not None]
    if len(titles) > 1:
        raise InputError(
            f"the sheets {', '.join(map(repr, titles))} all hold layouts; choose one with --sheet NAME"
        )
    return tables[titles[0]] if titles else None


def plain_table(rows: list[Row], count_headers: CountHeaders) -> Sheet | None:
    # Of two rows with as many known headers, the narrower one is a title or a note.
    scores = [(count_headers(cells), sum(cell != "" for cell in cells)) for _, cells in rows[:HEADER_SEARCH]]
    best = max(scores, default=(0, 0))
    if best[0] == 0:
        return None
    place = scores.index(best)
    return Sheet(rows[place], rows[place + 1 :])


def _read_csv(text: str, count_headers: CountHeaders) -> Grid:
    def headers_found(separator: str) -> tuple[int, int, int]:
        try:
            top = list(islice(_csv_rows(text, separator, strict=False), HEADER_SEARCH))
        except InputError:
            return 0, 0, 0
        found = [(count_headers(cells), len(cells)) for _, cells in top]
        most, width = max(found, default=(0, 0))
        return most, sum(count for count, _ in found), width  # a data sheet has a header in each row

    separator = max(_SEPARATORS, key=headers_found)
    return Grid(within_limits(_csv_rows(text, separator, strict=True)), separator)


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
