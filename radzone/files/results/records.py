"""Results as JSON and CSV, at full precision. A number that does not exist is null, or an empty cell."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_json(content: object) -> str:
    return json.dumps(_plain(content), indent=2, allow_nan=False, ensure_ascii=False) + "\n"


def json_in_parts(content: Mapping[str, object]) -> Iterator[str]:
    """An object whose matrices, which hold no NaN and may be large, are made a row at a time."""
    for index, (key, value) in enumerate(content.items()):
        yield f"{',' if index else '{'}\n  {json.dumps(key)}: "
        if isinstance(value, np.ndarray) and value.ndim == 2:
            for place, row in enumerate(value):
                yield f"{',' if place else '['}\n    {json.dumps(row.tolist(), allow_nan=False)}"
            yield "\n  ]"
        else:
            yield to_json(value).rstrip().replace("\n", "\n  ")
    yield "\n}\n"


def to_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    return "".join(csv_in_parts(header, rows))


def csv_in_parts(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    for row in chain([header], rows):
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(map(csv_cell, row))
        yield line.getvalue()


def csv_cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return _plain(value)


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return None if math.isnan(value) else value
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value
