"""Long tables, written a block of rows at a time as CSV, JSON or Parquet."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from radzone import __version__
from radzone.files.results.records import to_csv
from radzone.notices import import_extra

# Some rows, by column. A missing value is NaN among floats, and None among objects.
Block = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class Table:
    """Each column's type, which is float, int or str, and the rows. `blocks` can be read once."""

    columns: Mapping[str, type]
    row_count: int
    blocks: Iterable[Block]
    units: Mapping[str, str] = field(default_factory=dict)  # of the columns that have one


def spell_rows(
    block: Block, *, text: Callable[[str], str], missing: str, number: Callable[[float], str] = repr
) -> Iterator[tuple[str, ...]]:
    """The block's rows with each cell as text. A value that repeats in a column is spelt only once."""

    def spell(value: str | float | None) -> str:
        if isinstance(value, str):
            return text(value)
        return missing if value is None or value != value else number(value)

    def spell_column(column: NDArray[Any]) -> list[str]:
        cells = column.tolist()
        distinct = set(cells)
        if column.dtype == float and len(distinct) == len(cells) and not np.isnan(column).any():
            return list(map(number, cells))
        spelt = {value: spell(value) for value in distinct}
        return list(map(spelt.__getitem__, cells))

    return zip(*map(spell_column, block.values()), strict=True)


def csv_chunks(table: Table) -> Iterator[str]:
    yield to_csv(list(table.columns), [])
    for block in table.blocks:
        yield "\n".join(map(",".join, spell_rows(block, text=_csv_text, missing=""))) + "\n"


def json_chunks(table: Table) -> Iterator[str]:
    """A list of records, one a line."""
    fields = ", ".join(_json_text(name).replace("%", "%%") + ": %s" for name in table.columns)
    record = "  {" + fields + "}"
    separator = "[\n"
    for block in table.blocks:
        yield separator + ",\n".join(
            record % row for row in spell_rows(block, text=_json_text, missing="null")
        )
        separator = ",\n"
    yield "\n]\n"


def import_parquet() -> tuple[ModuleType, ModuleType]:
    arrow, parquet = (import_extra(name, "parquet", "Parquet") for name in ("pyarrow", "pyarrow.parquet"))
    return arrow, parquet


def write_parquet(path: Path, table: Table) -> None:
    arrow, parquet = import_parquet()
    types = {float: arrow.float64(), int: arrow.int64(), str: arrow.string()}
    fields = [(name, types[kind]) for name, kind in table.columns.items()]
    schema = arrow.schema(fields, metadata={"radzone_version": __version__})
    with path.open("wb") as file, parquet.ParquetWriter(file, schema) as writer:
        for block in table.blocks:
            columns = [arrow.array(block[name], kind, from_pandas=True) for name, kind in fields]
            writer.write_batch(arrow.record_batch(columns, schema=schema))


def _csv_text(text: str) -> str:
    return to_csv([text], [])[:-1] if text else ""


def _json_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
