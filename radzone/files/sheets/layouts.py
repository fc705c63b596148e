"""A spreadsheet of layouts, one a row."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from radzone.files.sheets.cells import CellReader, carried, cell_text
from radzone.files.sheets.headers import NO_UNIT, HeaderNames
from radzone.files.sheets.notes import require_no_lost_pitch, unused_warnings
from radzone.files.sheets.spreadsheet import Cell, Row, Sheet, column_letters, read_sheet
from radzone.files.text import in_file
from radzone.files.units.quantities import read_unit
from radzone.files.units.values import key_for
from radzone.model.case_keys import CASE_KEYS
from radzone.model.conditions.air import AIR_MOVERS
from radzone.model.keys import Values
from radzone.model.kinds import Kind
from radzone.model.materials import COATINGS, MATERIALS, spelled
from radzone.model.sweep import Axis
from radzone.model.varying import AIR_H, COATING, EMISSIVITY, FINISH_KEYS, MATERIAL
from radzone_geometry.errors import InputError

_NO_HEADER = (
    "has no header that names a key of the case; "
    "head the columns with names such as 'rows' and 'transverse_pitch [mm]'"
)
_TOTALS = re.compile(r"(grand |sub)?totals?:?|sum:?|average:?", re.IGNORECASE)


@dataclass
class _Column:
    place: int
    title: str
    key: str = ""
    unit: str = ""

    def cell(self, row: Row) -> Cell:
        return row[1][self.place] if self.place < len(row[1]) else ""

    def name(self, row: Row) -> str:
        return f"cell {column_letters(self.place)}{row[0]}"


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

    `as_first_release` reads as radzone 1.0 did: later keys are unknown, and names of a finish may be notes.
    """
    names = HeaderNames({key.partition(".")[0] for key in base}, 1 if as_first_release else math.inf)

    def count_headers(cells: Sequence[Cell]) -> int:
        return sum(names.knows(cell) for cell in cells if isinstance(cell, str))

    with in_file(path):
        table = read_sheet(Path(path), count_headers, name=sheet, encoding=encoding)
        if table is None:
            raise InputError(_NO_HEADER)
        warnings: list[str] = []
        axis = _read_table(table, _read_columns(table, names), base, warnings, also_varied, as_first_release)
    return axis, [f"{path}: {warning}" for warning in warnings]


def _read_table(
    table: Sheet,
    columns: list[_Column],
    base: Values,
    warnings: list[str],
    also_varied: Collection[str],
    notes: bool,
) -> Axis:
    keyed = [
        each
        for each in columns
        if each.key and not (each.key == COATING and (notes or not _names(each, table.rows, COATINGS)))
    ]
    if not keyed:
        raise InputError(_NO_HEADER)
    rows = table.rows[1:] if table.rows and _take_units(keyed, table.rows[0]) else table.rows
    rows = _layout_rows(rows, table.header, keyed, warnings)
    for column in keyed:
        column.key = key_for(CASE_KEYS, column.key, column.unit or column.cell(rows[0]))
    _check_units(keyed, table.header)
    keyed = [each for each in keyed if not (each.key == MATERIAL and _is_note(each, keyed, rows, notes))]
    warnings += [
        f"the column {each.title!r} is only a note, so it does not set {each.key}"
        for each in columns
        if each.key and each not in keyed
    ]
    numbers = (column.cell(row) for column in keyed if CASE_KEYS[column.key].is_numeric for row in rows)
    reader = CellReader(numbers, table.separator)
    values = {column.key: _read_values(column, rows, reader) for column in keyed}
    warnings += reader.assumptions.values()
    for column in keyed:
        if _related(column.key).isdisjoint(also_varied):
            warnings += _fill_blanks(column, rows, values, base)
    labels: dict[str, list[Any]] = {}
    for column in columns:
        cells = [column.cell(row) for row in rows]
        if column not in keyed and (column.title or any(cell != "" for cell in cells)):
            name = _label(column, [*labels, *values])
            labels[name] = carried(cells)
            warnings += [] if column.key else unused_warnings(column.title, name, cells)
    return Axis(values, labels)


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.reason, place) from None


def _read_columns(table: Sheet, names: HeaderNames) -> list[_Column]:
    titles = [cell_text(cell) for cell in table.header[1]]
    for number, cells in table.rows if table.separator == "," else []:
        if any(cells[len(titles) :]):
            raise InputError(
                f"has more cells than the header's {len(titles)}; write decimals with a point, "
                "and put text that holds a comma in quotes",
                f"row {number}",
            )
    width = max((len(cells) for _, cells in table.rows), default=0)
    columns: list[_Column] = []
    for place, title in enumerate(titles + [""] * (width - len(titles))):
        column = _Column(place, title)
        with _at(column.name(table.header)):
            column.key, column.unit = names.read(title) or ("", "")
            if twin := next((other for other in columns if column.key and other.key == column.key), None):
                raise InputError(f"{title!r} and {twin.title!r} both name {column.key}; rename one of them")
        columns.append(column)
    for column in columns:
        with _at(column.name(table.header)):
            require_no_lost_pitch(column.title, [other.key for other in columns])
    return columns


def _take_units(keyed: list[_Column], row: Row) -> bool:
    """Take the units from the row under the header, if that is what it holds."""
    units = [(column, cell_text(column.cell(row)).strip("[]() ")) for column in keyed]
    given = [(column, unit) for column, unit in units if unit not in NO_UNIT[:-1]]
    if not given:
        return all(cell_text(cell).strip("[]() ") in NO_UNIT[:-1] for cell in row[1])
    if not all(_fits(unit, column.key) for column, unit in given):
        return False
    for column, unit in given:
        if column.unit not in ("", unit):
            raise InputError(f"gives the unit {unit!r} under {column.title!r}; keep one", column.name(row))
        column.unit = unit
    return True


def _fits(unit: str, key: str) -> bool:
    try:
        _require_unit(unit, key_for(CASE_KEYS, key, unit))
    except InputError:
        return False
    return True


def _require_unit(unit: str, key: str) -> None:
    kind = CASE_KEYS[key].holds
    if isinstance(kind, Kind):
        read_unit(unit, kind)
    elif not (kind is float and unit == "%"):
        raise InputError(f"{key} takes no unit, so leave out {unit!r}")


def _check_units(keyed: list[_Column], header: Row) -> None:
    for column in keyed:
        # Brackets after a count or a word hold a remark, as in "Rows (pcs)".
        if (
            column.unit in NO_UNIT
            or CASE_KEYS[column.key].holds is int
            or not CASE_KEYS[column.key].is_numeric
        ):
            column.unit = ""
        else:
            with _at(column.name(header)):
                _require_unit(column.unit, column.key)


def _layout_rows(rows: list[Row], header: Row, keyed: list[_Column], warnings: list[str]) -> list[Row]:
    def is_layout(row: Row) -> bool:
        first = next(cell for cell in row[1] if cell != "")
        is_total = row is rows[-1] and _TOTALS.fullmatch(str(first))
        return not is_total and row[1] != header[1] and any(column.cell(row) != "" for column in keyed)

    kept = [row for row in rows if is_layout(row)]
    if not kept:
        raise InputError(f"has no layouts under its header in row {header[0]}; add one a row")
    if skipped := [row[0] for row in rows if not is_layout(row)]:
        listed = ", ".join(map(str, skipped[:10])) + (", ..." if len(skipped) > 10 else "")
        warnings.append(f"these rows hold no layout, and are left out: {listed}")
    return kept


def _names(column: _Column, rows: list[Row], known: Collection[str]) -> bool:
    return all(spelled(cell) in known for row in rows if (cell := column.cell(row)) not in NO_UNIT[:-1])


def _is_note(material: _Column, keyed: list[_Column], rows: list[Row], always: bool) -> bool:
    """Beside emissivities, a column of materials may be the tube's, or have unknown names."""
    for column in keyed:
        if column.key == EMISSIVITY:
            if material.title.casefold().startswith("tube mat") and not always:
                return True
            return all(column.cell(row) != "" for row in rows) and (
                always or not _names(material, rows, MATERIALS)
            )
    return False


def _read_values(column: _Column, rows: list[Row], reader: CellReader) -> list[Any]:
    read = cache(partial(reader.read, column.key, column.unit))
    values = []
    for row in rows:
        try:
            values.append(None if (cell := column.cell(row)) == "" else read(cell))
        except InputError as error:
            remedy = "" if ";" in error.reason else "; correct it, or rename the column if it is only a note"
            raise InputError(error.reason + remedy, f"{column.name(row)} ({column.key})") from None
    return values


def _fill_blanks(column: _Column, rows: list[Row], values: dict[str, list[Any]], base: Values) -> list[str]:
    """A blank cell keeps the case's value, unless another column says the same thing in another way."""
    own = values[column.key]
    rivals = [values[key] for key in _related(column.key) if key in values]
    blanks = [i for i, value in enumerate(own) if value is None and all(other[i] is None for other in rivals)]
    for index in blanks:
        own[index] = base.get(column.key)
    if not blanks:
        return []
    others = f" and {len(blanks) - 1:,} more below it" if len(blanks) > 1 else ""
    return [f"{column.key} is taken from the case where it is blank: {column.name(rows[blanks[0]])}{others}"]


def _related(key: str) -> set[str]:
    """The keys that can take the place of one."""
    others = FINISH_KEYS if key in FINISH_KEYS else AIR_MOVERS if key == AIR_H else ()
    return CASE_KEYS.rivals[key] | set(others) - {key}


def _label(column: _Column, taken: Collection[str]) -> str:
    place = f"column {column_letters(column.place)}"
    return f"{column.title} ({place})" if column.title in taken else column.title or place
