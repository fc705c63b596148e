"""Choosing the writer of a table."""

from collections.abc import Callable
from pathlib import Path

from radzone.files.results import xlsx
from radzone.files.results.tables import Table, csv_chunks, import_parquet, json_chunks, write_parquet
from radzone.files.writing import write_chunks
from radzone_geometry.errors import InputError

Writer = Callable[[Path, Table], None]

WRITERS: dict[str, Writer] = {
    "csv": lambda path, table: write_chunks(path, csv_chunks(table)),
    "json": lambda path, table: write_chunks(path, json_chunks(table)),
    "xlsx": xlsx.write_xlsx,
    "parquet": write_parquet,
}


def format_named_by(path: Path) -> str:
    return path.suffix[1:].lower()


def table_writer(path: Path, form: str, row_count: int) -> Writer:
    """The writer of a format. What it could not write is refused now, before the rows are computed."""
    if form not in WRITERS:
        raise InputError(f"cannot write {path}: the name must end in one of .{', .'.join(WRITERS)}")
    if form == "xlsx" and row_count > xlsx.MOST_ROWS:
        raise InputError(
            f"cannot write {path}: there are {row_count:,} rows, and a worksheet holds {xlsx.MOST_ROWS:,} "
            "under its header; write .csv or .parquet"
        )
    if form == "parquet":
        import_parquet()
    return WRITERS[form]
