"""The cells of one sheet, with what a spreadsheet knows of them besides their values."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, Self

from radzone_geometry.errors import InputError

MOST_ROWS = 200_000
MOST_COLUMNS = 200
HEADER_SEARCH = 50  # rows that are not blank

# Text is stripped, and a blank cell is "". Only a workbook has cells that are numbers.
Cell = str | float
# A row's number as a spreadsheet shows it, and its cells.
Row = tuple[int, list[Cell]]


class Merge(NamedTuple):
    """Merged cells, ends included. Rows go by their numbers, and columns count from 0."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. A workbook has no `separator`.

    `total_rows` have a formula that sums up their column, and `total_columns` one that sums up their row.
    """

    rows: list[Row]
    separator: str = ""
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    total_rows: set[int] = field(default_factory=set)
    total_columns: set[int] = field(default_factory=set)
    is_transposed: bool = False

    def transposed(self) -> Self:
        """Column A becomes row 1. Cells keep the names that the spreadsheet gives them."""
        width, height = max(len(cells) for _, cells in self.rows), self.rows[-1][0]
        columns: list[list[Cell]] = [[""] * height for _ in range(width)]
        for number, cells in self.rows:
            for place, cell in enumerate(cells):
                columns[place][number - 1] = cell
        return type(self)(
            [(number, cells) for number, cells in enumerate(columns, 1) if any(cell != "" for cell in cells)],
            self.separator,
            [Merge(left + 1, right + 1, top - 1, bottom - 1) for top, bottom, left, right in self.merges],
            hidden_rows={place + 1 for place in self.hidden_columns},
            hidden_columns={number - 1 for number in self.hidden_rows},
            total_rows={place + 1 for place in self.total_columns},
            is_transposed=True,
        )

    def cell_name(self, number: int, place: int) -> str:
        column, row = (number - 1, place + 1) if self.is_transposed else (place, number)
        return f"cell {column_letters(column)}{row}"

    def column_name(self, place: int) -> str:
        return f"row {place + 1}" if self.is_transposed else f"column {column_letters(place)}"

    def list_rows(self, numbers: list[int]) -> str:
        names = [column_letters(each - 1) if self.is_transposed else str(each) for each in numbers[:10]]
        return ", ".join(names) + (", ..." if len(numbers) > 10 else "")

    @property
    def row_word(self) -> str:
        return "column" if self.is_transposed else "row"

    @property
    def column_word(self) -> str:
        return "row" if self.is_transposed else "column"


def cell_at(row: Row, place: int) -> Cell:
    return row[1][place] if place < len(row[1]) else ""


def column_letters(column: int) -> str:
    """A column's name in a spreadsheet, counting from 0.

    >>> column_letters(2), column_letters(27)
    ('C', 'AB')
    """
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def within_limits(rows: Iterable[Row]) -> list[Row]:
    kept = list(islice(rows, MOST_ROWS + 1))
    if len(kept) > MOST_ROWS:
        raise InputError(f"has more than {MOST_ROWS:,} rows, which is the limit; split it, or use [sweep]")
    for number, cells in kept:
        if any(cell != "" for cell in cells[MOST_COLUMNS:]):
            raise InputError(f"has more than {MOST_COLUMNS} columns, which is the limit", f"row {number}")
        del cells[MOST_COLUMNS:]
    return kept
