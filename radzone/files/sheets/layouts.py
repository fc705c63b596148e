"""A spreadsheet of layouts: one a row, or one a column as on a data sheet."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

from radzone.files.sheets.cells import CellReader, carried, cell_text, is_number
from radzone.files.sheets.columns import TUBE_MATERIAL, Column, doubts, read_columns, settle_units, take_units
from radzone.files.sheets.grid import Cell, Grid, Row
from radzone.files.sheets.headers import NO_UNIT, HeaderNames
from radzone.files.sheets.notes import is_remarks, unused_warnings
from radzone.files.sheets.spreadsheet import only_one, plain_table, read_grids
from radzone.files.sheets.table import Table, Title, find_table, require_no_stray_commas
from radzone.files.sheets.totals import find_totals, last_total
from radzone.files.text import in_file
from radzone.files.units.symbols import with_first_calories
from radzone.model.case_keys import CASE_KEYS
from radzone.model.conditions.air import AIR_MOVERS
from radzone.model.keys import Values, all_at_once
from radzone.model.materials import COATINGS, MATERIALS, spelled
from radzone.model.sweep import Axis
from radzone.model.varying import AIR_H, COATING, EMISSIVITY, FINISH_KEYS, MATERIAL
from radzone_geometry.errors import InputError

_NO_HEADER = (
    "has no header that names a key of the case; "
    "head the columns with names such as 'rows' and 'transverse_pitch [mm]'"
)
_BLANKS = NO_UNIT[:-1]  # nothing, or a dash


def read_layouts(
    path: str | Path,
    base: Values,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    also_varied: Collection[str] = (),
    as_first_release: bool = False,
) -> tuple[Axis, list[str]]:
    """The layouts as changes to the case `base`, and warnings of all that was assumed in reading them.

    `as_first_release` reads as radzone 1.0 did: the stored cells under one row of headers, with later keys
    unknown, and names of a finish as notes.
    """
    names = HeaderNames({key.partition(".")[0] for key in base}, 1 if as_first_release else math.inf)

    def count_headers(cells: Sequence[Cell]) -> int:
        return sum(names.knows(cell) for cell in cells if isinstance(cell, str))

    def as_stored(grid: Grid) -> Table | None:
        found = plain_table(grid.rows, count_headers)
        return found and Table(
            grid, [found.header], [Title(cell_text(x)) for x in found.header[1]], found.rows
        )

    with in_file(path):
        grids = read_grids(
            Path(path), count_headers, name=sheet, encoding=encoding, as_first_release=as_first_release
        )
        find = as_stored if as_first_release else partial(find_table, names=names)
        if (table := only_one({title: find(grid) for title, grid in grids.items()})) is None:
            raise InputError(_NO_HEADER)
        reading = _Reading(table, names, base, as_first_release, list(table.warnings))
        axis = reading.axis(also_varied)
    return axis, [f"{path}: {warning}" for warning in reading.warnings]


@dataclass
class _Reading:
    table: Table
    names: HeaderNames
    base: Values
    as_first_release: bool
    warnings: list[str]
    faults: dict[int, list[InputError]] = field(default_factory=dict)  # by the layout's place

    def axis(self, also_varied: Collection[str]) -> Axis:
        require_no_stray_commas(self.table)
        columns = read_columns(self.table, self.names, as_first_release=self.as_first_release)
        for column in columns:
            if column.key == COATING and (
                self.as_first_release or not _names(column, self.table.rows, COATINGS)
            ):
                column.make_note()
        rows = take_units(self._keyed(columns), self.table, anywhere=not self.as_first_release)
        rows = self._layout_rows(rows, columns)
        settle_units(self._keyed(columns), self.table, rows)
        for column in columns:
            if column.key == MATERIAL and self._is_note(column, columns, rows):
                column.make_note()
            elif column.key and column.is_later and (reason := self._gives_way(column, columns, rows)):
                column.make_note(reason)
        keyed = self._keyed(columns)
        self.warnings += [f"{self._named(str(each.title))} {each.note}" for each in columns if each.note]
        for column in () if self.as_first_release else keyed:
            self.warnings += doubts(column, keyed, self.table, rows, self.base)
        values = self._values(keyed, rows)
        for column in keyed:
            if _related(column.key).isdisjoint(also_varied):
                self._fill_blanks(column, rows, values)
        return Axis(
            values,
            self._labels([column for column in columns if not column.key], rows, values),
            {place: "; ".join(map(str, faults)) for place, faults in sorted(self.faults.items())},
            {column.key: str(column.title) for column in keyed},
        )

    def _keyed(self, columns: list[Column]) -> list[Column]:
        if keyed := [column for column in columns if column.key]:
            return keyed
        notes = (f"; {self._named(str(each.title))} {each.note}" for each in columns if each.note)
        raise InputError(_NO_HEADER + "".join(notes))

    def _named(self, title: str) -> str:
        return f"the {self.table.grid.column_word} {title!r}"

    def _layout_rows(self, rows: list[Row], columns: list[Column]) -> list[Row]:
        table, grid, keyed = self.table, self.table.grid, self._keyed(columns)
        headers = [cells for _, cells in table.headers]
        inputs = [column for column in columns if column.key or column.name == TUBE_MATERIAL]
        kept = [row for row in rows if row[1] not in headers and any(each.cell(row) != "" for each in inputs)]
        kept = [row for row in kept if not (grid.is_transposed and is_remarks(row[1]))]
        totals = last_total(rows)
        if kept and not self.as_first_release:
            numeric = [column.place for column in keyed if CASE_KEYS[column.key].is_numeric]
            self._require_one_header(kept, keyed)
            totals, doubtful = find_totals(
                kept, table, numeric, [each.place for each in columns if not each.key]
            )
            if doubtful:
                self.warnings.append(
                    f"these {grid.row_word}s hold the sums of others, and are run as layouts; "
                    f"label them 'Total' if they are not: {grid.list_rows(doubtful)}"
                )
        kept = [row for row in kept if row[0] not in totals]
        if not kept:
            where = f"{grid.row_word} {grid.list_rows([table.headers[-1][0]])}"
            reason = f"has no layouts after its header in {where}; add one a {grid.row_word}"
            raise InputError("; ".join([reason, *self.warnings]))
        if skipped := sorted({row[0] for row in rows} - {row[0] for row in kept}):
            what = "totals or no layout" if totals else "no layout"
            self.warnings.append(
                f"these {grid.row_word}s hold {what}, and are left out: {grid.list_rows(skipped)}"
            )
        return kept

    def _require_one_header(self, rows: list[Row], keyed: list[Column]) -> None:
        """The rows under another header would be read by the first one's keys and units."""
        for column in (each for each in keyed if CASE_KEYS[each.key].is_numeric):
            for row in rows:
                if not is_number(cell := column.cell(row)) and cell and self.names.knows(str(cell)):
                    raise InputError(
                        f"{cell!r} heads a second table; keep one table in a sheet",
                        self.table.grid.cell_name(row[0], column.place),
                    )

    def _is_note(self, material: Column, columns: list[Column], rows: list[Row]) -> bool:
        """Beside emissivities, a column of materials may have unknown names."""
        is_full = any(
            each.key == EMISSIVITY and all(each.cell(row) != "" for row in rows) for each in columns
        )
        return is_full and (self.as_first_release or not _names(material, rows, MATERIALS))

    def _gives_way(self, later: Column, columns: list[Column], rows: list[Row]) -> str:
        """A column that radzone 1.0 carried as a note must not stop a sheet that ran then."""
        filled = [row for row in rows if later.cell(row) not in _BLANKS]
        for other in columns:
            is_rival = other.key in CASE_KEYS.rivals[later.key] and not other.is_later
            if is_rival and any(other.cell(row) not in _BLANKS for row in filled):
                return f", which cannot be given with {str(other.title)!r}"
        reader, reason = CellReader(map(later.cell, filled), self.table.grid.separator), ""
        for row in filled:
            try:
                CASE_KEYS[later.key].check("", reader.read(later.key, later.unit, later.cell(row)))
            except InputError as error:
                reason = reason or f": {error.reason}"
            else:
                return ""
        return reason

    def _values(self, keyed: list[Column], rows: list[Row]) -> dict[str, list[Any]]:
        """A cell that cannot be read fails its own layout. If that leaves none, the sheet is refused."""
        numbers = (column.cell(row) for column in keyed if CASE_KEYS[column.key].is_numeric for row in rows)
        reader = CellReader(numbers, self.table.grid.separator)
        values = {column.key: self._read_column(column, rows, reader) for column in keyed}
        if len(self.faults) == len(rows):
            first_of_keys = {fault.key: fault for faults in [*self.faults.values()][::-1] for fault in faults}
            raise all_at_once([_as_refusal(first_of_keys[key]) for key in values if key in first_of_keys])
        self.warnings += reader.assumptions.values()
        return values

    def _read_column(self, column: Column, rows: list[Row], reader: CellReader) -> list[Any]:
        unit = with_first_calories(column.unit) if self.as_first_release else column.unit
        read = partial(reader.read, column.key, unit)
        read_once = cache(read)  # not for a formatted number, which equals the plain one
        values: list[Any] = []
        for place, row in enumerate(rows):
            cell = column.cell(row)
            if self.as_first_release and isinstance(cell, str):
                cell = with_first_calories(cell)
            try:
                is_blank = cell == "" or (cell in _BLANKS and not self.as_first_release)
                values.append(
                    None if is_blank else (read_once if type(cell) in (str, int, float) else read)(cell)
                )
            except InputError as error:
                reason = f"{self.table.grid.cell_name(row[0], column.place)}: {error.reason}"
                self.faults.setdefault(place, []).append(InputError(reason, column.key))
                values.append(None)
        return values

    def _fill_blanks(self, column: Column, rows: list[Row], values: dict[str, list[Any]]) -> None:
        """A blank cell keeps the case's value, unless another column says the same thing in another way."""
        own = values[column.key]
        rivals = [values[key] for key in _related(column.key) if key in values]
        blanks = [
            place
            for place, value in enumerate(own)
            if value is None and place not in self.faults and all(other[place] is None for other in rivals)
        ]
        for place in blanks:
            own[place] = self.base.get(column.key)
        if blanks:
            first = self.table.grid.cell_name(rows[blanks[0]][0], column.place)
            others = f" and {len(blanks) - 1:,} more" if len(blanks) > 1 else ""
            self.warnings.append(f"{column.key} is taken from the case where it is blank: {first}{others}")

    def _labels(self, columns: list[Column], rows: list[Row], keys: Collection[str]) -> dict[str, list[Any]]:
        labels: dict[str, list[Any]] = {}
        for column in columns:
            cells, title = [column.cell(row) for row in rows], column.title.own
            if sum(other.title.own == title for other in columns) > 1:
                title = str(column.title)
            if title or any(cell != "" for cell in cells):
                place = self.table.grid.column_name(column.place)
                name = f"{title} ({place})" if title in labels or title in keys else title or place
                labels[name] = carried(cells)
                self.warnings += (
                    [] if column.note else unused_warnings(column.title.own, self._named(name), cells)
                )
        return labels


def _as_refusal(fault: InputError) -> InputError:
    cell, _, reason = fault.reason.partition(": ")
    remedy = "" if ";" in reason else "; correct it, or change its header if it is only a note"
    return InputError(reason + remedy, f"{cell} ({fault.key})")


def _names(column: Column, rows: list[Row], known: Collection[str]) -> bool:
    return all(spelled(cell) in known for row in rows if (cell := column.cell(row)) not in _BLANKS)


def _related(key: str) -> set[str]:
    """The keys that can take the place of one."""
    others = FINISH_KEYS if key in FINISH_KEYS else AIR_MOVERS if key == AIR_H else ()
    return CASE_KEYS.rivals[key] | set(others) - {key}
