"""The rows that sum up others, wherever they stand, by their label, their formulas or their numbers.

Sums alone prove nothing, as 1, 2 and 3 show. So a row is left out for its numbers only if it also lacks what
the others have, or has a likely label.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from radzone.constants import Flags, Floats
from radzone.files.sheets.cells import is_number
from radzone.files.sheets.grid import Cell, Row, cell_at
from radzone.files.sheets.table import Table

_TOTAL = r"(?:grand |sub[- ]?)?totals?|sum|summe|gesamt|suma|somme|totale|totaal|итого|всего|разом|[σ∑]"
_TOTAL_LABEL = re.compile(rf"(?:{_TOTAL}) ?:?", re.IGNORECASE)
# These may also name a cooler or a design case.
_LIKELY_LABEL = re.compile(rf"\b(?:{_TOTAL}|average|avg|mean|all|overall)\b", re.IGNORECASE)
_LAST_LABEL = re.compile(r"(?:grand |sub)?totals?:?|sum:?|average:?", re.IGNORECASE)
_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?")
_GROUPED = re.compile(r"(?<=\d)[, ](?=\d{3}\b)")
_ROUNDING = 1e-3  # of a mean that is shown to a few digits


def last_total(rows: list[Row]) -> set[int]:
    """The number of the last row, if it is labelled as a total. radzone 1.0 knew no others."""
    labels = {number: next(cell for cell in cells if cell != "") for number, cells in rows[-1:]}
    return {number for number, label in labels.items() if _LAST_LABEL.fullmatch(str(label))}


def find_totals(
    rows: list[Row], table: Table, numeric: Sequence[int], own: Sequence[int]
) -> tuple[set[int], list[int]]:
    """The numbers of the rows that are totals, and of those that may be.

    `numeric` are the places of the columns that set a number, and `own` of those that are the user's own.
    """
    totals = last_total(rows) | {row[0] for row in rows if row[0] in table.grid.total_rows or _is_total(row)}
    doubtful: set[int] = set()
    # A total may count hidden rows, or leave them out.
    for every in [rows, *([sorted([*rows, *table.hidden])] if table.hidden else [])] if numeric else ():
        numbers = np.array([[_number(cell_at(row, place)) for place in numeric] for row in every])
        tags = ([cell_at(row, place) != "" for row in every] for place in own)
        has_tag = next((np.array(each) for each in tags if sum(each) >= max(len(every) / 2, 2)), None)
        is_labelled = np.array(
            [any(_LIKELY_LABEL.search(str(cell_at(row, at))) for at in own) for row in every]
        )
        is_known = np.array([row[0] in totals for row in every])
        is_marked = is_labelled | (False if has_tag is None else ~has_tag)
        is_plain = ~(is_known | is_marked)
        found = [
            *_among_marked(numbers, is_plain, is_labelled),
            *_among_plain(numbers, is_plain, has_tags=has_tag is not None),
        ]
        for place, is_sure in found:
            (totals if is_sure else doubtful).add(every[place][0])
    return totals, sorted({row[0] for row in rows} & doubtful - totals)


def _running(numbers: Floats, is_plain: Flags) -> tuple[Floats, Floats]:
    """The sums and the counts of the plain rows' numbers before each row, and after the last."""
    given = (is_plain[:, None] & ~np.isnan(numbers)).astype(float)
    sums, counts = (
        np.pad(np.cumsum(x, axis=0), ((1, 0), (0, 0))) for x in (np.where(given, numbers, 0), given)
    )
    return sums, counts


def _among_marked(numbers: Floats, is_plain: Flags, is_labelled: Flags) -> Iterator[tuple[int, bool]]:
    """Each is tried against the plain rows just above it, those just below, all above it, and them all."""
    sums, counts = _running(numbers, is_plain)
    breaks = [-1, *np.flatnonzero(~is_plain).tolist(), len(numbers)]
    for before, place, after in zip(breaks, breaks[1:], breaks[2:], strict=False):
        for start, stop in (before + 1, place), (place + 1, after), (0, place), (0, len(numbers)):
            total, count, own = sums[stop] - sums[start], counts[stop] - counts[start], numbers[place]
            if count.max() >= 2:
                is_sum = np.isclose(own, total, _ROUNDING, 0) & (count >= 2) & (total != 0)
                is_mean = np.isclose(own * count, total, _ROUNDING, 0)
                is_unknown = np.isnan(own) | (count < count.max())  # as under a cell that says TBA
                is_all = (is_sum | is_mean | is_unknown).all() and not is_unknown.all()
                if is_sum.any() or (is_labelled[place] and is_all and stop <= place):
                    yield place, bool(is_all or is_labelled[place])


def _among_plain(numbers: Floats, is_plain: Flags, *, has_tags: bool) -> Iterator[tuple[int, bool]]:
    """Rows with two numbers or more, each the sum of those above it or of all the others."""
    sums, counts = _running(numbers, is_plain)
    is_blank = np.isnan(numbers)
    for total, count in (sums[:-1], counts[:-1]), (sums[-1] - numbers, counts[-1] - 1):
        is_sum = np.isclose(numbers, total, 1e-9, 0) & (count >= 2) & (total != 0)
        for place in np.flatnonzero(is_plain & (is_sum | is_blank).all(axis=1) & (is_sum.sum(axis=1) >= 2)):
            yield int(place), bool(is_blank[place].any() and not has_tags)


def _is_total(row: Row) -> bool:
    """By its first cell, or by the one after a running number."""
    first, second, *_ = [cell for cell in row[1] if cell != ""] + [""]
    return _TOTAL_LABEL.fullmatch(str(second if is_number(first) else first)) is not None


def _number(cell: Cell) -> float:
    if not isinstance(cell, str):
        return cell
    match = _NUMBER.match(_GROUPED.sub("", cell) if cell[:1] != "0" else cell)
    return float(match[0].replace(",", ".")) if match else np.nan
