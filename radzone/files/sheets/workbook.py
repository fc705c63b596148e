"""The sheets of an Excel workbook, with each number as its format shows it."""

import io
import operator
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Self
from xml.parsers import expat

from radzone.files.sheets.grid import MOST_COLUMNS, Cell, Grid, Merge, Row, within_limits
from radzone_geometry.errors import InputError

UNITS_HEADER = ["column", "unit"]  # of the second sheet of a workbook of results
_MOST_UNPACKED_BYTES = 500_000_000
# In a number format: text in quotes, an escaped letter, padding, a colour or a condition, or any other sign.
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<>|[<>]?=|[<>])(-?[0-9]*\.?[0-9]+)\]")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARISONS |= {"=": operator.eq, "<>": operator.ne}
_TOTAL = re.compile(
    r"=\+?(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|MAX|MIN)\((?:\d+,)?([A-Z]+)(\d+):([A-Z]+)(\d+)\)", re.IGNORECASE
)


class Formatted(float):
    """A number that its format shows with text after it, such as a unit, or divided by a `scale`."""

    suffix: str
    scale: int

    def __new__(cls, value: float, suffix: str, scale: int = 1) -> Self:
        number = super().__new__(cls, value)
        number.suffix, number.scale = suffix, scale
        return number


def read_workbook(content: bytes, name: str | None, *, as_first_release: bool = False) -> dict[str, Grid]:
    """The sheet of that name, or else all that are not hidden."""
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
            grids = {
                title: _read_grid(typed[title], calculated[title], as_first_release)
                for title in ([name] if name else titles)
            }
            return {title: grid for title, grid in grids.items() if grid.rows[:1] != [(1, UNITS_HEADER)]}
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a broken file
        raise InputError(f"cannot be read as an .xlsx workbook ({error}); save it as .xlsx or CSV") from error


def _read_grid(typed: Any, calculated: Any, as_first_release: bool) -> Grid:
    grid = Grid([])
    grid.rows.extend(within_limits(_rows(typed, calculated, grid, as_first_release)))
    if not as_first_release:
        _note_merged_and_hidden(typed, grid)
    return grid


def _rows(typed: Any, calculated: Any, grid: Grid, as_first_release: bool) -> Iterator[Row]:
    """A formula that was never calculated has no value. It is given as typed, not as a blank."""
    for sheet in (typed, calculated):
        sheet.reset_dimensions()  # some programs record a wrong size
    for number, rows in enumerate(zip(typed.iter_rows(), calculated.iter_rows(), strict=True), 1):
        cells = []
        for entry, result in zip(*rows, strict=True):
            is_uncalculated = result.value is None and result.data_type == "n"
            cells.append(_cell(entry if is_uncalculated else result, as_first_release))
            if entry.data_type == "f":
                _note_total(entry, grid)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield number, cells


def _note_total(cell: Any, grid: Grid) -> None:
    if total := _TOTAL.fullmatch(str(cell.value).replace("$", "")):
        left, top, right, bottom = total.groups()
        if left == right == cell.column_letter and top != bottom:
            grid.total_rows.add(cell.row)
        elif int(top) == int(bottom) == cell.row and left != right:
            grid.total_columns.add(cell.column - 1)


def _note_merged_and_hidden(sheet: Any, grid: Grid) -> None:
    """openpyxl gives these only with the whole workbook in memory, at some 400 bytes a cell."""
    from openpyxl.utils import range_boundaries

    number = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal number
        tag = tag.rpartition(":")[2]
        if tag == "row":
            number = int(float(attributes.get("r", number + 1)))
            if _is_hidden(attributes, "ht"):
                grid.hidden_rows.add(number)
        elif tag == "col" and _is_hidden(attributes, "width"):
            last = min(int(attributes["max"]), MOST_COLUMNS)
            grid.hidden_columns.update(range(int(attributes["min"]) - 1, last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                grid.merges.append(Merge(top, bottom, left - 1, min(right, MOST_COLUMNS) - 1))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with sheet._get_source() as source:
        parser.ParseFile(source)


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or float(attributes.get(size, 1)) == 0


def _cell(cell: Any, as_first_release: bool) -> Cell:
    value = cell.value
    if not isinstance(value, int | float) or isinstance(value, bool):
        return "" if value is None else str(value).strip()
    if as_first_release:
        return f"{100 * value:.15g}%" if cell.number_format.endswith("0%") else value
    return value if cell.number_format == "General" else as_shown(value, cell.number_format)


def as_shown(value: float, number_format: str) -> Cell:
    """What a format makes of a number, rounding aside.

    >>> [as_shown(0.35, form).suffix for form in ("0.0%_)", '0.00" in"')], float(as_shown(0.35, "0 %"))
    (['%', 'in'], 35.0)
    """
    tokens = _section(value, _sections(number_format))
    digits = [place for place, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "general", "@")]
    if not digits:
        return value if value == 0 and tokens else _literal(tokens)  # accountants show a nought as a dash
    if "%" in tokens:
        return Formatted(float(f"{100 * value:.15g}"), "%")
    after = tokens[digits[-1] + 1 :]
    commas = next((place for place, token in enumerate(after) if token != ","), len(after))
    suffix = re.sub(r"^/\d+", "", _literal(after[commas:])).strip("()[] ")  # less a fraction's denominator
    return Formatted(value, suffix, 1000**commas) if suffix or commas else value


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format or "General"):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _section(value: float, sections: list[list[str]]) -> list[str]:
    """Without conditions, the sections are for positive numbers, negative ones and nought."""
    conditions = [next(filter(None, map(_CONDITION.fullmatch, tokens)), None) for tokens in sections]
    if any(conditions):
        for tokens, condition in zip(sections, conditions, strict=True):
            if condition is None or _COMPARISONS[condition[1]](value, float(condition[2])):
                return tokens
        return ["General"]
    place = 1 if value < 0 else 2 if value == 0 else 0
    return sections[place if place < len(sections) else 0]


def _literal(tokens: list[str]) -> str:
    shown = (token for token in tokens if token[0] not in "_*[")
    return "".join(token[1:] if token[0] == "\\" else token.strip('"') for token in shown).strip()
