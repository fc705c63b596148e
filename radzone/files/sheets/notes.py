"""Telling a sheet's notes from columns that were meant as inputs, and would be lost."""

import re
from collections.abc import Collection, Sequence

from radzone.files.sheets.grid import Cell
from radzone.files.sheets.headers import has_unit, keys_ending_in, pitches_in_ratio
from radzone.files.sheets.names import letters_of, words_of
from radzone_geometry.errors import InputError

_TAG_WORDS = {"case", "code", "design", "id", "index", "item", "label", "name", "number", "option", "point"}
_TAG_WORDS |= {"ref", "run", "serial", "tag", "variant", "layout", "cooler", "unit"}
_REMARKS = {"remark", "remarks", "note", "notes", "comment", "comments", "source", "reference"}
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d\s.,/]*(?:[eE][-+]?\d+)?(.*)", re.DOTALL)


def is_remarks(cells: Sequence[Cell]) -> bool:
    """Whether a data sheet's column holds remarks, by the cell that heads it."""
    first = next((cell for cell in cells if cell != ""), "")
    return letters_of(str(first)) in _REMARKS


def require_no_lost_pitch(title: str, keys: Collection[str]) -> None:
    """A relative pitch is only a note if the sheet, with its `keys`, also gives the pitch itself."""
    pitches = pitches_in_ratio(title)
    if pitches and not any(key in keys for key in pitches):
        raise InputError(
            f"the header {title!r} is a pitch over a diameter, which may be the root's or the fins'; "
            f"give {' or '.join(pitches)} as a length, or rename the column if it is only a note"
        )


def unused_warnings(title: str, name: str, cells: Sequence[Cell]) -> list[str]:
    """For a column that names no key, if it looks like an input. `name` is what the warning calls it."""
    keys = keys_ending_in(title)
    is_physical = has_unit(title) or "material" in words_of(title) or any(map(_is_quantity, set(cells)))
    if not is_physical or _is_tag(title, cells):
        return []
    remedy = f"; to use it, head it {' or '.join(keys)}" if keys else ""
    return [f"{name} names no key of the case, so it has no effect{remedy}"]


def _is_quantity(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    number = _NUMBER.fullmatch(cell)
    return number is not None and (number[1] in ("", "%") or has_unit(f"({number[1]})"))


def _is_tag(title: str, cells: Sequence[Cell]) -> bool:
    if words := words_of(title):
        return set(words) <= _TAG_WORDS
    return all(cell in (place, str(place)) for place, cell in enumerate(cells, 1))
