"""The key that each column of a table sets, and its unit. A guess that could be wrong is told or refused."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from radzone.files.sheets.cells import cell_text, is_number
from radzone.files.sheets.grid import Cell, Row, cell_at
from radzone.files.sheets.headers import (
    NO_UNIT,
    Header,
    HeaderNames,
    may_mean,
    without_unit,
)
from radzone.files.sheets.names import DOUBTFUL_NAMES, NO_KEYS, SHARED_WORDS, letters_of, subject_of
from radzone.files.sheets.notes import require_no_lost_pitch
from radzone.files.sheets.table import Table, Title
from radzone.files.sheets.workbook import Formatted
from radzone.files.units.quantities import read_unit
from radzone.files.units.symbols import parse_unit
from radzone.files.units.values import key_for
from radzone.model.case_keys import CASE_KEYS
from radzone.model.keys import Values
from radzone.model.kinds import Kind
from radzone.model.materials import ALUMINIUM, MATERIALS, metal_conductivity, spelled
from radzone.model.varying import MATERIAL
from radzone_geometry.errors import InputError

TUBE_MATERIAL = "tubematerial"  # on a data sheet, that of the wall
_WALL_THICKNESS, _GAUGE, _VELOCITY = "tube.wall_thickness", "tube.gauge", "process.velocity"


@dataclass(eq=False)
class Column:
    """`name` is the header that gave the key, as `letters_of` spells it.

    A column with a `note` names a key but does not set it, and the note says why.
    """

    place: int
    title: Title
    key: str = ""
    unit: str = ""
    name: str = ""
    is_later: bool = False
    note: str = ""

    def cell(self, row: Row) -> Cell:
        return cell_at(row, self.place)

    def make_note(self, reason: str = "") -> None:
        self.note, self.key = f"is only a note, so it does not set {self.key}{reason}", ""


@contextmanager
def at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.reason, place) from None


def read_columns(table: Table, names: HeaderNames, *, as_first_release: bool) -> list[Column]:
    width = max((len(cells) for _, cells in table.rows), default=0)
    columns = []
    for place, title in enumerate(table.titles + [Title("")] * (width - len(table.titles))):
        is_empty = table.grid.is_transposed and all(cell_at(row, place) == "" for row in table.rows)
        if is_empty and not names.knows(title.own):
            continue  # a data sheet's title, or the heading of a section
        with at(table.header_cell(place)):
            column = _read_column(place, title if as_first_release else _remark_as_heading(title), names)
        columns.append(column := replace(column, title=title))
        if column.name == TUBE_MATERIAL and title.own.lower() != MATERIAL and not as_first_release:
            column.make_note(
                ", which is the fins' metal; head that 'Fin material', and give the wall's as "
                "tube.wall_conductivity"
            )
        elif column.is_later and not _holds_its_key(column, table.rows):
            column.make_note(", of which it holds no value that radzone knows")
    fins_metal = next((each for each in columns if each.name in ("finmaterial", "finmetal")), None)
    for column in columns:
        if fins_metal and column.key and column.name == "material":
            column.make_note(f", which is the fins' metal, as in {str(fins_metal.title)!r}")
        with at(table.header_cell(column.place)):
            _settle_twins(column, columns)
            require_no_lost_pitch(column.title.own, [other.key for other in columns])
    return columns


def _remark_as_heading(title: Title) -> Title:
    """Brackets may say whose a material is, as in "Material (tube)"."""
    own, remark = without_unit(title.own)
    subject = subject_of(remark)
    return Title(own, remark) if letters_of(own) == "material" and subject and subject.word else title


def _read_column(place: int, title: Title, names: HeaderNames) -> Column:
    if header := next(filter(None, map(names.exactly, title.joined())), None):
        return Column(place, title, *header)
    subject = subject_of(without_unit(title.heading)[0])
    if subject and subject.word and title.own and not names.exactly(title.own):
        # "Diameter" under "Tube" is refused, since it may be a key. Under "Fan" it is the user's own.
        header = None if subject.word == NO_KEYS else names.read(title.joined()[0])
        return Column(place, title, *(header or ()))
    header = names.read(title.own) or Header("", "")
    column = Column(place, title, *header)
    if not column.unit and isinstance(column.key and CASE_KEYS[column.key].holds, Kind):
        shared = without_unit(title.heading)[1]
        column.unit = shared if _fits(shared, column.key) else ""
    if subject and header.name in SHARED_WORDS and header.name not in subject.keeps:
        column.make_note(f", which is not of {title.heading!r}; write the key in full")
    return column


def _holds_its_key(column: Column, rows: list[Row]) -> bool:
    """Whether any cell of a column could be a value of its key."""
    key, cells = CASE_KEYS[column.key], {column.cell(row) for row in rows}
    if key.holds is bool:
        return True  # which reading it will show
    if key.is_numeric:
        return any(map(is_number, cells)) and (column.unit in NO_UNIT or _fits(column.unit, column.key))
    words = MATERIALS if column.key == MATERIAL else key.holds
    assert isinstance(words, Collection)
    known = {letters_of(word) for word in (*words, *dict(key.other_words))}
    return any(letters_of(spelled(cell)) in known for cell in cells)


def _settle_twins(column: Column, columns: list[Column]) -> None:
    """Of two columns that name one key, the later name gives way."""
    for twin in columns[: columns.index(column)]:
        if column.key and twin.key == column.key:
            if twin.is_later == column.is_later:
                both = f"{str(column.title)!r} and {str(twin.title)!r}"
                raise InputError(f"{both} both name {column.key}; rename one of them")
            earlier, later = sorted([twin, column], key=lambda each: each.is_later)
            later.make_note(f", as {str(earlier.title)!r} does")


def take_units(keyed: list[Column], table: Table, *, anywhere: bool) -> list[Row]:
    """Take the units from the row that holds them, and give the other rows."""
    rows, taken = [], None
    for place, row in enumerate([*table.before, *table.rows], -len(table.before)):
        if not ((anywhere or place == 0) and _holds_units(keyed, row, is_first=place == 0)):
            rows += [row] if place >= 0 else []
            continue
        units = [cell_text(column.cell(row)).strip("[]() ") for column in keyed]
        if (taken is not None and units != taken) or (rows and not table.grid.is_transposed and not taken):
            raise InputError(
                "gives units among the layouts; keep one set of units, next to the headers",
                f"{table.grid.row_word} {table.grid.list_rows([row[0]])}",
            )
        taken = units
        for column, unit in zip(keyed, units, strict=True):
            if unit not in NO_UNIT[:-1]:
                if column.unit not in NO_UNIT and not _is_same_unit(column.unit, unit):
                    reason = f"gives the unit {unit!r} under {str(column.title)!r}; keep one"
                    raise InputError(reason, table.grid.cell_name(row[0], column.place))
                column.unit = unit
    return rows


def _holds_units(keyed: list[Column], row: Row, *, is_first: bool) -> bool:
    if any(is_number(column.cell(row)) for column in keyed):
        return False
    units = [(column, cell_text(column.cell(row)).strip("[]() ")) for column in keyed]
    if any(_fits(unit, column.key) for column, unit in units if unit not in NO_UNIT):
        return True
    texts = {cell_text(cell).strip("[]() ") for cell in row[1]} - set(NO_UNIT[:-1])
    return any(letters_of(text) in ("unit", "units") for text in texts) if texts and is_first else is_first


def _is_same_unit(one: str, other: str) -> bool:
    try:
        return one == other or parse_unit(one) == parse_unit(other)
    except InputError:
        return False


def _fits(unit: str, key: str) -> bool:
    try:
        _require_unit(unit, _key_for(key, unit))
    except InputError:
        return False
    return True


def _key_for(key: str, typed: str) -> str:
    is_gauge = key == _WALL_THICKNESS and typed.upper() == CASE_KEYS[_GAUGE].counted_in
    return _GAUGE if is_gauge else key_for(CASE_KEYS, key, typed)


def _require_unit(unit: str, key: str) -> None:
    kind, scale = CASE_KEYS[key].holds, CASE_KEYS[key].counted_in
    if isinstance(kind, Kind):
        read_unit(unit, kind)
    elif not (kind is float and unit == "%") and not (scale and unit.upper() == scale):
        raise InputError(f"{key} takes no unit{scale and f' but {scale}'}, so leave out {unit!r}")


def settle_units(keyed: list[Column], table: Table, rows: list[Row]) -> None:
    """Send each column to the key that takes its kind of unit, which the header or its first number has."""
    for column in keyed:
        first = next((cell for row in rows if is_number(cell := column.cell(row))), "")
        own_unit = first.suffix if isinstance(first, Formatted) else str(first)
        column.key = _key_for(column.key, column.unit or own_unit)
        key = CASE_KEYS[column.key]
        # Brackets after a count or a word hold a remark, as in "Rows (pcs)".
        if column.unit in NO_UNIT or (key.holds is int and not key.counted_in) or not key.is_numeric:
            column.unit = ""
        with at(table.header_cell(column.place)):
            if column.unit:
                _require_unit(column.unit, column.key)
            _settle_twins(column, keyed)


def doubts(column: Column, keyed: list[Column], table: Table, rows: list[Row], base: Values) -> Iterator[str]:
    """Why a column may have been meant for another key."""
    title, subject = column.title, subject_of(without_unit(column.title.heading)[0])
    read_as = f"the {table.grid.column_word} {str(title)!r} is read as {column.key}"
    if column.name not in SHARED_WORDS:
        return
    if column.name == "material":
        # Tubes are seldom of aluminium, and fins mostly are.
        if any(metal_conductivity(str(column.cell(row))) not in (None, ALUMINIUM) for row in rows):
            yield f"{read_as}, the fins' metal; head it 'Fin material' or 'Tube material' to say which"
    elif subject is None:
        yield f"{read_as}, since the heading {title.heading!r} is unknown; write the key in full"
    elif other := _other_meaning(column, [each.key for each in keyed], base):
        # radzone 1.0 took a velocity only for an insert, and its sheets keep that meaning.
        if column.key == _VELOCITY and _VELOCITY not in base and base.get("process.model") != "insert":
            with at(table.header_cell(column.place)):
                raise may_mean(str(title), [other, column.key])
        yield f"{read_as}, and not as {other}; write the key in full to say which"
    elif column.key == "air.pressure" and _has_table(base, "process"):
        yield f"{read_as}; head it 'Air pressure', or rename it if it is the fluid's"


def _other_meaning(column: Column, keys: Collection[str], base: Values) -> str:
    other = DOUBTFUL_NAMES.get(column.name, {}).get(column.key, "")
    is_beside_outlet = column.name == "inlet" and "process.outlet" in keys
    is_possible = (
        other in base if other.startswith("temperatures.") else _has_table(base, other.split(".")[0])
    )
    return other if other and is_possible and other not in keys and not is_beside_outlet else ""


def _has_table(base: Values, table: str) -> bool:
    return any(name.partition(".")[0] == table for name in base)
