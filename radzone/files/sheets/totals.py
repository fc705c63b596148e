"""The rows that sum up others, wherever they stand, by their label, their formulas or their numbers."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from radzone.constants import Flags, Floats
from radzone.files.sheets.cells import cell_text
from radzone.files.sheets.grid import Cell, Row, cell_at
from radzone.files.sheets.table import Table

_TOTAL = r"(?:grand |sub[- ]?)?totals?|sum|summe|gesamt|suma|somme|totale|totaal|итого|всего|разом|[σ∑]"
_TOTAL_LABEL = re.compile(rf"(?:{_TOTAL}) ?:?", re.IGNORECASE)
# These may also name a cooler or a design case, so they count only where the numbers agree.
_LIKELY_LABEL = re.compile(rf"\b(?:{_TOTAL}|average|avg|mean|all|overall)\b", re.IGNORECASE)
_LAST_LABEL = re.compile(r"(?:grand |sub)?totals?:?|sum:?|average:?", re.IGNORECASE)
_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?")
_ROUNDING = 1e-3  # of a mean that is shown to a few digits


def is_labelled_total(row: Row) -> bool:
    """The last row, if it is labelled so. radzone 1.0 knew no other totals."""
    return _LAST_LABEL.fullmatch(_label(row)) is not None


def find_totals(
    rows: list[Row], table: Table, numeric: Collection[int], own: Collection[int]
) -> tuple[set[int], list[int]]:
    """The numbers of the rows that are totals, and of those that may be.

    `numeric` are the places of the columns that set a number, and `own` of those that are the user's own.
    """
    totals = {row[0] for row in rows if row[0] in table.grid.total_rows or _has_label(row)}
    totals |= {row[0] for row in rows[-1:] if is_labelled_total(row)}
    doubtful: list[int] = []
    # A total may count hidden rows, or leave them out.
    for every in [rows, *([sorted([*rows, *table.hidden])] if table.hidden else [])]:
        numbers = np.array([[_number(cell_at(row, place)) for place in numeric] for row in every])
        filled = np.array([[cell_at(row, place) != "" for place in [*own, *numeric]] for row in every])
        is_layout = np.array([row[0] not in totals for row in every], dtype=bool)
        for place, is_sure in _by_their_numbers(every, numbers, filled, is_layout):
            (totals.add if is_sure else doubtful.append)(every[place][0])
    return totals, sorted({row[0] for row in rows} & set(doubtful) - totals)


def _by_their_numbers(
    rows: list[Row], numbers: Floats, filled: Flags, is_layout: Flags
) -> Iterator[tuple[int, bool]]:
    """Sums alone prove nothing, as 1, 2 and 3 show. A total has a label, or lacks what others have."""
    lacks = ~filled & (filled.sum(axis=0) > np.maximum(len(rows) / 2, 1))
    marked = [bool(lacks[place].any() or _LIKELY_LABEL.search(_label(row))) for place, row in enumerate(rows)]
    is_plain = is_layout & ~np.array(marked, dtype=bool)
    running = np.cumsum(
        np.vstack([np.zeros_like(numbers[:1]), np.nan_to_num(numbers) * is_plain[:, None]]), axis=0
    )
    counts = np.concatenate([[0], np.cumsum(is_plain)])
    breaks = [-1, *np.flatnonzero(~is_plain).tolist(), len(rows)]
    for before, place, after in zip(breaks, breaks[1:], breaks[2:], strict=False):
        for start, stop in (before + 1, place), (place + 1, after), (0, len(rows)):
            count, sums = counts[stop] - counts[start], running[stop] - running[start]
            if is_layout[place] and count >= 2:
                is_sum, is_mean = (
                    np.isclose(numbers[place], each, _ROUNDING, 0) for each in (sums, sums / count)
                )
                is_all = (is_sum | is_mean | np.isnan(numbers[place])).all()
                is_labelled = bool(_LIKELY_LABEL.search(_label(rows[place])))
                if (is_sum & (sums != 0)).any() or (is_labelled and is_all):
                    yield place, bool(is_all or is_labelled)
    for place in {0, len(rows) - 1} if is_plain.sum() >= 3 and numbers.shape[1] >= 2 else ():
        if is_plain[place] and np.allclose(2 * numbers[place], running[-1], 1e-9, 0):
            yield place, False


def _label(row: Row) -> str:
    return cell_text(next(cell for cell in row[1] if cell != ""))


def _has_label(row: Row) -> bool:
    texts = [cell for cell in row[1] if cell != ""][:2]  # it may follow a running number or an area's name
    return any(isinstance(cell, str) and _TOTAL_LABEL.fullmatch(cell) for cell in texts)


def _number(cell: Cell) -> float:
    if not isinstance(cell, str):
        return cell
    match = _NUMBER.match(cell)
    return float(match[0].replace(",", ".")) if match else np.nan
